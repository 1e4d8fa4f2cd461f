import { Readable } from 'node:stream'
import { allocate } from '../allocate.js'
import { checkOptions, invalidArgument } from '../arguments.js'
import { Codec } from '../codec/codec.js'
import { resolveSchema } from '../codec/resolve.js'
import { resolveConfig } from '../config/serializer-config.js'
import { Gathered } from '../gathered.js'
import { pathOf, writeWholeFile } from '../io/files.js'
import { valueAt } from '../keys/expressions.js'
import { KeyPlan, resolveKey } from '../keys/plan.js'
import type { Checked, KeySpec } from '../keys/spec.js'
import {
  descriptorOf,
  type Infer,
  type InferInput,
  type KeyOf,
  type TypeInformation,
} from '../types/type-information.js'
import { type Chunk, type ReadPlan, SortEngine } from './engine.js'
import { type Group, iterateGroups, reduceGroups } from './groups.js'
import { SorterInput, type Source } from './input.js'
import { Items } from './items.js'
import type { KeyValue } from './key-value.js'
import { SORTER_OPTIONS, type SorterOptions, type SortProgress } from './options.js'
import { PieceCursor } from './pieces.js'

/** Small enough to decode without holding up the event loop. */
const CHUNK_BYTES = 256 << 10
const FILE_CHUNK_BYTES = 2 << 20

/**
 * A stable sorter for more records than fit in memory. Fill it, then read it once; it is disposed when the reading
 * ends, for whatever reason. `createSorter` makes one.
 */
export class Sorter<T = unknown, In = T, Key = unknown> implements AsyncIterable<T> {
  readonly #engine: SortEngine
  readonly #input: SorterInput
  readonly #keyOf: (value: T) => unknown

  /** @internal */
  constructor(engine: SortEngine, keyOf: (value: T) => unknown) {
    this.#engine = engine
    this.#input = new SorterInput(engine)
    this.#keyOf = keyOf
  }

