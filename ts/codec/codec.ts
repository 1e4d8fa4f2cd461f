// Drives one schema through the lanes: stage and encode, or decode and build.
import { checkBufferLength, type OwnBuffer } from '../allocate.js'
import { checkAttached } from '../arguments.js'
import { FlinkSerdeError, shifted } from '../errors.js'
import { heap } from '../heap.js'
import type { DataInputView } from '../io/data-input-view.js'
import type { DataOutputView } from '../io/data-output-view.js'
import { type Converted, fromNative, native, type SchemaHandle } from '../native.js'
import { type BuildChunk, buildingEach, isFull, type StageChunk, stageRecord, stagingEach } from './chunks.js'
import { CustomHost } from './custom.js'
import { flatten } from './flatten.js'
import { POINTER_BYTES } from './footprint.js'
import { generateBuild, generateBuildChunk } from './generate-build.js'
import { generateStage, generateStageChunk } from './generate-stage.js'
import { type Build, interpretBuild } from './interpret-build.js'
import { interpretStage, type Stage } from './interpret-stage.js'
import { acquireLane, asOneCall, KEPT_BYTES, type Lane, releaseLane } from './lane.js'
import type { CustomSchema, Schema } from './schema.js'
import { schemaHandleOf } from './shared-handles.js'
import { takeEncoded } from './slab.js'

const { encode, decode } = native
const { Records, Position, Slab, Length, Mode, WideText, HasAdmitted } = native.Cell
const { Absent, Returned, BothWaiting } = native.WideText
const { Start, Append } = native.EncodeMode
const { Exact, Next, Batch, OpenBatch } = native.DecodeMode

/** A result is made this long at once, at most, from the size of its first records. */
const MAX_EXPECTED_RECORDS = 1 << 20

/** What reading needs. A migration is one too. */
export interface Decoder {
  /** With `customs`, it describes the bytes that are read. */
  readonly handle: SchemaHandle
  readonly customs: readonly CustomSchema[]
  deserialize(bytes: Uint8Array): unknown
  read(input: DataInputView): unknown
  deserializeAll(bytes: Uint8Array): unknown[]
  deserializeSome(bytes: Uint8Array, moreFollows: boolean): Converted<unknown[]>
}

export class Codec implements Decoder {
  readonly handle: SchemaHandle
  readonly customs: readonly CustomSchema[]
  readonly #stage: Stage
  readonly #build: Build
  // A loop of the type's own spares each record a call. These are made when the first batch comes.
  #stageChunk: StageChunk | undefined
  #buildChunk: BuildChunk | undefined

  /** With a migration to the schema, the bytes that are read are its old ones. */
  constructor(
    readonly schema: Schema,
    migration?: SchemaHandle,
  ) {
    const flat = flatten(schema)
    this.handle = migration ?? schemaHandleOf(flat.toWords())
    this.customs = flat.customs
    this.#stage = compile(schema, generateStage, interpretStage)
    this.#build = compile(schema, generateBuild, interpretBuild)
  }

