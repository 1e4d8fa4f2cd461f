import { Duplex, Transform, type TransformCallback } from 'node:stream'
import { concat } from '../allocate.js'
import { checkOptions, invalidArgument } from '../arguments.js'
import { FlinkSerdeError, shifted } from '../errors.js'
import { RecordAssembler } from './assembler.js'
import { checkCountable, type Codec, type Decoder } from './codec.js'
import { decodingUpToError } from './up-to-error.js'

/** For the streams of a serializer or a migration. */
export interface StreamOptions {
  /** Whether the object side carries arrays of records. That is faster, and the only way to carry a null record. */
  batches?: boolean
}

/** A stream whose readable side gives `Item`s. */
export interface RecordStream<Item> extends Duplex {
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Item>
  // `pipeline` is declared to take only streams of bytes, and accepts this overload. The compiler takes the first one
  // for calls and the last for inference, so items keep their type.
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a plain type would affect `for await`
  [Symbol.asyncIterator]<Other>(): Other
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- it must be both first and last
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Item>
}

const CHUNK_BYTES = 64 << 10
/** How long the input may pause before a record that was held back is examined after all. */
const IDLE_MILLIS = 20

type Callback = (error?: Error | null) => void

export function wantsBatches(options: StreamOptions): boolean {
  checkOptions(options, ['batches'])
  const { batches = false } = options
  if (typeof batches !== 'boolean') throw invalidArgument('batches to be true or false', batches)
  return batches
}

/** Records in, bytes out. Records that arrive in one turn of the event loop leave in one chunk. */
export class SerializeStream extends Transform {
  readonly #batches: boolean
  #records = 0
  #pieces: Buffer[] = []
  #length = 0
  #immediate: NodeJS.Immediate | undefined
  /** Reports an error, which would discard the bytes that the reader has yet to take. */
  #fail: (() => void) | undefined

  constructor(
    private readonly codec: Codec,
    options: StreamOptions,
  ) {
    super({ writableObjectMode: true })
    this.#batches = wantsBatches(options)
  }

  override _transform(item: unknown, _: BufferEncoding, callback: TransformCallback): void {
    try {
      this.#add(item)
    } catch (error) {
      this.#pushPieces()
      const fail = (): void => callback(shifted(error, this.#records, 0) as Error)
      if (this.readableLength > 0 && this.readableFlowing !== null) this.#fail = fail
      else fail()
      return
    }
    // Transform applies backpressure only to a call that pushes.
    if (this.#length >= CHUNK_BYTES || this.readableLength >= this.readableHighWaterMark) this.#pushPieces()
    else this.#immediate ??= setImmediate(() => this.#pushPieces())
    callback()
  }

  override _flush(callback: TransformCallback): void {
    this.#pushPieces()
    callback()
  }

  override read(size?: number): unknown {
    const chunk: unknown = super.read(size)
    if (this.#fail && (this.readableLength === 0 || (chunk === null && size !== 0))) {
      process.nextTick(this.#fail)
      this.#fail = undefined
    }
    return chunk
  }

  #add(item: unknown): void {
    if (this.#batches && !Array.isArray(item)) throw invalidArgument('an array of records', item)
    const bytes = this.#batches ? this.codec.serializeAll(item as unknown[]) : this.codec.serialize(item)
    const records = this.#batches ? (item as unknown[]).length : 1
    checkCountable(records, bytes.length)
    this.#records += records
    this.#pieces.push(bytes)
    this.#length += bytes.length
  }

  #pushPieces(): void {
    clearImmediate(this.#immediate)
    const [pieces, length] = [this.#pieces, this.#length]
    ;[this.#immediate, this.#pieces, this.#length] = [undefined, [], 0]
    if (length > 0 && !this.destroyed) this.push(concat(pieces))
  }
}

export function createDecodeStream(decoder: Decoder, options: StreamOptions): Duplex {
  const assembler = new RecordAssembler(decoder, decodingUpToError(decoder))
  return new ConvertStream(assembler, wantsBatches(options) ? 'batches' : 'records')
}

/** Bytes in, and out what an assembler makes of them. It converts only as far as the reader asks. */
export class ConvertStream extends Duplex {
  readonly #assembler: RecordAssembler<ArrayLike<unknown>>
  readonly #form: 'records' | 'batches' | 'bytes'
  /** The items that the input so far still holds, and what to call when they are out. */
  #work: { items: Iterator<unknown, void>; done: Callback } | undefined
  #isPumping = false
  /** A reader of bytes may wait for more of them than there are. */
  #isAsked = false
  #idleTimer: NodeJS.Timeout | undefined

  constructor(assembler: RecordAssembler<ArrayLike<unknown>>, form: 'records' | 'batches' | 'bytes') {
    // With no buffer of its own, every record before a damaged one is delivered before the error.
    super({ readableObjectMode: form !== 'bytes', readableHighWaterMark: 0, decodeStrings: false })
    this.#assembler = assembler
    this.#form = form
  }

  override _write(chunk: Buffer | string, _: BufferEncoding, callback: Callback): void {
    if (typeof chunk === 'string')
      return callback(invalidArgument('bytes', chunk, 'Read the source without an encoding.'))
    this.#start(this.#assembler.push(chunk), callback)
  }

  override _final(callback: Callback): void {
    this.#start(this.#assembler.end(), (error) => {
      if (!error) this.push(null)
      callback(error)
    })
  }

  override _read(): void {
    this.#isAsked = true
    this.#pump()
  }

  override _destroy(error: Error | null, callback: Callback): void {
    clearTimeout(this.#idleTimer)
    callback(error)
  }

  #start(batches: Iterable<ArrayLike<unknown>>, done: Callback): void {
    clearTimeout(this.#idleTimer)
    const earlier = this.#work
    // Only a retry can still be under way, since Writable waits for `done`.
    if (earlier) earlier.done = (error) => (error ? done(error) : this.#start(batches, done))
    else this.#work = { items: this.#itemsOf(batches), done }
    this.#pump()
  }

  *#itemsOf(batches: Iterable<ArrayLike<unknown>>): Generator<unknown, void> {
    for (const batch of batches) {
      if (this.#form !== 'records') {
        if (batch.length > 0) yield batch
        continue
      }
      for (let index = 0; index < batch.length; index++) {
        if (batch[index] == null) throw nullRecord(this.#assembler.records - batch.length + index)
        yield batch[index]
      }
    }
  }

  #pump(): void {
    if (this.#isPumping) return
    this.#isPumping = true
    try {
      while (this.#work && !this.destroyed && (this.readableLength === 0 || (this.#isAsked && this.#form === 'bytes')))
        this.#step(this.#work.items)
    } finally {
      this.#isPumping = false
    }
  }

  #step(items: Iterator<unknown, void>): void {
    let next: IteratorResult<unknown, void>
    try {
      next = items.next()
    } catch (error) {
      this.#finishWork(error as Error)
      return
    }
    if (next.done) return this.#finishWork()
    this.#isAsked = false
    this.push(next.value)
  }

  #finishWork(error?: Error): void {
    const done = this.#work?.done
    this.#work = undefined
    if (this.#assembler.isHoldingBack) {
      const retry = (): void => this.#start(this.#assembler.retry(), (failure) => failure && this.destroy(failure))
      this.#idleTimer = setTimeout(retry, IDLE_MILLIS)
    }
    done?.(error)
  }
}

function nullRecord(record: number): FlinkSerdeError {
  const problem = 'Expected a record that a stream can carry, found null, which would end it. Pass { batches: true }.'
  return new FlinkSerdeError('UNREPRESENTABLE', problem, { record, path: '' })
}
