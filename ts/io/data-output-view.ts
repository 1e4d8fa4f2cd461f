import { constants } from 'node:buffer'
import { isUint8Array } from 'node:util/types'
import { allocatePooled, joined } from '../allocate.js'
import { FlinkSerdeError } from '../errors.js'
import { intInRange, invalidValue } from '../values/checks.js'
import { checkByteCount, partOf } from './byte-count.js'
import { encodeModifiedUtf8, modifiedUtf8Length } from './modified-utf8.js'

const MAX_UTF_LENGTH = 0xffff
const CANONICAL_FLOAT_NAN = 0x7fc0_0000
const CANONICAL_DOUBLE_NAN = 0x7ff8_0000_0000_0000n

/**
 * A growing buffer, written as Java's `DataOutput` and Flink's `DataOutputView` are. Where Java would cut a value down
 * to fit, this throws and writes nothing.
 */
export class DataOutputView {
  #buffer: Buffer
  #length = 0

  constructor(initialCapacity = 256) {
    checkByteCount(initialCapacity, 'INVALID_ARGUMENT')
    this.#buffer = allocatePooled(initialCapacity)
  }

  /** How many bytes have been written. */
  get length(): number {
    return this.#length
  }

  writeBoolean(value: boolean): void {
    if (typeof value !== 'boolean') throw invalidValue('a boolean', value)
    this.writeByte(value ? 1 : 0)
  }

  /** Takes a signed or an unsigned byte: -128 to 255. */
  writeByte(value: number): void {
    intInRange(value, -0x80, 0xff, 'a byte')
    const at = this.#advance(1)
    this.#buffer[at] = value
  }

  /** Takes a signed or an unsigned short: -32768 to 65535. */
  writeShort(value: number): void {
    intInRange(value, -0x8000, 0xffff, 'a short')
    const at = this.#advance(2)
    this.#buffer.writeUInt16BE(value & 0xffff, at)
  }

  /** Takes a string of one UTF-16 unit. */
  writeChar(value: string): void {
    if (typeof value !== 'string' || value.length !== 1) {
      throw invalidValue('a string of one UTF-16 unit', value, 'For a longer string, use writeChars.')
    }
    this.writeShort(value.charCodeAt(0))
  }

  writeInt(value: number): void {
    intInRange(value, -0x8000_0000, 0x7fff_ffff, 'an int')
    const at = this.#advance(4)
    this.#buffer.writeInt32BE(value, at)
  }

  /** Takes a bigint or a safe integer. */
  writeLong(value: bigint | number): void {
    if (typeof value === 'bigint' ? BigInt.asIntN(64, value) !== value : !Number.isSafeInteger(value)) {
      throw invalidValue('a long to be a safe integer, or a bigint from -2^63 to 2^63 - 1', value)
    }
    const at = this.#advance(8)
    this.#buffer.writeBigInt64BE(BigInt(value), at)
  }

  /** Rounds to the nearest float. */
  writeFloat(value: number): void {
    if (typeof value !== 'number') throw invalidValue('a number', value)
    if (Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
      throw invalidValue('a number within ±3.4028235e38, the range of a float', value, 'Use writeDouble.')
    }
    const at = this.#advance(4)
    if (Number.isNaN(value)) this.#buffer.writeInt32BE(CANONICAL_FLOAT_NAN, at)
    else this.#buffer.writeFloatBE(value, at)
  }

  writeDouble(value: number): void {
    if (typeof value !== 'number') throw invalidValue('a number', value)
    const at = this.#advance(8)
    if (Number.isNaN(value)) this.#buffer.writeBigInt64BE(CANONICAL_DOUBLE_NAN, at)
    else this.#buffer.writeDoubleBE(value, at)
  }

  /** Writes the bytes, or `count` of them from `offset` on, with no length. */
  write(bytes: Uint8Array, offset?: number, count?: number): void {
    if (!isUint8Array(bytes)) throw invalidValue('a Buffer or Uint8Array', bytes, 'For one byte, use writeByte.')
    const part = partOf(bytes, offset, count)
    const at = this.#advance(part.length)
    this.#buffer.set(part, at)
  }

  /** Writes a byte per character, with no length. */
  writeBytes(text: string): void {
    if (typeof text !== 'string') throw invalidValue('a string', text, 'For bytes, use write.')
    if (/[\u0100-\uffff]/.test(text)) {
      throw invalidValue('only characters up to U+00FF, which fit a byte', text, 'Use writeUTF or writeChars.')
    }
    this.claim(text.length).write(text, 'latin1')
  }

  /** Writes two bytes per UTF-16 unit, with no length. */
  writeChars(text: string): void {
    if (typeof text !== 'string') throw invalidValue('a string', text)
    const target = this.claim(2 * text.length)
    target.write(text, 'utf16le')
    target.swap16()
  }

  /** Writes a u16 length, then the text in modified UTF-8. */
  writeUTF(text: string): void {
    if (typeof text !== 'string') throw invalidValue('a string', text)
    const length = modifiedUtf8Length(text)
    if (length > MAX_UTF_LENGTH) {
      throw new FlinkSerdeError(
        'INVALID_VALUE',
        `Expected at most ${MAX_UTF_LENGTH} bytes of modified UTF-8, found ${length}. ` +
          'Use the serializer of Types.STRING, which has no such limit.',
      )
    }
    const at = this.#advance(2 + length)
    this.#buffer.writeUInt16BE(length, at)
    encodeModifiedUtf8(text, this.#buffer, at + 2)
  }

  /** Writes `count` zeros. */
  skipBytesToWrite(count: number): void {
    checkByteCount(count, 'INVALID_VALUE')
    this.claim(count).fill(0)
  }

  /** A copy of what has been written. */
  toBuffer(): Buffer {
    return joined([this.view()])
  }

  /** Starts again, keeping the memory. */
  clear(): void {
    this.#length = 0
  }

  /**
   * Appends `count` bytes of unknown content, which the caller must fill before the next write.
   * @internal
   */
  claim(count: number): Buffer {
    const at = this.#advance(count)
    return this.#buffer.subarray(at, at + count)
  }

  /**
   * Takes back what was written after `length`.
   * @internal
   */
  truncate(length: number): void {
    this.#length = Math.min(length, this.#length)
  }

  /**
   * What has been written, valid until the next write.
   * @internal
   */
  view(): Buffer {
    return this.#buffer.subarray(0, this.#length)
  }

  /** Appends `count` bytes and returns where they start. It may replace the buffer, so call it before naming that. */
  #advance(count: number): number {
    const start = this.#length
    const end = start + count
    if (end > this.#buffer.length) {
      const grown = allocatePooled(Math.max(end, Math.min(2 * this.#buffer.length, constants.MAX_LENGTH)))
      this.#buffer.copy(grown, 0, 0, start)
      this.#buffer = grown
    }
    this.#length = end
    return start
  }
}
