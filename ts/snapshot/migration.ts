import type { Duplex } from 'node:stream'
import { concat } from '../allocate.js'
import { checkBytes, checkOptions, inputOf, invalidArgument } from '../arguments.js'
import { RecordAssembler } from '../codec/assembler.js'
import type { Schema } from '../codec/schema.js'
import { createDecodeStream, ConvertStream, type RecordStream, type StreamOptions } from '../codec/streams.js'
import { codecOf, SchemaSerializer, TypeSerializer } from '../codec/type-serializer.js'
import { resolveConfig, type SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import { DataInputView } from '../io/data-input-view.js'
import { TypeInformation } from '../types/type-information.js'
import { CHANGE_OPTIONS, type ChangeOptions, Changes } from './changes.js'
import { compareSchemas } from './compare.js'
import { formatReason, type Reason, type Verdict } from './compatibility.js'
import { restoreAround } from './custom-snapshots.js'
import { Rewriter } from './rewriter.js'
import { schemaOf, snapshotOf } from './schema-snapshot.js'
import { TypeSerializerSnapshot } from './snapshot.js'
import type { Step } from './steps.js'

/** Anything that says what bytes are. A type is taken with the option `config`. */
export type Described<T = unknown, In = never> =
  TypeInformation<T, In> | TypeSerializer<T, In> | TypeSerializerSnapshot<T, In>

/** For `createMigration`. The config applies to a side that is given as a type. */
export interface MigrationOptions extends ChangeOptions {
  config?: SerializerConfig | undefined
}

/** Reads old bytes as new values, or rewrites them as new bytes. `createMigration` and `createProjection` make one. */
export class Migration<T = unknown, In = T> {
  readonly verdict: Verdict
  readonly reasons: readonly Reason[]
  /** Reads and writes the new bytes. */
  readonly serializer: TypeSerializer<T, In>
  readonly #rewriter: Rewriter

  /** @internal */
  constructor(
    old: Schema,
    plan: { schema: Schema; step: Step; verdict: Verdict; reasons: Reason[] },
    config: SerializerConfig,
  ) {
    this.verdict = plan.verdict
    this.reasons = plan.reasons
    this.serializer = new SchemaSerializer(plan.schema, config)
    this.#rewriter = new Rewriter(old, plan.schema, plan.step)
  }

  /** Whether it makes a change that Flink itself would refuse. */
  get beyondFlink(): boolean {
    return this.reasons.some((reason) => reason.beyondFlink)
  }

  /** Reads exactly one old record. */
  deserialize(bytes: Uint8Array): T {
    checkBytes(bytes)
    return this.#rewriter.decoder.deserialize(bytes) as T
  }

  /** Reads old records that lie back to back. */
  deserializeAll(bytes: Uint8Array): T[] {
    return this.#rewriter.decoder.deserializeAll(inputOf(bytes)) as T[]
  }

  read(input: DataInputView): T {
    if (!(input instanceof DataInputView)) throw invalidArgument('a DataInputView', input)
    return this.#rewriter.decoder.read(input) as T
  }

  /** A stream from old bytes, cut anywhere, to new records. */
  createDeserializeStream(options: { batches: true }): RecordStream<T[]>
  createDeserializeStream(options?: { batches?: false }): RecordStream<T>
  createDeserializeStream(options: StreamOptions): RecordStream<T | T[]>
  createDeserializeStream(options: StreamOptions = {}): Duplex {
    return createDecodeStream(this.#rewriter.decoder, options)
  }

  /** Rewrites exactly one record. */
  rewrite(bytes: Uint8Array): Buffer {
    checkBytes(bytes)
    return this.#rewriter.rewrite(bytes)
  }

  /** Rewrites records that lie back to back, with no objects in between. */
  rewriteAll(bytes: Uint8Array): Buffer {
    return concat(this.#rewriter.eachChunk(inputOf(bytes), (chunk) => chunk))
  }

  /** A stream from old bytes, cut anywhere, to new bytes. */
  createRewriteStream(): RecordStream<Buffer> {
    return new ConvertStream(this.assembler(), 'bytes')
  }

  /** @internal */
  assembler(): RecordAssembler<Buffer> {
    return new RecordAssembler(this.#rewriter.decoder, (bytes, moreFollows) =>
      this.#rewriter.rewriteSome(bytes, moreFollows),
    )
  }
}

/** Stands in for a nested serializer of a user's old composite, which then reads its old bytes as new values. */
class MigratingReader extends TypeSerializer {
  readonly #migration: Migration
  readonly #length: number

  constructor(old: TypeSerializerSnapshot, current: TypeSerializerSnapshot) {
    super()
    this.#migration = createMigration(old, current)
    this.#length = old.restoreSerializer().length
  }

  override get length(): number {
    return this.#length
  }

  write(): void {
    throw new FlinkSerdeError(
      'INVALID_STATE',
      'Expected a migration only to read with the old serializer, found a write.',
    )
  }

  read(input: DataInputView): unknown {
    return this.#migration.read(input)
  }
}

export function resolveDescribed(described: unknown, config: unknown): { schema: Schema; config: SerializerConfig } {
  const source = described instanceof TypeInformation ? described.createSerializer(resolveConfig(config)) : described
  if (source instanceof TypeSerializerSnapshot) return { schema: schemaOf(source), config: resolveConfig(config) }
  if (!(source instanceof TypeSerializer)) throw invalidArgument('a type, a serializer or a snapshot', described)
  return {
    schema: codecOf(source).schema,
    config: source instanceof SchemaSerializer ? source.config : resolveConfig(config),
  }
}

/** Resolves the two types once. Throws `INCOMPATIBLE`, with every reason, if the old bytes cannot become the new. */
export function createMigration<T, In>(
  from: Described,
  to: Described<T, In>,
  options: MigrationOptions = {},
): Migration<T, In> {
  checkOptions(options, ['config', ...CHANGE_OPTIONS])
  const [old, current] = [from, to].map((each) => resolveDescribed(each, options.config))
  const changes = new Changes(options)
  const plan = compareSchemas(old.schema, current.schema, {
    snapshotOf,
    changes,
    readerOf: (before, now) => restoreAround(before, now, (...pair) => new MigratingReader(...pair)),
  })
  const obstacles = plan.reasons.filter((reason) => reason.verdict === 'incompatible')
  if (obstacles.length > 0) {
    const problem = `Expected a new type that can take the old bytes, found it incompatible. ${obstacles.map(formatReason).join(' ')}`
    throw Object.assign(new FlinkSerdeError('INCOMPATIBLE', problem), { path: obstacles[0].path })
  }
  changes.checkAllUsed()
  return new Migration(old.schema, plan, current.config)
}
