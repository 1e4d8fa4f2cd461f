// V8 ends the process when its heap is full, and a value can be a hundred times its bytes. So whatever builds values from
// input says roughly how much it takes, and every so often this looks at the heap, to fail while there is still room.
import type * as V8 from 'node:v8'
import { resourceLimits } from 'node:worker_threads'
import { FlinkSerdeError } from './errors.js'
import { native } from './native.js'

/** More than one object, array, Map or short string takes. An estimate only says when to look, so it refuses nothing. */
export const VALUE_BYTES = 256

const MEGABYTE = 1 << 20
/** Most calls end before this, and never look. */
const FIRST_ALLOWANCE = MEGABYTE
const MAX_ALLOWANCE = 4 * MEGABYTE
// Shares of the limit. From 80% on, V8 may give up after a few collections.
const FULL = 0.75
/** The gap to `FULL` keeps collections rare. */
const WORTH_COLLECTING = 0.79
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

  /** Call it before taking so many bytes. */
  spend(bytes: number): void {
    if (bytes <= this.allowance) this.allowance -= bytes
    else this.look(bytes)
  }

  /** Fails unless there is room for `bytes` at once. */
  look(bytes: number): void {
    const limit = (oldSpaceLimit ??= findOldSpaceLimit())
    this.allowance = Math.min(MAX_ALLOWANCE, Math.floor(limit / 256))
    if (this.#fits(bytes, limit, WORTH_COLLECTING)) return
    // Garbage counts as used, above all that of a call which failed here.
    native.collectGarbage(statistics().heap_size_limit)
    if (!this.#fits(bytes, limit, FULL)) throw heapFull(limit)
  }

  #fits(bytes: number, limit: number, share: number): boolean {
    const used = statistics().used_heap_size
    this.#lowest = Math.min(this.#lowest, used)
    return used + bytes <= Math.max(share * limit, this.#lowest + HARMLESS * limit)
  }
}

/** For the synchronous call that is running. ts/codec/lane.ts restarts it. */
export const heap = new HeapWatch()

let v8: typeof V8 | undefined
let oldSpaceLimit: number | undefined

function statistics(): V8.HeapInfo {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loading it takes milliseconds, and few programs get here
  return (v8 ??= require('node:v8') as typeof V8).getHeapStatistics()
}

/** V8 reports the limit of both generations together, and only the old one can hold a result. */
function findOldSpaceLimit(): number {
  const total = statistics().heap_size_limit
  const young = 3 * (flag('max-semi-space-size') ?? workerSemiSpace() ?? total / 30)
  return Math.min(flag('max-old-space-size') ?? Infinity, total - Math.min(young, total * 0.9))
}

function workerSemiSpace(): number | undefined {
  const young = resourceLimits.maxYoungGenerationSizeMb
  return young ? MEGABYTE * 2 ** Math.ceil(Math.log2(young / 3)) : undefined
}

/** The last one counts, and 0 is the default. */
function flag(name: string): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-')
  const megabytes = Number([...flags.matchAll(new RegExp(`--${name}="?(\\d+)`, 'g'))].at(-1)?.[1])
  return megabytes > 0 ? megabytes * MEGABYTE : undefined
}

function heapFull(limit: number): FlinkSerdeError {
  const problem = `Expected values that fit JavaScript's heap, found ones that would fill over ${100 * FULL}% of its`
  const advice = "Read fewer at once, as a stream does, or raise Node's --max-old-space-size."
  return new FlinkSerdeError('OUT_OF_MEMORY', `${problem} ${Math.round(limit / MEGABYTE)} MB. ${advice}`)
}
