// A batch crosses to Rust and back in chunks. These are the loops over one where no code can be generated.
import { shifted } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import type { Build } from './interpret-build.js'
import type { Stage } from './interpret-stage.js'
import type { Lane } from './lane.js'

/** A chunk is encoded when this much is staged, so that staging stays in the cache. */
export const CHUNK_SLOTS = 2048
export const CHUNK_UNITS = 8192

/** Stages values from `start` until the chunk is full, and gives the index of the next. */
export type StageChunk = (lane: Lane, values: readonly unknown[], start: number) => number
/** Builds the staged values into `values`, from `start` to `end`. */
export type BuildChunk = (lane: Lane, values: unknown[], start: number, end: number) => void

export function isFull(lane: Lane): boolean {
  return lane.slot >= CHUNK_SLOTS || lane.unit >= CHUNK_UNITS
}

export function stageRecord(stage: Stage, lane: Lane, value: unknown, record: number): void {
  try {
    stage(lane, value)
  } catch (error) {
    throw shifted(error, record, 0)
  }
}

export function stagingEach(stage: Stage): StageChunk {
  return (lane, values, start) => {
    let index = start
    for (; index < values.length && !isFull(lane); index++) stageRecord(stage, lane, values[index], index)
    return index
  }
}

export function buildingEach(build: Build): BuildChunk {
  return (lane, values, start, end) => {
    let index = start
    try {
      for (; index < end; index++) {
        heap.count(VALUE_BYTES)
        values[index] = build(lane)
      }
    } catch (error) {
      throw shifted(error, index, 0)
    }
  }
}
