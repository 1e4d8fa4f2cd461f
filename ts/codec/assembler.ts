// Puts records together again from chunks that are cut at any byte, in linear time.
import { allocate } from '../allocate.js'
import { checkAttached, inputOf } from '../arguments.js'
import { shifted } from '../errors.js'
import { checkLimit } from '../limits.js'
import { callNative, type Converted, native, type Scanner } from '../native.js'
import type { Decoder } from './codec.js'
import { CustomHost } from './custom.js'

/** Converts the first records of `bytes`. With `moreFollows`, it converts none if the first is not whole yet. */
export type Convert<Output> = (bytes: Buffer, moreFollows: boolean) => Converted<Output>

const EMPTY = Buffer.alloc(0)
const KEPT_BYTES = 1 << 20
/** A custom or Java-serialized value cannot be resumed, so it is read again from its start. All its tries may cost this much. */
const RETRY_BYTES_PER_BYTE = 4
const FREE_RETRY_BYTES = 1 << 16

export class RecordAssembler<Output> {
  /** How many records and bytes have been converted. */
  records = 0
  offset = 0
  /** Whether the unfinished record may be whole by now, and was left unexamined to keep the time linear. */
  isHoldingBack = false
  readonly #scanner: Scanner
  /** Its first `#length` bytes are the start of an unfinished record. */
  #pending: Buffer = EMPTY
  #length = 0
  #wanted = 0
  #retriedBytes = 0

  constructor(
    private readonly codec: Decoder,
    private readonly convert: Convert<Output>,
  ) {
    this.#scanner = new native.Scanner(codec.handle)
  }

  async *convertAll(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Output, void> {
    for await (const chunk of chunks) yield* this.push(chunk)
    yield* this.end()
  }

  /** Gives the records that the chunk completes. The chunk is in use until the generator is done. */
  *push(chunk: Uint8Array): Generator<Output, void> {
    const bytes = inputOf(chunk)
    if (this.#length === 0) return yield* this.#drain(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), true)
    this.#append(bytes)
    if (this.#length < this.#wanted) return
    this.isHoldingBack = this.#retriedBytes > RETRY_BYTES_PER_BYTE * this.#length + FREE_RETRY_BYTES
    if (!this.isHoldingBack) yield* this.retry()
  }

  /** Examines the unfinished record now. */
  *retry(): Generator<Output, void> {
    this.isHoldingBack = false
    const bytes = this.#pending.subarray(0, this.#length)
    const { customs } = this.codec
    const host = customs.length > 0 ? new CustomHost(customs, bytes, { moreFollows: true }) : undefined
    if (callNative(() => this.#scanner.isReady(bytes, host?.callback))) return yield* this.#drain(bytes, true)
    this.#wanted = host?.shortfall?.wanted ?? 0
    this.#checkWanted()
    this.#retriedBytes += host?.shortfall?.available ?? this.#scanner.wastedBytes()
  }

  /** Gives what was held back, and fails if the input ends inside a record. */
  *end(): Generator<Output, void> {
    this.isHoldingBack = false
    yield* this.#drain(this.#pending.subarray(0, this.#length), false)
  }

  *#drain(bytes: Buffer, moreFollows: boolean): Generator<Output, void> {
    for (let left = bytes.length; left > 0;) {
      checkAttached(bytes, left)
      const { output, records, end, isBlocked } = this.#convert(bytes, moreFollows)
      if (records === 0 && !isBlocked) break
      this.records += records
      this.offset += end
      left -= end
      checkAttached(bytes, end)
      bytes = bytes.subarray(end)
      yield output
    }
    this.#length = this.#wanted = this.#retriedBytes = 0
    if (this.#pending.length > KEPT_BYTES) this.#pending = EMPTY
    this.#append(bytes)
  }

  /** Only the host knows how many bytes a custom serializer waits for. */
  #checkWanted(): void {
    try {
      checkLimit('recordBytes', Math.max(this.#wanted, this.#length))
    } catch (error) {
      throw shifted(error, this.records, this.offset)
    }
  }

  #convert(bytes: Buffer, moreFollows: boolean): Converted<Output> {
    try {
      return this.convert(bytes, moreFollows)
    } catch (error) {
      throw shifted(error, this.records, this.offset)
    }
  }

  #append(bytes: Uint8Array): void {
    const length = this.#length + bytes.length
    if (length > this.#pending.length) {
      const grown = allocate(Math.max(length, Math.min(2 * this.#pending.length, 2 ** 32 - 1)))
      this.#pending.copy(grown, 0, 0, this.#length)
      this.#pending = grown
    }
    this.#pending.set(bytes, this.#length)
    this.#length = length
  }
}
