// How large V8's heap is, and may get.
import type * as V8 from 'node:v8'
import { resourceLimits } from 'node:worker_threads'

export const MEGABYTE = 1 << 20
/** Unless a flag or a worker says otherwise. The young generation has three. */
const MAX_SEMI_SPACE = 64 * MEGABYTE

let v8: typeof V8 | undefined
let limit: number | undefined

function loadV8(): typeof V8 {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loading it takes milliseconds, and few programs get here
  return (v8 ??= require('node:v8') as typeof V8)
}

export function heapStatistics(): V8.HeapInfo {
  return loadV8().getHeapStatistics()
}

/** The old generation's pages, and what the young one may add to it. */
export function occupiedBytes(): number {
  const bytesOf = (space: V8.HeapSpaceInfo): number =>
    space.space_name.startsWith('new_') ? space.space_used_size : space.space_size
  return loadV8()
    .getHeapSpaceStatistics()
    .reduce((sum, space) => sum + bytesOf(space), 0)
}

/** V8 reports the limit of both generations together, and only the old one can hold a result. */
export function oldSpaceLimit(): number {
  return (limit ??= findOldSpaceLimit())
}

function findOldSpaceLimit(): number {
  const total = heapStatistics().heap_size_limit
  const young = 3 * (flag('max-semi-space-size') ?? workerSemiSpace() ?? Math.min(total / 30, MAX_SEMI_SPACE))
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