  get progress(): SortProgress {
    return { ...this.#engine.progress }
  }

  /** Await each call that fills the sorter: that is the backpressure. */
  async add(value: In): Promise<void> {
    await this.#input.add(value)
  }

  /** Takes an array, an iterable, an async iterable or a stream of objects. */
  async addAll(values: Source<In>): Promise<void> {
    await this.#input.addAll(values)
  }

  /** Takes serialized records: a buffer, or an iterable or stream of chunks that are cut anywhere. */
  async addBytes(bytes: Uint8Array | Source<Uint8Array>): Promise<void> {
    await this.#input.addBytes(bytes)
  }

  /** Takes a file of serialized records. */
  async addFile(path: string | URL): Promise<void> {
    await this.#input.addFile(path)
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new Items(this.#decode(this.#read()), this.#engine)
  }

  /** The records in arrays, which is faster than one by one. */
  batches(): AsyncIterableIterator<T[]> {
    return this.#each(this.#decode(this.#read()), (batch) => batch)
  }

  /** The serialized records, whole ones in each buffer. */
  chunks(): AsyncIterableIterator<Buffer> {
    return this.#each(this.#read(), (chunk) => chunk.bytes)
  }

  async toArray(): Promise<T[]> {
    const values = new Gathered<T>()
    for await (const batch of this.batches()) values.add(batch)
    return values.items
  }

  async toBuffer(): Promise<Buffer> {
    const chunks: Buffer[] = []
    for await (const chunk of this.chunks()) chunks.push(chunk)
    const whole = allocate(this.#engine.progress.bytesEmitted)
    let position = 0
    for (const chunk of chunks) {
      position += chunk.copy(whole, position)
      await this.#engine.pacer.pause()
    }
    return whole
  }

  /** A stream of the serialized records. For one of objects, use `Readable.from(sorter)`. */
  toStream(): Readable {
    return Readable.from(this.chunks(), { objectMode: false })
  }

  /** The file appears whole or not at all, and may be one that was added. If it cannot be opened, the sorter stays. */
  async toFile(path: string | URL): Promise<void> {
    // The reading begins only once the file is open, so a wrong path does not cost the sort.
    await writeWholeFile(pathOf(path), { [Symbol.asyncIterator]: () => this.transientChunks() })
  }

  /** The records by key. A group may be larger than memory. */
  groups(): AsyncIterableIterator<Group<T, Key>> {
    return new Items(iterateGroups(this.pieces(), this.#keyOf, this.#engine), this.#engine) as Items<Group<T, Key>>
  }

  /** Folds the records of each key, starting from the first of them or from what `initial` gives. */
  reduceGroups(reducer: (result: T, value: T) => T): AsyncIterableIterator<[Key, T]>
  reduceGroups<Result>(
    reducer: (result: Result, value: T) => Result,
    initial: (key: Key) => Result,
  ): AsyncIterableIterator<[Key, Result]>
  reduceGroups<Result>(
    reducer: (result: Result, value: T) => Result,
    initial?: (key: Key) => Result,
  ): AsyncIterableIterator<[unknown, Result]> {
    if (typeof reducer !== 'function') throw invalidArgument('a reducer function', reducer)
    if (initial !== undefined && typeof initial !== 'function') {
      throw invalidArgument('a function that gives the first result of each group, such as () => 0', initial)
    }
    return new Items(reduceGroups(this.pieces(), this.#keyOf, reducer, initial), this.#engine)
  }

  /** Frees the sorter's memory and files. Needed only if it is not read. */
  dispose(): Promise<void> {
    return this.#engine.dispose()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose()
  }

  /** Chunks that leave no garbage: each is valid only until the next is asked for. @internal */
  transientChunks(): AsyncIterableIterator<Buffer> {
    // One is filled while the other is in use.
    const buffers = [allocate(FILE_CHUNK_BYTES), allocate(FILE_CHUNK_BYTES)]
    return this.#each(this.#read({ target: () => buffers.reverse()[0] }), (chunk) => chunk.bytes)
  }

  /** @internal */
  pieces(): PieceCursor<T> {
    return new PieceCursor(this.#read({ withGroups: true }))
  }

  #read(plan: Partial<ReadPlan> = {}): AsyncGenerator<Chunk, void> {
    const [engine, finished] = [this.#engine, this.#input.finish()]
    // The generator reports it, if it is ever started.
    finished.catch(() => undefined)
    return (async function* () {
      await finished
      yield* engine.chunks({ target: () => allocate(CHUNK_BYTES), ...plan })
    })()
  }

  async *#decode(chunks: AsyncIterable<Chunk>): AsyncGenerator<T[], void> {
    for await (const chunk of chunks) yield chunk.decode() as T[]
  }

  #each<From, To>(source: AsyncIterable<From>, convert: (item: From) => To): Items<To> {
    async function* singly(): AsyncGenerator<To[], void> {
      for await (const item of source) yield [convert(item)]
    }
    return new Items(singly(), this.#engine)
  }
}

/** A sorter that keeps to a memory budget, and spills to disk beyond it. */
export function createSorter<Type extends TypeInformation, const By extends KeySpec>(
  type: Type,
  options: SorterOptions<Checked<By, KeyOf<Type>>>,
): Sorter<Infer<Type>, InferInput<Type>, KeyValue<Infer<Type>, By>> {
  checkOptions(options, SORTER_OPTIONS)
  const schema = resolveSchema(descriptorOf(type), resolveConfig(options.config))
  const { fields, leaves } = resolveKey(schema, options.by)
  const keyOf = Array.isArray(options.by)
    ? (value: unknown): unknown => fields.map((field) => valueAt(value, field))
    : (value: unknown): unknown => valueAt(value, fields[0])
  return new Sorter(new SortEngine(new Codec(schema), new KeyPlan(schema, leaves), options), keyOf)
}
