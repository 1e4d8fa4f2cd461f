import type { Duplex } from 'node:stream'
import type { OwnBuffer } from '../allocate.js'
import { checkBytes, inputOf, invalidArgument, isObject } from '../arguments.js'
import { resolveConfig, type SerializerConfig } from '../config/serializer-config.js'
import { DataInputView } from '../io/data-input-view.js'
import { DataOutputView } from '../io/data-output-view.js'
import { native } from '../native.js'
import { custom } from '../types/build.js'
import { TypeInformation } from '../types/type-information.js'
import { Codec } from './codec.js'
import { parse, stringify } from './json.js'
import { resolveSchema } from './resolve.js'
import { readReusing } from './reuse.js'
import type { Schema } from './schema.js'
import { createDecodeStream, type RecordStream, SerializeStream, type StreamOptions } from './streams.js'
import { createDecodeWebStream, createEncodeWebStream, type RecordWebStream } from './web-streams.js'

/** @internal */
export let codecOf: (serializer: TypeSerializer) => Codec

/**
 * Writes and reads one type. `type.createSerializer()` makes one. For a format of your own, extend this class with
 * `write` and `read`: the other methods follow from those.
 */
export abstract class TypeSerializer<T = unknown, In = T> {
  #codec: Codec | undefined

  abstract write(value: In, output: DataOutputView): void

  /** It may fill `reuse` and return that, in place of a new object. */
  abstract read(input: DataInputView, reuse?: T): T

  /** The byte length of every record, or -1 if it varies. */
  get length(): number {
    return -1
  }

  /** One record. A small result is a slice of a larger `ArrayBuffer`. */
  serialize(value: In): OwnBuffer
  serialize(value: In, output?: unknown): Buffer {
    // This is how Java spells `write`.
    if (output instanceof DataOutputView) throw invalidArgument('one argument', output, 'Use write(value, output).')
    return codecOf(this).serialize(value)
  }

  /** The bytes must be exactly one record. Use the result, which is `reuse` only where that can be filled. */
  deserialize(bytes: Uint8Array, reuse?: T): T {
    checkBytes(bytes)
    const codec = codecOf(this)
    return (isObject(reuse) ? deserializeReusing(codec, bytes, reuse) : codec.deserialize(bytes)) as T
  }

  /** Writes records back to back, as Flink does. */
  serializeAll(values: Iterable<In>): OwnBuffer {
    if (!isObject(values) || !(Symbol.iterator in values))
      throw invalidArgument('an array or iterable of records', values)
    return codecOf(this).serializeAll(values)
  }

  /** Reads records that lie back to back, to the last byte. */
  deserializeAll(bytes: Uint8Array): T[] {
    return codecOf(this).deserializeAll(inputOf(bytes)) as T[]
  }

  /** A deep copy: the value as it would be read again. */
  copy(value: In): T {
    return this.deserialize(this.serialize(value))
  }

  /** The value in the lossless JSON form, on one line. */
  stringify(value: In): string {
    return stringify(codecOf(this), value)
  }

  /** Reads what `stringify` gives. */
  parse(text: string): T {
    if (typeof text !== 'string') throw invalidArgument('JSON text', text)
    return parse(codecOf(this), text) as T
  }

  /** A stream from records to bytes. */
  createSerializeStream(options: StreamOptions = {}): RecordStream<Buffer> {
    return new SerializeStream(codecOf(this), options)
  }

  /** A stream from bytes, cut anywhere, to records. */
  createDeserializeStream(options: { batches: true }): RecordStream<T[]>
  createDeserializeStream(options?: { batches?: false }): RecordStream<T>
  createDeserializeStream(options: StreamOptions): RecordStream<T | T[]>
  createDeserializeStream(options: StreamOptions = {}): Duplex {
    return createDecodeStream(codecOf(this), options)
  }

  /** A Web stream from records to bytes, for `pipeThrough`. */
  createSerializeWebStream(options: { batches: true }): RecordWebStream<readonly In[], Uint8Array>
  createSerializeWebStream(options?: { batches?: false }): RecordWebStream<In, Uint8Array>
  createSerializeWebStream(options: StreamOptions): RecordWebStream<In | readonly In[], Uint8Array>
  createSerializeWebStream(options: StreamOptions = {}): RecordWebStream<never, unknown> {
    return createEncodeWebStream(codecOf(this), options)
  }

  /** A Web stream from bytes, cut anywhere, to records, for `pipeThrough`. */
  createDeserializeWebStream(options: { batches: true }): RecordWebStream<Uint8Array, T[]>
  createDeserializeWebStream(options?: { batches?: false }): RecordWebStream<Uint8Array, T>
  createDeserializeWebStream(options: StreamOptions): RecordWebStream<Uint8Array, T | T[]>
  createDeserializeWebStream(options: StreamOptions = {}): RecordWebStream<Uint8Array, unknown> {
    return createDecodeWebStream(codecOf(this), options)
  }

  // The codec is private, so that no name of ours can clash with a subclass's.
  static {
    codecOf = (serializer) => (serializer.#codec ??= new Codec(schemaOf(serializer)))
  }
}

/** The serializer of a declared type. @internal */
export class SchemaSerializer<T, In> extends TypeSerializer<T, In> {
  constructor(
    readonly schema: Schema,
    readonly config: SerializerConfig,
    /** Absent if the schema came from a snapshot or a migration. */
    readonly type?: TypeInformation,
  ) {
    super()
  }

  override get length(): number {
    return native.fixedLength(codecOf(this).handle)
  }

  write(value: In, output: DataOutputView): void {
    if (!(output instanceof DataOutputView)) throw invalidArgument('a DataOutputView', output)
    codecOf(this).write(value, output)
  }

  read(input: DataInputView, reuse?: T): T {
    if (!(input instanceof DataInputView)) throw invalidArgument('a DataInputView', input)
    const codec = codecOf(this)
    return (isObject(reuse) ? readNextReusing(codec, input, reuse) : codec.read(input)) as T
  }
}

// A closure in the methods themselves would cost every call a context.
function deserializeReusing(codec: Codec, bytes: Uint8Array, reuse: object): unknown {
  return readReusing(codec.schema, reuse, () => codec.deserialize(bytes))
}

function readNextReusing(codec: Codec, input: DataInputView, reuse: object): unknown {
  return readReusing(codec.schema, reuse, () => codec.read(input))
}

function schemaOf(serializer: TypeSerializer): Schema {
  if (serializer instanceof SchemaSerializer) return serializer.schema
  return {
    ...custom(serializer.constructor.name || 'a custom type', serializer),
    nullable: false,
    length: serializer.length,
  }
}

declare module '../types/type-information.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged declaration repeats every parameter
  interface TypeInformation<T, In, Key extends string> {
    /** The config is the Flink job's; the default is Flink 2.x with no registrations. */
    createSerializer(config?: SerializerConfig): TypeSerializer<T, In>
  }
}

TypeInformation.prototype.createSerializer = function (this: TypeInformation, config) {
  const resolved = resolveConfig(config)
  return new SchemaSerializer(resolveSchema(this.descriptor, resolved), resolved, this)
}
