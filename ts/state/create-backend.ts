import { tmpdir } from 'node:os'
import { resolve } from 'node:path'
import { checkInteger, checkOptions, invalidArgument } from '../arguments.js'
import type { Schema } from '../codec/schema.js'
import { resolveConfig, type SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import { pathOf } from '../io/files.js'
import { defaultMaxParallelism } from '../keys/partitioning.js'
import { findingsOfState } from '../savepoint/move-to-flink-2.js'
import { operatorIdOf } from '../savepoint/operator-id.js'
import type { SavepointOperator } from '../savepoint/savepoint-operator.js'
import { openSavepoint, Savepoint } from '../savepoint/savepoint.js'
import { schemaOfStateType } from '../savepoint/state-descriptors.js'
import type { StoredSnapshot } from '../savepoint/state-header.js'
import { judgeKey, refuseIncompatible } from '../savepoint/state-migration.js'
import { keyedSourceOf, operatorStatesOf } from '../savepoint/writing/stored-sources.js'
import { checkName } from '../types/build.js'
import { descriptorOf, type TypeInformation } from '../types/type-information.js'
import { createHeapStore } from './heap-store.js'
import { KeyContext } from './key-context.js'
import { KeyedStates } from './keyed-states.js'
import { OperatorStates } from './operator-states.js'
import { openRocksDbStore } from './rocksdb-store.js'
import { StateBackend } from './state-backend.js'

const MAX_KEY_GROUPS = 1 << 15

/** For `createStateBackend`. */
export interface StateBackendOptions<Key = unknown, KeyIn = Key> {
  /** `'rocksdb'` needs the package rocksdb-native. */
  type: 'heap' | 'rocksdb'
  /** Of the operator whose state this is. With `restoreFrom`, it may be the id of one that has no uid. */
  uid: string
  keyType: TypeInformation<Key, KeyIn>
  /** The number of key groups. The default is the restored operator's, or else 128. */
  maxParallelism?: number | undefined
  /** The default is that of the restored savepoint, with its major version of Flink. */
  config?: SerializerConfig | undefined
  /** Where RocksDB makes its working folder. The default is the system's folder for temporary files. */
  tempDir?: string | URL | undefined
  /** It is read in full, and never changed. */
  restoreFrom?: string | URL | Savepoint | undefined
}

/** A backend for one operator's state: empty, or restored from a savepoint. */
export async function createStateBackend<Key, KeyIn>(
  options: StateBackendOptions<Key, KeyIn>,
): Promise<StateBackend<Key, KeyIn>> {
  checkOptions(options, ['type', 'uid', 'keyType', 'maxParallelism', 'config', 'tempDir', 'restoreFrom'])
  const { type, keyType, restoreFrom } = options
  if (!['heap', 'rocksdb'].includes(type)) throw invalidArgument("type to be 'heap' or 'rocksdb'", type)
  descriptorOf(keyType, 'keyType to be a type')
  const uid = checkName(options.uid, "an operator's uid")
  const directory = resolve(pathOf(options.tempDir ?? tmpdir()))
  const savepoint =
    restoreFrom === undefined || restoreFrom instanceof Savepoint
      ? restoreFrom
      : await openSavepoint(restoreFrom, { config: options.config })
  const config = resolveConfig(options.config ?? savepoint?.context.config)
  const operator = savepoint && operatorToRestore(savepoint, uid, config)

  const maxParallelism = maxParallelismOf(options.maxParallelism, operator)
  const keyed = operator && keyedSourceOf(operator)
  const keys = new KeyContext(keyType, keySchemaOf(keyType, keyed?.key, config), maxParallelism, config)
  const operatorStates = new OperatorStates(operator ? await operatorStatesOf(operator) : [], config)

  const store = type === 'heap' ? createHeapStore() : await openRocksDbStore(directory)
  const keyedStates = new KeyedStates(store, keys, config)
  try {
    if (keyed) await keyedStates.restore(keyed)
  } catch (error) {
    await store.close()
    throw error
  }
  const id = operator?.id ?? operatorIdOf(uid)
  const names = { id, uid: id === operatorIdOf(uid) ? uid : operator?.uid }
  return new StateBackend({ ...names, config, store, keys, keyedStates, operatorStates })
}

/** Stored states are carried over as they are, so the version that is written must be able to read them. */
function checkVersion(operator: SavepointOperator, stored: SerializerConfig, config: SerializerConfig): void {
  const isFlink2 = config.atLeast(2, 0)
  if (stored.atLeast(2, 0) === isFlink2) return
  const obstacle = isFlink2
    ? operator.states.flatMap(findingsOfState).find(({ verdict }) => verdict === 'incompatible')?.message
    : "Flink 1 does not read all of Flink 2's serializers."
  if (obstacle === undefined) return
  const problem = `Expected state that Flink ${config.flinkVersion} can read, found that of Flink ${stored.flinkVersion}.`
  throw new FlinkSerdeError(
    'INCOMPATIBLE',
    `${problem} ${obstacle} To go on as it is, give the config that flinkVersion.`,
  )
}

function operatorToRestore(savepoint: Savepoint, uid: string, config: SerializerConfig): SavepointOperator {
  const operator = savepoint.operator(uid)
  checkVersion(operator, savepoint.context.config, config)
  const hasInFlight = operator.subtasks.some(({ inFlightBytes }) => inFlightBytes > 0)
  if (!operator.coordinatorState?.length && !hasInFlight) return operator
  const found = hasInFlight ? 'records in flight' : "a coordinator's state"
  const problem = `Expected only keyed and operator state in the operator ${uid}, found ${found}, which a backend would lose.`
  throw new FlinkSerdeError('UNSUPPORTED', `${problem} Use rewriteSavepoint to change its states.`)
}

function maxParallelismOf(given: number | undefined, operator: SavepointOperator | undefined): number {
  const count = given ?? operator?.maxParallelism ?? defaultMaxParallelism(1)
  checkInteger(count, 'maxParallelism', 1, MAX_KEY_GROUPS)
  if (!operator || count === operator.maxParallelism) return count
  const problem = `Expected the savepoint's maxParallelism, ${operator.maxParallelism}, found ${count}.`
  throw new FlinkSerdeError(
    'INCOMPATIBLE',
    `${problem} It decides each key's group, so it cannot change. Leave it out.`,
  )
}

function keySchemaOf(keyType: TypeInformation, stored: StoredSnapshot | undefined, config: SerializerConfig): Schema {
  const compatibility = stored && judgeKey(stored, keyType, config)
  refuseIncompatible('a key type that can take the stored keys', compatibility?.reasons ?? [])
  return schemaOfStateType(compatibility?.serializer ?? keyType, config)
}
