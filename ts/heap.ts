// V8 ends the process when its heap is full, and a value can be a hundred times its bytes. So whatever builds values from
// input says roughly how much it takes, and every so often this looks at the heap, to fail while there is still room.
import { FlinkSerdeError } from './errors.js'
import { heapStatistics, MEGABYTE, occupiedBytes, oldSpaceLimit } from './heap-size.js'
import { native } from './native.js'

/** More than one object, array, Map or short string takes. */
export const VALUE_BYTES = 256
/** With its stack. */
export const ERROR_BYTES = 8192
/** V8 grows an array by half, and ends the process if that passes 2^27. */
export const MAX_ARRAY_LENGTH = 80_000_000

/** Most calls end before this, and never look. */
const FIRST_ALLOWANCE = MEGABYTE
const MAX_ALLOWANCE = 4 * MEGABYTE
// Shares of the limit. From 80% on, V8 may give up after a few collections.
const FULL = 0.75
/** The gap to `FULL` keeps collections rare. */
const WORTH_COLLECTING = 0.79
/** Pages may take a larger share, 90%, since any heap has gaps. */
const PAGES_WEIGHT = FULL / 0.9
/** A call that has added less is not what fills the heap, and is not refused. */
const HARMLESS = 1 / 32

export class HeapWatch {
  /** What may be taken before the next look. Generated code counts it down itself. */
  allowance = FIRST_ALLOWANCE
  /** The least that was in use since `restart`. */
  #lowest = Infinity

  /** What was built so far is now the caller's. */
  restart(): void {
    this.allowance = FIRST_ALLOWANCE
    this.#lowest = Infinity
  }

  /** For many small pieces. The estimate only says when to look, so too high a one refuses nothing. */
  count(estimate: number): void {
    if (estimate <= this.allowance) this.allowance -= estimate
    else this.look(0)
  }

  /** Before taking so many bytes in one piece. */
  reserve(bytes: number): void {
    if (bytes <= this.allowance) this.allowance -= bytes
    else this.look(bytes)
  }

  /** Before appending to an array. V8 then moves it to a larger one, and may give each number an object. */
  reserveToAppend(array: readonly unknown[], length: number): void {
    if (length > MAX_ARRAY_LENGTH) throw arrayTooLong()
    this.reserve(length * (typeof array[0] === 'number' ? 28 : 12))
  }

  /** For an array that grows one by one. */
  append<Item>(array: Item[], item: Item, estimate = VALUE_BYTES): void {
    this.count(estimate)
    if (array.push(item) % 1024 === 0) this.reserveToAppend(array, array.length)
  }

  /** Before adding a key to a Map or Set, whose table doubles at each power of two. */
  reserveForKey(size: number): void {
    if ((size & (size - 1)) === 0) this.reserve(56 * size)
  }

  /** Before parsing JSON and making something of each part. */
  reserveForJson(text: string): void {
    let parts = 0
    for (const mark of '{[,/') for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) parts++
    if (parts > MAX_ARRAY_LENGTH) throw arrayTooLong()
    this.reserve(4 * text.length + parts * VALUE_BYTES)
  }

  /** Fails unless there is room for `bytes` at once. */
  look(bytes: number): void {
    const limit = oldSpaceLimit()
    this.allowance = Math.min(MAX_ALLOWANCE, Math.floor(limit / 256))
    if (this.#fits(bytes, limit, WORTH_COLLECTING)) return
    // Garbage counts as used, above all that of a call which failed here.
    native.collectGarbage(heapStatistics().heap_size_limit)
    if (!this.#fits(bytes, limit, FULL)) throw heapFull(limit)
  }

  #fits(bytes: number, limit: number, share: number): boolean {
    const used = fullness(limit)
    this.#lowest = Math.min(this.#lowest, used)
    return used + bytes <= Math.max(share * limit, this.#lowest + HARMLESS * limit)
  }
}

/** For the synchronous call that is running. ts/codec/lane.ts restarts it. */
export const heap = new HeapWatch()

/** The bytes in use. Objects of about 100 KB leave much of each page empty, and V8's limit is on the pages. */
function fullness(limit: number): number {
  const { used_heap_size: used, total_heap_size: total } = heapStatistics()
  return total * PAGES_WEIGHT <= FULL * limit ? used : Math.max(used, occupiedBytes() * PAGES_WEIGHT)
}

function heapFull(limit: number): FlinkSerdeError {
  const problem = `Expected values that fit JavaScript's heap, found ones that would fill over ${100 * FULL}% of its roughly`
  const advice = "Raise Node's --max-old-space-size, or hold less at once, as streams and the 'rocksdb' backend do."
  return new FlinkSerdeError('OUT_OF_MEMORY', `${problem} ${Math.round(limit / MEGABYTE)} MB. ${advice}`)
}

function arrayTooLong(): FlinkSerdeError {
  const problem = `Expected at most ${MAX_ARRAY_LENGTH} values, which an array holds, found more.`
  return new FlinkSerdeError('OUT_OF_MEMORY', `${problem} Read fewer at once, as a stream does.`)
}
