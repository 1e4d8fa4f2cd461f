import { isUint8Array } from 'node:util/types'
import { joined } from '../allocate.js'
import { inputOf } from '../arguments.js'
import { describeValue, FlinkSerdeError } from '../errors.js'
import { checkByteCount, partOf } from './byte-count.js'
import { decodeModifiedUtf8 } from './modified-utf8.js'

const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d

/** Reads bytes as Java's `DataInput` and Flink's `DataInputView` do. A read that throws consumes nothing. */
export class DataInputView {
  /** @internal */
  readonly bytes: Buffer
  /**
   * Where the input had to end for the last read that ran out, so that a stream knows how long to wait. `readLine` and
   * `skipBytes` set it without throwing, since more input would have changed their result.
   * @internal
   */
  wanted = 0
  #position = 0

  /** The bytes are not copied, unless they are in a `SharedArrayBuffer`. */
  constructor(bytes: Uint8Array) {
    if (!isUint8Array(bytes)) {
      const problem = `Expected a Buffer or Uint8Array to read from, found ${describeValue(bytes)}.`
      throw new FlinkSerdeError('INVALID_ARGUMENT', problem)
    }
    const own = inputOf(bytes)
    this.bytes = Buffer.isBuffer(own) ? own : Buffer.from(own.buffer, own.byteOffset, own.byteLength)
  }

  /** How many bytes have been read. */
  get position(): number {
    return this.#position
  }

  get remaining(): number {
    return this.bytes.length - this.#position
  }

  /** Any byte but 0 is true, as in Java. */
  readBoolean(): boolean {
    return this.readUnsignedByte() !== 0
  }

  readByte(): number {
    return this.bytes.readInt8(this.#consume(1))
  }

  readUnsignedByte(): number {
    return this.bytes[this.#consume(1)]
  }

  readShort(): number {
    return this.bytes.readInt16BE(this.#consume(2))
  }

  readUnsignedShort(): number {
    return this.bytes.readUInt16BE(this.#consume(2))
  }

  /** A string of one UTF-16 unit. */
  readChar(): string {
    return String.fromCharCode(this.readUnsignedShort())
  }

  readInt(): number {
    return this.bytes.readInt32BE(this.#consume(4))
  }

  readLong(): bigint {
    return this.bytes.readBigInt64BE(this.#consume(8))
  }

  readFloat(): number {
    return this.bytes.readFloatBE(this.#consume(4))
  }

  readDouble(): number {
    return this.bytes.readDoubleBE(this.#consume(8))
  }

  /** A copy of the next `count` bytes. */
  readFully(count: number): Buffer
  /** Fills `target`, or `count` bytes of it from `offset` on, as Java's does. */
  readFully<Target extends Uint8Array>(target: Target, offset?: number, count?: number): Target
  readFully(countOrTarget: number | Uint8Array, offset?: number, count?: number): Uint8Array {
    if (!isUint8Array(countOrTarget)) return this.#readCopy(countOrTarget)
    const part = partOf(countOrTarget, offset, count)
    const start = this.#consume(part.length)
    part.set(this.bytes.subarray(start, start + part.length))
    return countOrTarget
  }

  #readCopy(count: number): Buffer {
    this.#checkCount(count)
    const start = this.#consume(count)
    return joined([this.bytes.subarray(start, start + count)])
  }

  /** Reads a u16 length, then that many bytes of modified UTF-8. */
  readUTF(): string {
    const start = this.#position
    this.#require(2)
    const size = 2 + this.bytes.readUInt16BE(start)
    this.#require(size)
    const text = decodeModifiedUtf8(this.bytes, start + 2, start + size)
    this.#position += size
    return text
  }

  /** Reads a character per byte, up to LF, CR, CR LF or the end. Returns null if there are no more bytes. */
  readLine(): string | null {
    const { bytes } = this
    const start = this.#position
    let end = start
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) end++
    const lastExamined = bytes[end] === CARRIAGE_RETURN ? end + 1 : end
    if (lastExamined >= bytes.length) this.wanted = bytes.length + 1
    if (start === bytes.length) return null
    this.#position = bytes[lastExamined] === LINE_FEED ? lastExamined + 1 : lastExamined
    return bytes.toString('latin1', start, end)
  }

  /** Skips `count` bytes or as many as remain, and returns how many. */
  skipBytes(count: number): number {
    this.#checkCount(count)
    const skipped = Math.min(count, this.remaining)
    if (skipped < count) this.wanted = this.#position + count
    this.#position += skipped
    return skipped
  }

  /** Skips exactly `count` bytes. */
  skipBytesToRead(count: number): void {
    this.#checkCount(count)
    this.#consume(count)
  }

  /** @internal */
  seek(position: number): void {
    this.#position = position
  }

  /** A negative count is nearly always a length that was just read from bad bytes. */
  #checkCount(count: number): void {
    checkByteCount(count, Number.isInteger(count) ? 'MALFORMED' : 'INVALID_ARGUMENT', this.#position)
  }

  /** Moves past `count` bytes and returns where they start. */
  #consume(count: number): number {
    this.#require(count)
    const start = this.#position
    this.#position = start + count
    return start
  }

  #require(count: number): void {
    if (count <= this.remaining) return
    this.wanted = this.#position + count
    throw new FlinkSerdeError(
      'TRUNCATED',
      `Expected ${count} more ${count === 1 ? 'byte' : 'bytes'}, found ${this.remaining}. ` +
        'Check that the input is whole and is read as it was written.',
      { offset: this.#position },
    )
  }
}
