// Single records are returned as slices of a shared slab, as Node's own pool does: a buffer each would cost more than
// the encoding. Each byte is written once, so a returned buffer never changes.
import { markAsUntransferable } from 'node:worker_threads'
import { allocate, type OwnBuffer } from '../allocate.js'
import { type LaneHandle, native } from '../native.js'

const MIN_SLAB_BYTES = 32 << 10
/** A slab has room for so many records like its first, which bounds both what is wasted and what a record keeps alive. */
const RECORDS_PER_SLAB = 8
/** A larger record gets a buffer of its own. */
const MAX_POOLED_BYTES = 64 << 10

type BufferView = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => Buffer

/** What `subarray` constructs, at a third of the cost of `Buffer.from`. Node has no public name for it. */
const Species = (Buffer as unknown as { [Symbol.species]?: BufferView })[Symbol.species]

export class Slab {
  #bytes: Uint8Array = new Uint8Array(0)
  #buffer = this.#bytes.buffer
  #used = 0

  constructor(private readonly lane: LaneHandle) {}

  /** Where Rust may write next, or -1 if there is no slab or a user has detached it. */
  get free(): number {
    return this.#bytes.length === 0 ? -1 : this.#used
  }

  /** The record that was just encoded. */
  take(length: number): Buffer {
    if (this.#used + length > this.#bytes.length || this.#bytes.length === 0) {
      if (length > MAX_POOLED_BYTES) return takeEncoded(this.lane, length)
      this.#renew(Math.max(MIN_SLAB_BYTES, RECORDS_PER_SLAB * length))
      native.takeEncoded(this.lane, this.#bytes.subarray(0, length))
    }
    const start = this.#used
    this.#used = start + length
    return Species ? new Species(this.#buffer, start, length) : Buffer.from(this.#buffer, start, length)
  }

  #renew(size: number): void {
    this.#bytes = allocate(size)
    this.#buffer = this.#bytes.buffer
    this.#used = 0
    markAsUntransferable(this.#buffer)
    native.bindSlab(this.lane, this.#bytes)
  }
}

/** What was just encoded, in a buffer of its own. */
export function takeEncoded(lane: LaneHandle, length: number): OwnBuffer {
  const bytes = allocate(length)
  native.takeEncoded(lane, bytes)
  return bytes
}
