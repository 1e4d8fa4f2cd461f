// Turns each kind of input into chunks of bytes, and adds them in the order of the calls.
import { checkAttached, checkWholeBytes, invalidArgument, isBytes, isObject, unshared } from '../arguments.js'
import { FlinkSerdeError, shifted } from '../errors.js'
import { DataOutputView } from '../io/data-output-view.js'
import { pathOf, readReusingBuffers } from '../io/files.js'
import type { SortEngine } from './engine.js'
import { adoptStream, interruptible } from './streams.js'

export type Source<Item> = Iterable<Item> | AsyncIterable<Item>

const BATCH_BYTES = 256 << 10
const FIRST_BATCH_RECORDS = 16
/** A large buffer is added in pieces, so that sorters which share memory get their turns. */
const PIECE_BYTES = 4 << 20
/** A single record above this share of the budget may be refused, so it is added alone and its own call fails. */
const LARGE_SHARE = 1 / 64
const DONE = Promise.resolve()

export class SorterInput {
  /** Single records wait here until they fill a batch. */
  #singles = new DataOutputView()
  #queue: Promise<unknown> = DONE
  /** What went wrong with singles, whose calls had already succeeded. */
  #loss: { error: unknown } | undefined
  #isFinished = false

  constructor(private readonly engine: SortEngine) {}

  add(value: unknown): Promise<void> {
    this.#checkOpen()
    const bytes = this.engine.codec.serialize(value)
    if (bytes.length > LARGE_SHARE * this.engine.manager.budget) return this.#addChunks([bytes])
    this.#singles.write(bytes)
    return this.#singles.length < BATCH_BYTES ? DONE : this.#flushSingles()
  }

  addAll(values: unknown): Promise<void> {
    if (!isSource(values)) throw invalidArgument('an array, iterable or stream of records', values)
    if (isBytes(values)) throw invalidArgument('records', values, 'For bytes, use addBytes.')
    const { engine } = this
    // The array is copied, since the caller may empty it before the call's turn comes.
    return this.#addFrom(
      values,
      Array.isArray(values) ? encodeArray(engine, values.slice()) : encodeEach(engine, interruptible(values)),
    )
  }

  addBytes(source: unknown): Promise<void> {
    if (!isSource(source))
      throw invalidArgument(
        'a Buffer, or an iterable or stream of Buffers',
        source,
        typeof source === 'string' ? 'For a path, use addFile.' : '',
      )
    return this.#addFrom(source, inPieces(isBytes(source) ? [source] : interruptible(source)))
  }

  addFile(path: unknown): Promise<void> {
    return this.#addChunks(readReusingBuffers(pathOf(path)))
  }

  /** Refuses further input at once, and waits for that which is under way. */
  finish(): Promise<void> {
    this.#checkOpen()
    void this.#flushSingles().catch(() => undefined)
    this.#isFinished = true
    return this.engine.unlessEnded(
      this.#queue.then(() => {
        if (this.#loss) throw this.#loss.error
      }),
    )
  }

  #checkOpen(): void {
    if (this.#isFinished) {
      throw new FlinkSerdeError(
        'INVALID_STATE',
        'Expected a sorter that can still be filled or read, found one whose reading has begun. Each is read once.',
      )
    }
    this.engine.throwIfEnded()
  }

  /** A stream is closed if the call fails, even while it stalls. */
  async #addFrom(source: unknown, chunks: Source<Uint8Array>): Promise<void> {
    const close = adoptStream(source)
    try {
      await this.#addChunks(chunks)
    } catch (error) {
      close()
      throw error
    }
  }

  #addChunks(chunks: Source<Uint8Array>): Promise<void> {
    this.#checkOpen()
    void this.#flushSingles().catch(() => undefined)
    return this.#enqueue(() => this.engine.add(chunks))
  }

  #flushSingles(): Promise<void> {
    if (this.#singles.length === 0) return DONE
    const bytes = this.#singles.toBuffer()
    this.#singles.clear()
    return this.#enqueue(() =>
      this.engine.add([bytes]).catch((error: unknown) => {
        this.#loss ??= { error }
        throw error
      }),
    )
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work)
    this.#queue = done.catch(() => undefined)
    return this.engine.unlessEnded(done)
  }
}

function isSource(value: unknown): value is Source<unknown> {
  return isObject(value) && (Symbol.iterator in value || Symbol.asyncIterator in value)
}

async function* inPieces(chunks: Source<unknown>): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of chunks) {
    checkWholeBytes(chunk)
    const { length } = chunk
    for (let start = 0; start < length; start += PIECE_BYTES) {
      checkAttached(chunk, length)
      yield unshared(chunk.subarray(start, start + PIECE_BYTES))
    }
  }
}

/** Like `encodeEach`, and faster, as an array can be encoded in slices. */
async function* encodeArray(engine: SortEngine, values: readonly unknown[]): AsyncGenerator<Uint8Array, void> {
  for (let start = 0, count = FIRST_BATCH_RECORDS; start < values.length;) {
    const slice = values.slice(start, start + count)
    let bytes: Buffer
    try {
      bytes = engine.codec.serializeAll(slice)
    } catch {
      // Not every error says which record it is about: a getter may throw anything.
      yield* encodeEach(engine, values.slice(start), start)
      return
    }
    yield bytes
    start += slice.length
    count = Math.min(4 * count, Math.ceil((count * BATCH_BYTES) / (bytes.length + 1)))
  }
}

/** Each record is encoded before the next is asked for. Those before a wrong one are still given. */
async function* encodeEach(
  engine: SortEngine,
  values: Source<unknown>,
  recordsBefore = 0,
): AsyncGenerator<Uint8Array, void> {
  const batch = new DataOutputView()
  let records = recordsBefore
  const fillsBatch = (value: unknown): boolean => {
    engine.throwIfEnded()
    try {
      batch.write(engine.codec.serialize(value))
    } catch (error) {
      throw shifted(isBytes(value) ? invalidArgument('a record', value, 'For bytes, use addBytes.') : error, records, 0)
    }
    records++
    return batch.length >= BATCH_BYTES
  }
  const take = (): Buffer => {
    const bytes = batch.view()
    batch.clear()
    return bytes
  }
  try {
    if (Symbol.iterator in values) {
      for (const value of values) if (fillsBatch(value)) yield take()
    } else {
      for await (const value of values) if (fillsBatch(value)) yield take()
    }
  } catch (error) {
    yield take()
    throw error
  }
  yield take()
}
