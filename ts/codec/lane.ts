// The buffers through which values cross to Rust and back. crates/core/src/staging/mod.rs gives their layout.
import { allocate } from '../allocate.js'
import { FlinkSerdeError } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import { checkLimit } from '../limits.js'
import { fromNative, type LaneHandle, native } from '../native.js'
import { Slab } from './slab.js'

const FIRST_SLOTS = 256

/** A lane gives back what it grew beyond this for one large record or batch. */
export const KEPT_BYTES = 4 << 20
/** Joining strings is several times cheaper than copying their units. From this length on, they go to Rust. */
export const JOINED_UNITS = 2048
const MAX_STAGING_BYTES = 2 ** 32
/** More than the text of the earlier records in a chunk. */
const EARLIER_UNITS = 1 << 16
const TWO_TO_THE_32 = 0x1_0000_0000

const { copyText } = native
const { Position, Length } = native.Cell

export class Lane {
  readonly handle: LaneHandle = native.createLane()
  readonly control = new Float64Array(new ArrayBuffer(8 * native.Cell.Count))
  readonly slab = new Slab(this.handle)

  // Views of the same slots.
  ints: Int32Array = new Int32Array(2 * FIRST_SLOTS)
  doubles: Float64Array = new Float64Array(this.ints.buffer)
  longs: BigInt64Array = new BigInt64Array(this.ints.buffer)
  bytes: Buffer = Buffer.from(this.ints.buffer)
  slotCapacity = FIRST_SLOTS
  /** The next slot to write or read. */
  slot = 0

  /** The staged strings that Rust has not got yet, joined. */
  text = ''
  /** How many units of text Rust has. */
  unit = 0

  // What the last decode gave besides the slots.
  narrowText = ''
  wideText = ''
  readonly knownStrings = new Array<string>(native.KNOWN_STRINGS).fill('')
  customValues: unknown[] = []
  customIndex = 0

  /** Whether this lane, or its native half, has grown past `KEPT_BYTES`. */
  isOversized = false

  constructor() {
    this.#bind()
  }

  /** Forgets what is staged. */
  reset(): void {
    this.slot = this.unit = 0
    this.text = ''
  }

  /** Makes room for `count` slots in all. */
  growSlots(count: number): void {
    this.#noteSize(8 * count)
    const grown = allocate(8 * 2 ** Math.ceil(Math.log2(count)))
    grown.set(this.bytes)
    this.#setSlots(grown.buffer)
  }

  trim(): void {
    native.trimLane(this.handle)
    this.#setSlots(new ArrayBuffer(8 * FIRST_SLOTS))
    this.customValues = []
    this.narrowText = this.wideText = ''
    this.isOversized = false
  }

  /** Takes `count` slots, and gives the first. It may replace the views, so call it before naming one. */
  claim(count: number): number {
    const first = this.slot
    if (first + count > this.slotCapacity) this.growSlots(first + count)
    this.slot = first + count
    return first
  }

  putInt(value: number): void {
    const at = this.claim(1)
    this.ints[2 * at] = value
  }

  putPair(low: number, high: number): void {
    const at = this.claim(1)
    this.ints[2 * at] = low
    this.ints[2 * at + 1] = high
  }

  putDouble(value: number): void {
    const at = this.claim(1)
    this.doubles[at] = value
  }

  putLong(value: bigint): void {
    const at = this.claim(1)
    this.longs[at] = value
  }

  /** A safe integer as an i64, without making a bigint. */
  putSafeLong(value: number): void {
    this.putPair(value | 0, Math.floor(value / TWO_TO_THE_32))
  }

  putBytes(bytes: Uint8Array): void {
    const at = this.claim(Math.ceil(bytes.length / 8))
    this.bytes.set(bytes, 8 * at)
  }

  /** Appends to the text, and gives the length for the caller's slot. */
  putText(text: string): number {
    this.text = this.text.length + text.length < JOINED_UNITS ? this.text + text : this.sendText(this.text, text)
    return text.length
  }

  /** Gives what is then left to send. */
  sendText(joined: string, next: string): string {
    for (const text of [joined, next]) {
      if (text === '') continue
      this.announceText(text)
      try {
        copyText(this.handle, text)
      } catch (error) {
        throw fromNative(error)
      }
    }
    return ''
  }

  /** Tells the next native call where this string goes. */
  announceText({ length }: string): void {
    this.control[Position] = this.unit
    this.control[Length] = length
    this.unit += length
    if (2 * this.unit > KEPT_BYTES) this.#noteLongText()
  }

  /** Building takes them out one by one, unless it fails. */
  holdCustomValues(values: unknown[]): void {
    this.customValues = values
    this.customIndex = 0
    this.isOversized ||= values.length * VALUE_BYTES > KEPT_BYTES
  }

  /** Fetches the text that the last decode held back. */
  takeLongText(): void {
    const bytes = native.textBytes(this.handle)
    this.isOversized ||= bytes > KEPT_BYTES
    heap.reserve(bytes)
    this.narrowText = native.takeNarrowText(this.handle)
    this.wideText = native.takeWideText(this.handle)
  }

  takeInt(): number {
    return this.ints[2 * this.slot++]
  }

  takeSafeLong(): number {
    const at = 2 * this.slot++
    return this.ints[at + 1] * TWO_TO_THE_32 + (this.ints[at] >>> 0)
  }

  /** Gives the byte offset of `length` staged bytes. */
  takeBytes(length: number): number {
    const start = 8 * this.slot
    this.slot += Math.ceil(length / 8)
    return start
  }

  stringAt(slot: number): string {
    const start = this.ints[2 * slot]
    const end = this.ints[2 * slot + 1]
    if (end >= 0) return this.narrowText.substring(start, end)
    return start >= 0 ? this.knownStrings[start] : this.wideText.substring(~start, ~end)
  }

  /** Refuses a value that repeats one long string before it is copied over and over. A unit takes a byte at least. */
  #noteLongText(): void {
    this.isOversized = true
    checkLimit('recordBytes', this.unit - EARLIER_UNITS)
  }

  #noteSize(bytes: number): void {
    this.isOversized ||= bytes > KEPT_BYTES
    if (bytes > MAX_STAGING_BYTES) {
      throw new FlinkSerdeError('UNREPRESENTABLE', 'Expected a record whose values fit 4 GiB, found a larger one.')
    }
  }

  #setSlots(buffer: ArrayBuffer): void {
    this.ints = new Int32Array(buffer)
    this.doubles = new Float64Array(buffer)
    this.longs = new BigInt64Array(buffer)
    this.bytes = Buffer.from(buffer)
    this.slotCapacity = this.doubles.length
    this.#bind()
  }

  #bind(): void {
    native.bindStaging(this.handle, new Uint8Array(this.control.buffer), this.bytes)
  }
}

// A getter, constructor or custom serializer may call a serializer while one is running, so each depth has a lane.
const lanes: Lane[] = [new Lane()]
let depth = 0

export function acquireLane(): Lane {
  if (depth === lanes.length) lanes.push(new Lane())
  return lanes[depth++]
}

export function releaseLane(lane: Lane): void {
  if (--depth === 0) heap.restart()
  if (lane.isOversized) lane.trim()
}

/** For work that keeps what many calls build, which the watch on the heap must then see as one. */
export function asOneCall<Result>(work: (lane: Lane) => Result): Result {
  const lane = acquireLane()
  try {
    return work(lane)
  } finally {
    releaseLane(lane)
  }
}
