import { checkOptions } from '../arguments.js'
import { Codec } from '../codec/codec.js'
import { childrenOf } from '../codec/schema.js'
import type { TypeSerializer } from '../codec/type-serializer.js'
import type { SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import { Gathered } from '../gathered.js'
import { keyGroupOf } from '../keys/partitioning.js'
import { describe } from '../snapshot/describe.js'
import { readSnapshot } from '../snapshot/schema-snapshot.js'
import type { TypeSerializerSnapshot } from '../snapshot/snapshot.js'
import { descriptorOf, type TypeInformation, typeOf } from '../types/type-information.js'
import { attempt, type Part, type Records } from './parts.js'
import type { MetaInfo, StoredSnapshot } from './state-header.js'
import { kindOf, schemaIn, type StateKind } from './state-layout.js'
import { judgeKey, refuseIncompatible } from './state-migration.js'
import { typeNameOf } from './type-names.js'

/** Which of these an entry has depends on its state's kind. docs/savepoints.md lists them. */
export interface StateEntry {
  subtask: number
  key?: unknown
  /** Null for the void namespace. */
  namespace?: unknown
  mapKey?: unknown
  value?: unknown
  /** With TTL. A list has it on each element. */
  lastAccess?: bigint
  /** A timer's. */
  time?: bigint
}

/** A state in one subtask. */
export interface StatePiece {
  readonly part: Part
  readonly index: number
}

/** One state of an operator, across its subtasks. */
export class SavepointState {
  readonly name: string
  readonly kind: StateKind
  /** The type of its values, as text. */
  readonly type: string
  readonly hasTtl: boolean
  /** False if it is known that the entries cannot be read. A class that Kryo lacks shows only in a scan. */
  readonly readable: boolean
  /** Why it is not readable. */
  readonly reason: string | undefined
  /** @internal */
  readonly pieces: readonly StatePiece[]
  /** @internal */
  readonly meta: MetaInfo
  /** @internal */
  readonly storedKey: StoredSnapshot | undefined
  readonly #failure: FlinkSerdeError | undefined
  readonly #config: SerializerConfig
  readonly #maxParallelism: number

  /** @internal */
  constructor(pieces: readonly StatePiece[], maxParallelism: number, config: SerializerConfig) {
    const { part, index } = pieces.find((piece) => piece.part.states[piece.index].snapshots.size > 0) ?? pieces[0]
    ;[this.pieces, this.meta, this.#config, this.#maxParallelism] = [pieces, part.states[index], config, maxParallelism]
    const value = this.meta.snapshots.get('VALUE_SERIALIZER')
    this.name = this.meta.name
    this.kind = kindOf(this.meta)
    this.type = typeNameOf(value)
    this.hasTtl =
      value?.schema !== undefined &&
      [value.schema, ...(this.kind === 'list' || this.kind === 'map' ? childrenOf(value.schema) : [])].some(
        ({ role }) => role === 'ttl',
      )
    this.storedKey = part.key ?? this.meta.snapshots.get('KEY_SERIALIZER')

    this.#failure = pieces.map((piece) => piece.part.failureOf(piece.index)).find((failure) => failure)
    this.readable = !this.#failure
    this.reason = this.#failure?.message
  }

  /** Of the operator's key, or of a broadcast state's keys. Each snapshot is absent if it cannot be read. */
  get keySnapshot(): TypeSerializerSnapshot | undefined {
    return this.#snapshotOf(this.storedKey)
  }

  get namespaceSnapshot(): TypeSerializerSnapshot | undefined {
    return this.#snapshotOf(this.meta.snapshots.get('NAMESPACE_SERIALIZER'))
  }

  /** As Flink stores it: for a keyed list or map that of the whole collection, and with TTL that of the wrapper. */
  get valueSnapshot(): TypeSerializerSnapshot | undefined {
    return this.#snapshotOf(this.meta.snapshots.get('VALUE_SERIALIZER'))
  }

  /** The entries, a few hundred at a time, which is faster than one by one. */
  async *batches(): AsyncGenerator<StateEntry[], void> {
    for await (const { codec, bytes } of this.records()) {
      for (let rest = bytes; rest.length > 0;) {
        const { output, end } = codec.deserializeSome(rest, false)
        rest = rest.subarray(end)
        yield output as StateEntry[]
      }
    }
  }

  /** Streamed from its files. It throws if the state cannot be read. */
  async *entries(): AsyncGenerator<StateEntry, void> {
    for await (const batch of this.batches()) yield* batch
  }

  /**
   * The entries of one key, in every namespace. Only its key group is read, if its hash is known: for a POJO key, give
   * `keyType` with its `hashCode`.
   */
  async get(key: unknown, options: { keyType?: TypeInformation } = {}): Promise<StateEntry[]> {
    checkOptions(options, ['keyType'])
    if (this.#failure) throw this.#failure
    if (!this.pieces[0].part.isKeyed)
      throw new FlinkSerdeError('INVALID_STATE', `Expected a keyed state, found the ${this.kind} state ${this.name}.`)
    const [schema, { keyType }] = [schemaIn(this.storedKey), options]
    const bytes = (keyType === undefined ? new Codec(schema) : this.#serializerOf(keyType)).serialize(key)
    const group = attempt(() =>
      keyGroupOf(keyType ?? typeOf(describe(schema)), key, this.#maxParallelism, this.#config),
    )
    const entries = new Gathered<StateEntry>()
    for (const { part, index } of this.pieces) {
      for await (const records of part.records(index, {
        bytes,
        group: typeof group === 'number' ? group : undefined,
      })) {
        entries.add(records.codec.deserializeAll(records.bytes) as StateEntry[])
      }
    }
    return entries.items
  }

  /** @internal */
  async *records(): AsyncGenerator<Records, void> {
    if (this.#failure) throw this.#failure
    for (const { part, index } of this.pieces) yield* part.records(index)
  }

  /** One that writes the stored keys' bytes. Any other would find nothing, and not say why. */
  #serializerOf(keyType: TypeInformation): TypeSerializer {
    descriptorOf(keyType, 'keyType to be a type')
    const { reasons, serializer } = judgeKey(this.storedKey as StoredSnapshot, keyType, this.#config)
    refuseIncompatible('a key type that can take the stored keys', reasons)
    return serializer ?? keyType.createSerializer(this.#config)
  }

  #snapshotOf(stored: StoredSnapshot | undefined): TypeSerializerSnapshot | undefined {
    return stored?.schema && readSnapshot(stored.bytes, this.#config)
  }
}
