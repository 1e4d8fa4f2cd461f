// Runs a migration's plan: bytes to bytes, or bytes to new values.
import { checkAttached } from '../arguments.js'
import { checkCountable, Codec, type Decoder, noteTruncation } from '../codec/codec.js'
import { withCallbacks } from '../codec/callbacks.js'
import { FlatSchema, flatten } from '../codec/flatten.js'
import { acquireLane, KEPT_BYTES, releaseLane } from '../codec/lane.js'
import { type CustomSchema, type Schema, unwrapped } from '../codec/schema.js'
import { takeEncoded } from '../codec/slab.js'
import { FlinkSerdeError, shifted } from '../errors.js'
import { Gathered } from '../gathered.js'
import type { DataInputView } from '../io/data-input-view.js'
import { callNative, type Converted, native, type SchemaHandle } from '../native.js'
import { type HostStep, type Step, writeStep } from './steps.js'

const { rewrite } = native
const { Records, Position, Slab, Length, Mode } = native.Cell
const { Exact, Next, Batch, OpenBatch } = native.DecodeMode

export class Rewriter {
  /** Reads old bytes as new values. */
  readonly decoder: Decoder
  readonly #handle: SchemaHandle
  readonly #needsHost: boolean
  /** The old schema's, then the new one's, which check the bytes that stay as they are. */
  readonly #customs: readonly CustomSchema[]
  /** Two for each function: for a value, and for a null. */
  readonly #callbacks: ((input: DataInputView) => number)[] = []

  constructor(old: Schema, target: Schema, step: Step) {
    const flatOld = flatten(old)
    const flatTarget = new FlatSchema(undefined, [...flatOld.customs])
    flatTarget.node(target)
    this.#customs = flatTarget.customs
    const plan = new FlatSchema()
    writeStep(plan, step, (host) => this.#customs.length + this.#callbacks.push(...callbacksOf(host)) - 2)
    const [oldHandle, targetHandle] = [flatOld, flatTarget].map((flat) =>
      callNative(() => native.createSchema(flat.toWords())),
    )
    this.#handle = callNative(() => native.createMigration(oldHandle, targetHandle, plan.toWords()))
    this.#needsHost = this.#customs.length + this.#callbacks.length > 0
    this.decoder = this.#needsHost
      ? this.#twoStepDecoder(new Codec(target), flatOld.customs)
      : new Codec(target, this.#handle)
  }

  rewrite(bytes: Uint8Array): Buffer {
    return this.#run(bytes, 0, Exact).output
  }

  /** The first few records. */
  rewriteSome(bytes: Uint8Array, moreFollows: boolean): Converted<Buffer> {
    return this.#run(bytes, 0, moreFollows ? OpenBatch : Batch)
  }

  /** Converts every record, a chunk at a time. */
  eachChunk<Output>(bytes: Uint8Array, convert: (chunk: Buffer) => Output): Output[] {
    const outputs: Output[] = []
    for (let [start, records, length] = [0, 0, bytes.length]; start < length;) {
      checkAttached(bytes, length)
      try {
        const chunk = this.#run(bytes, start, Batch)
        outputs.push(convert(chunk.output))
        records += chunk.records
        start = chunk.end
      } catch (error) {
        throw shifted(error, records, 0)
      }
    }
    return outputs
  }

  #run(bytes: Uint8Array, start: number, mode: number): Converted<Buffer> {
    const lane = acquireLane()
    try {
      const { control, handle, slab } = lane
      const isBatch = mode === Batch || mode === OpenBatch
      control[Position] = start
      control[Mode] = mode
      // A user's function could detach the slab in the middle of the call.
      control[Slab] = isBatch || this.#needsHost ? -1 : slab.free
      if (this.#needsHost) {
        const host = { customs: this.#customs, callbacks: this.#callbacks, moreFollows: mode === OpenBatch }
        withCallbacks(host, bytes, (callback) => native.rewriteWithHost(handle, this.#handle, bytes, callback))
      } else {
        callNative(() => rewrite(handle, this.#handle, bytes))
      }
      const length = control[Length]
      if (isBatch) checkCountable(control[Records], length)
      if (length > KEPT_BYTES) lane.isOversized = true
      const output = isBatch || this.#needsHost ? takeEncoded(handle, length) : slab.take(length)
      return { output, records: control[Records], end: control[Position] }
    } finally {
      releaseLane(lane)
    }
  }

  /** A host reads from the input that it was given, so the new bytes must be a buffer before they are decoded. */
  #twoStepDecoder(codec: Codec, customs: readonly CustomSchema[]): Decoder {
    const decode = <Result>(read: () => Result): Result => {
      try {
        return read()
      } catch (error) {
        // An offset into bytes that the user never saw would only mislead.
        throw error instanceof FlinkSerdeError ? error.at({ offset: undefined }) : error
      }
    }
    return {
      handle: this.#handle,
      customs,
      deserialize: (bytes) => {
        const rewritten = this.rewrite(bytes)
        return decode(() => codec.deserialize(rewritten))
      },
      read: (input) => {
        try {
          const { output, end } = this.#run(input.bytes, input.position, Next)
          const value = decode(() => codec.deserialize(output))
          input.seek(end)
          return value
        } catch (error) {
          noteTruncation(error, input)
          throw error
        }
      },
      deserializeAll: (bytes) => {
        const values = new Gathered()
        this.eachChunk(bytes, (chunk) => values.add(decode(() => codec.deserializeAll(chunk))))
        return values.items
      },
      deserializeSome: (bytes, moreFollows) => {
        const chunk = this.rewriteSome(bytes, moreFollows)
        return { ...chunk, output: decode(() => codec.deserializeAll(chunk.output)) }
      },
    }
  }
}

/** Rust has read the old value's flags, and writes the new one's. */
function callbacksOf({ old, target, convert }: HostStep): ((input: DataInputView) => number)[] {
  const [reader, writer] = [old, target].map((schema) => new Codec({ ...unwrapped(schema), nullable: false }))
  const supply = (value: unknown): void => {
    const converted = convert(value)
    const bytes = converted === null && target.nullable ? undefined : writer.serialize(converted)
    callNative(() => native.supplyConverted(bytes))
  }
  return [
    (input) => {
      supply(reader.read(input))
      return input.position
    },
    () => {
      supply(null)
      return 0
    },
  ]
}