  serialize(value: unknown): Buffer {
    const lane = acquireLane()
    try {
      return lane.slab.take(this.#encodeOne(lane, value, true))
    } finally {
      releaseLane(lane)
    }
  }

  write(value: unknown, output: DataOutputView): void {
    const lane = acquireLane()
    try {
      native.takeEncoded(lane.handle, output.claim(this.#encodeOne(lane, value, false)))
    } finally {
      releaseLane(lane)
    }
  }

  serializeAll(values: Iterable<unknown>): OwnBuffer {
    const lane = acquireLane()
    try {
      lane.reset()
      const [records, length] = Array.isArray(values) ? this.#encodeArray(lane, values) : this.#encodeEach(lane, values)
      checkCountable(records, length)
      return takeEncoded(lane.handle, length)
    } finally {
      releaseLane(lane)
    }
  }

  deserialize(bytes: Uint8Array): unknown {
    const lane = acquireLane()
    try {
      this.#decode(lane, bytes, 0, Exact)
      return this.#build(lane)
    } finally {
      releaseLane(lane)
    }
  }

  read(input: DataInputView): unknown {
    const lane = acquireLane()
    try {
      this.#decode(lane, input.bytes, input.position, Next)
      const value = this.#build(lane)
      input.seek(lane.control[Position])
      return value
    } catch (error) {
      noteTruncation(error, input)
      throw error
    } finally {
      releaseLane(lane)
    }
  }

  deserializeAll(bytes: Uint8Array): unknown[] {
    const { length } = bytes
    const batch: Converted<unknown[]> = { output: [], records: 0, end: 0 }
    asOneCall((lane) => {
      while (batch.end < length) {
        checkAttached(bytes, length)
        this.#appendChunk(lane, batch, bytes, Batch, length)
      }
    })
    if (batch.output.length > batch.records) batch.output.length = batch.records
    return batch.output
  }

  /** The first few records. With `moreFollows`, there are none if the first is not whole yet. */
  deserializeSome(bytes: Uint8Array, moreFollows: boolean): Converted<unknown[]> {
    const batch: Converted<unknown[]> = { output: [], records: 0, end: 0 }
    asOneCall((lane) => this.#appendChunk(lane, batch, bytes, moreFollows ? OpenBatch : Batch, 0))
    return batch
  }

  /** Gives the number of records, and of their bytes. */
  #encodeArray(lane: Lane, values: readonly unknown[]): [number, number] {
    const stageChunk = (this.#stageChunk ??= compile(this.schema, generateStageChunk, () => stagingEach(this.#stage)))
    for (let start = 0; ;) {
      const end = stageChunk(lane, values, start)
      const length = this.#encodeChunk(lane, start, end - start)
      if (end >= values.length) return [end, length]
      start = end
    }
  }

  /** Each value is staged before the next is asked for, since an iterator may reuse one object. */
  #encodeEach(lane: Lane, values: Iterable<unknown>): [number, number] {
    let [start, end] = [0, 0]
    for (const value of values) {
      stageRecord(this.#stage, lane, value, end++)
      if (!isFull(lane)) continue
      this.#encodeChunk(lane, start, end - start)
      start = end
    }
    return [end, this.#encodeChunk(lane, start, end - start)]
  }

  #encodeOne(lane: Lane, value: unknown, intoSlab: boolean): number {
    lane.reset()
    this.#stage(lane, value)
    try {
      return this.#encode(lane, 1, Start, intoSlab ? lane.slab.free : -1)
    } catch (thrown) {
      const error = fromNative(thrown)
      throw error instanceof FlinkSerdeError ? error.at({ record: undefined }) : error
    }
  }

  #encodeChunk(lane: Lane, before: number, records: number): number {
    try {
      return checkBufferLength(this.#encode(lane, records, before === 0 ? Start : Append, -1))
    } catch (error) {
      throw shifted(fromNative(error), before, 0)
    }
  }

  /** Gives the number of bytes encoded since the start. */
  #encode(lane: Lane, records: number, mode: number, slabPosition: number): number {
    const { control } = lane
    control[Records] = records
    control[Mode] = mode
    control[Slab] = slabPosition
    lane.announceText(lane.text)
    encode(lane.handle, this.handle, lane.text)
    lane.reset()
    const length = control[Length]
    if (length > KEPT_BYTES) lane.isOversized = true
    return length
  }

  /** The first chunk sizes the output for `expectedBytes` of such records, so it may get longer than it is full. */
  #appendChunk(lane: Lane, batch: Converted<unknown[]>, bytes: Uint8Array, mode: number, expectedBytes: number): void {
    const buildChunk = (this.#buildChunk ??= compile(this.schema, generateBuildChunk, () => buildingEach(this.#build)))
    const start = batch.records
    try {
      this.#decode(lane, bytes, batch.end, mode)
      batch.records += lane.control[Records] | 0
      batch.end = lane.control[Position]
      if (start === 0 && batch.records > 0) {
        const expected = Math.min(Math.ceil((batch.records * expectedBytes) / batch.end), MAX_EXPECTED_RECORDS)
        heap.reserve(expected * POINTER_BYTES)
        batch.output = new Array<unknown>(Math.max(expected, batch.records))
      } else {
        heap.reserveToAppend(batch.output, batch.records)
      }
    } catch (error) {
      throw shifted(error, start, 0)
    }
    buildChunk(lane, batch.output, start, batch.records)
  }

  #decode(lane: Lane, bytes: Uint8Array, start: number, mode: number): void {
    const { control } = lane
    if (control[HasAdmitted] !== 0) native.publishKnownStrings(lane.handle, lane.knownStrings)
    control[Position] = start
    control[Mode] = mode
    lane.narrowText =
      (this.customs.length === 0 ? this.#decodePlain(lane, bytes) : this.#decodeCustom(lane, bytes)) ?? ''
    const wide = control[WideText]
    if (control[Position] - start > KEPT_BYTES) lane.isOversized = true
    if (wide === BothWaiting) lane.takeLongText()
    else if (wide !== Absent) lane.wideText = wide === Returned ? lane.narrowText : native.takeWideText(lane.handle)
    if (control[Length] > lane.slotCapacity) {
      lane.growSlots(control[Length])
      native.takeSlots(lane.handle)
    }
    lane.slot = 0
  }

  #decodePlain(lane: Lane, bytes: Uint8Array): string | undefined {
    try {
      return decode(lane.handle, this.handle, bytes)
    } catch (error) {
      throw fromNative(error)
    }
  }

  #decodeCustom(lane: Lane, bytes: Uint8Array): string | null {
    const host = new CustomHost(this.customs, bytes, {
      keepsValues: true,
      moreFollows: lane.control[Mode] === OpenBatch,
    })
    try {
      const text = native.decodeWithHost(lane.handle, this.handle, bytes, host.callback)
      lane.holdCustomValues(host.values)
      return text
    } catch (error) {
      throw host.explain(error)
    }
  }
}

/** Records that lie back to back would be lost if they took no bytes. */
export function checkCountable(records: number, length: number): void {
  if (records === 0 || length > 0) return
  const problem = 'Expected records that take some bytes, found ones that take none, which no reader could count.'
  throw new FlinkSerdeError('UNREPRESENTABLE', `${problem} Write them as one list.`, { path: '' })
}

/** Tells a stream that the custom serializer which is reading from `input` is waiting for more. */
export function noteTruncation(error: unknown, input: DataInputView): void {
  if (error instanceof FlinkSerdeError && error.code === 'TRUNCATED') input.wanted = input.bytes.length + 1
}

/** Code generation may be forbidden from the start or from some moment on, so each attempt may fail. */
export function compile<Compiled>(
  schema: Schema,
  generate: (schema: Schema) => Compiled,
  interpret: typeof generate,
): Compiled {
  try {
    return asOneCall(() => generate(schema))
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof FlinkSerdeError) throw error
    return asOneCall(() => interpret(schema))
  }
}
