// Where Flink's keyBy puts a key.
import { allocate } from '../allocate.js'
import { checkInteger, checkOptions, inputOf, invalidArgument } from '../arguments.js'
import { withCallbacks } from '../codec/callbacks.js'
import { Codec } from '../codec/codec.js'
import { hasNullAsNone } from '../codec/options.js'
import { resolveSchema } from '../codec/resolve.js'
import { resolveConfig, type SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import type { DataInputView } from '../io/data-input-view.js'
import { type HostCallback, native } from '../native.js'
import { descriptorOf, type InferInput, type TypeInformation } from '../types/type-information.js'
import { select, type Selection, selectPath } from './expressions.js'
import { checkHash, HashPlan } from './hash-plan.js'
import { parseKeySpec } from './spec.js'

const MIN_DEFAULT_KEY_GROUPS = 128
const MAX_KEY_GROUPS = 1 << 15

/** For `subtaskOf`: those of the keyed operator. */
export interface ParallelismOptions {
  parallelism: number
  /** The number of key groups. The default is `defaultMaxParallelism(parallelism)`. */
  maxParallelism?: number | undefined
  config?: SerializerConfig | undefined
}

/** For `partitionBytes`. */
export interface PartitionOptions extends ParallelismOptions {
  /** The field that the job's key selector returns, or the fields of the tuple that it returns. */
  by: string | number | readonly (string | number)[]
}

/** What Java's `hashCode` gives for the value. */
export function hashCode<Type extends TypeInformation>(
  type: Type,
  value: InferInput<Type>,
  config?: SerializerConfig,
): number {
  const { codec, plan } = hasherOf(type, resolveConfig(config))
  if (value === null && !hasNullAsNone(codec.schema))
    throw new FlinkSerdeError('UNEXPECTED_NULL', "Expected a key, found null, which Flink's keyBy refuses.", {
      path: '',
    })
  const bytes = codec.serialize(value)
  try {
    return withHashHost(plan, bytes, (host) => native.hashCode(plan.handle, bytes, host))
  } catch (error) {
    throw error instanceof FlinkSerdeError ? error.at({ offset: undefined }) : error
  }
}

/** The key group that Flink's `keyBy` gives the key, from 0 to `maxParallelism - 1`. */
export function keyGroupOf<Type extends TypeInformation>(
  type: Type,
  key: InferInput<Type>,
  maxParallelism: number,
  config?: SerializerConfig,
): number {
  checkInteger(maxParallelism, 'maxParallelism', 1, MAX_KEY_GROUPS)
  return native.keyGroup(hashCode(type, key, config), maxParallelism)
}

/** The index of the subtask that gets the key. */
export function subtaskOf<Type extends TypeInformation>(
  type: Type,
  key: InferInput<Type>,
  options: ParallelismOptions,
): number {
  checkOptions(options, ['parallelism', 'maxParallelism', 'config'])
  const [parallelism, maxParallelism] = parallelismOf(options)
  return native.subtask(keyGroupOf(type, key, maxParallelism, options.config), parallelism, maxParallelism)
}

/** What Flink chooses when a job first starts with this parallelism and sets no maximum. A savepoint then keeps it. */
export function defaultMaxParallelism(parallelism: number): number {
  checkInteger(parallelism, 'parallelism', 1, MAX_KEY_GROUPS)
  const roomToGrow = 2 ** Math.ceil(Math.log2(Math.floor(1.5 * parallelism)))
  return Math.min(Math.max(roomToGrow, MIN_DEFAULT_KEY_GROUPS), MAX_KEY_GROUPS)
}

/** Splits records that lie back to back into a buffer for each subtask, keeping their order. */
export function partitionBytes(type: TypeInformation, bytes: Uint8Array, options: PartitionOptions): Buffer[] {
  checkOptions(options, ['by', 'parallelism', 'maxParallelism', 'config'])
  const input = inputOf(bytes)
  const [parallelism, maxParallelism] = parallelismOf(options)
  const expressions = parseKeySpec(options.by).map((ordering) => ordering.expression)
  const { plan } = hasherOf(
    type,
    resolveConfig(options.config),
    Array.isArray(options.by) ? expressions : expressions[0],
  )
  const output = allocate(input.length)
  const sizes = withHashHost(plan, input, (host) =>
    native.partition(plan.handle, input, output, parallelism, maxParallelism, host),
  )
  let end = 0
  return sizes.map((size) => output.subarray(end, (end += size)))
}

function parallelismOf({
  parallelism,
  maxParallelism = defaultMaxParallelism(parallelism),
}: ParallelismOptions): [number, number] {
  checkInteger(parallelism, 'parallelism', 1, MAX_KEY_GROUPS)
  checkInteger(maxParallelism, 'maxParallelism', 1, MAX_KEY_GROUPS)
  if (maxParallelism < parallelism)
    throw invalidArgument(`maxParallelism to be at least ${parallelism}, the parallelism`, maxParallelism)
  return [parallelism, maxParallelism]
}

interface Hasher {
  codec: Codec
  plan: HashPlan
}

/** These functions are called for every key, so what they compile is kept for as long as the type and config live. */
const hashers = new WeakMap<object, WeakMap<SerializerConfig, Map<string, Hasher>>>()

function hasherOf(type: TypeInformation, config: SerializerConfig, by?: string | string[]): Hasher {
  const [descriptor, id] = [descriptorOf(type), by === undefined ? '' : JSON.stringify(by)]
  const cached = hashers.get(descriptor)?.get(config)?.get(id)
  if (cached) return cached
  const schema = resolveSchema(descriptor, config)
  const fieldOf = (expression?: string): Selection =>
    expression === undefined ? selectPath(schema, []) : select(schema, expression)
  const key = Array.isArray(by) ? by.map(fieldOf) : fieldOf(by)
  const hasher = { codec: new Codec(schema), plan: new HashPlan(schema, key) }
  const byConfig = hashers.get(descriptor) ?? new WeakMap<SerializerConfig, Map<string, Hasher>>()
  hashers.set(descriptor, byConfig.set(config, (byConfig.get(config) ?? new Map<string, Hasher>()).set(id, hasher)))
  return hasher
}

function withHashHost<Result>(
  { customs, userHashes }: HashPlan,
  bytes: Uint8Array,
  call: (host: HostCallback | undefined) => Result,
): Result {
  const callbacks = userHashes.map(
    ({ codec, hash }) =>
      (input: DataInputView) =>
        checkHash(hash(codec.read(input) as never)) >>> 0,
  )
  return withCallbacks({ customs, callbacks }, bytes, call)
}
