// Runs users' serializers: while staging a value, and when Rust hands over in the middle of a read.
import { trueLength } from '../arguments.js'
import { FlinkSerdeError, joinPath, messageOf } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import { DataInputView } from '../io/data-input-view.js'
import { DataOutputView } from '../io/data-output-view.js'
import { explainOverflow, stackOverflow } from '../limits.js'
import { fromNative, type HostCallback, native } from '../native.js'
import type { Leaf } from './leaves.js'
import type { CustomSchema, Schema } from './schema.js'

export function customLeaf(schema: CustomSchema): Leaf {
  return {
    expected: `a value for ${schema.name}`,
    accepts: (value) => value !== undefined,
    stage(lane, value) {
      const output = new DataOutputView(64)
      try {
        // eslint-disable-next-line @typescript-eslint/no-confusing-void-expression -- it may be async by mistake
        checkSynchronous(schema.serializer.write(value, output), 'write')
        checkLength(schema, output.length, 'wrote')
      } catch (error) {
        throw failure(schema, error)
      }
      lane.putInt(output.length)
      lane.putBytes(output.view())
    },
    build(lane) {
      const value = lane.customValues[lane.customIndex]
      lane.customValues[lane.customIndex++] = undefined
      return value
    },
  }
}

function checkSynchronous(result: unknown, method: string): void {
  if (!(result instanceof Promise)) return
  result.catch(() => undefined)
  throw new Error(`${method} returned a promise, and must be synchronous`)
}

function checkLength({ length }: CustomSchema, found: number, verb: string): void {
  if (length >= 0 && found !== length) throw new Error(`its length is ${length}, and it ${verb} ${found} bytes`)
}

/** Our own errors, from a data view or an inner serializer, say enough and keep their code. */
function failure({ name }: CustomSchema, thrown: unknown): FlinkSerdeError {
  const cause = explainOverflow(thrown)
  if (cause instanceof FlinkSerdeError) return cause.record === undefined ? cause : cause.at({ record: undefined })
  return new FlinkSerdeError('CUSTOM_SERIALIZER', `The serializer of ${name} failed: ${messageOf(cause)}`, { cause })
}

/** How many custom serializers are reading, one inside the other. */
let depth = 0
const SHALLOW = 8
const STACK_PROBE = new Array<undefined>(4096).fill(undefined)

/** V8 can crash if the stack overflows just as native code calls back, so deep recursion overflows here first. */
function requireStack(): void {
  if (depth > SHALLOW) Reflect.apply(Function.prototype, undefined, STACK_PROBE)
}

type Offers = ReadonlyMap<Schema, object>

let pendingOffers: Offers | undefined

/** Gives objects to reuse to the custom serializers of the read that starts next, and to none that those start. */
export function withOffers<Result>(offers: Offers, read: () => Result): Result {
  pendingOffers = offers
  try {
    return read()
  } finally {
    pendingOffers = undefined
  }
}

/** Serves one native call that reads `bytes`. */
export class CustomHost {
  /** What the serializers have read, in order. */
  readonly values: unknown[] = []
  /** If one ran out of input: how long the input must be for another try, and how much it had been given. */
  shortfall: { wanted: number; available: number } | undefined
  readonly #input: DataInputView
  readonly #length: number
  readonly #offers = pendingOffers
  #failure: FlinkSerdeError | undefined

  constructor(
    private readonly customs: readonly CustomSchema[],
    bytes: Uint8Array,
    private readonly options: { keepsValues?: boolean; moreFollows?: boolean } = {},
  ) {
    pendingOffers = undefined
    requireStack()
    this.#input = new DataInputView(bytes)
    this.#length = trueLength(bytes)
  }

  readonly callback: HostCallback = (id, position) => {
    const [schema, input] = [this.customs[id], this.#input]
    input.seek(position)
    input.wanted = 0
    depth++
    try {
      const serializer: { read(input: DataInputView, reuse?: object): unknown } = schema.serializer
      const value = serializer.read(input, this.#offers?.get(schema))
      if (value === undefined) throw new Error('read returned undefined')
      checkSynchronous(value, 'read')
      // Rust holds a pointer into the input, and must not go on if that is gone.
      if (trueLength(input.bytes) < this.#length) throw new Error('the input was detached or shrunk while it was read')
      if (this.options.moreFollows && input.wanted > this.#length) return this.#ranOut(position)
      checkLength(schema, input.position - position, 'read')
      // What a user's value takes is not known, so this guesses from its bytes.
      if (this.options.keepsValues) heap.append(this.values, value, VALUE_BYTES + 32 * (input.position - position))
      return input.position
    } catch (error) {
      if (input.wanted > this.#length && (this.options.moreFollows || isTruncation(error)))
        return this.#ranOut(position)
      // A failed read consumes nothing, so an offset behind the view is one into a buffer of the serializer's own.
      const cause = failure(schema, error)
      this.#failure = (cause.offset ?? Infinity) < input.position ? cause.at({ offset: undefined }) : cause
      return native.HostFailure.Threw
    } finally {
      depth--
    }
  }

  /** Turns what the native call threw into our error. Rust knows the place, and this knows the cause. */
  explain(thrown: unknown): unknown {
    const error = fromNative(thrown)
    if (!(error instanceof FlinkSerdeError) || error.code !== 'CUSTOM_SERIALIZER') return error
    // The callback notes every failure that it has the stack to note.
    const cause = this.#failure ?? stackOverflow()
    return cause.at({
      path: joinPath(error.path ?? '', cause.path),
      record: error.record,
      offset: cause.offset ?? error.offset,
    })
  }

  #ranOut(position: number): number {
    this.shortfall = { wanted: this.#input.wanted, available: this.#length - position }
    return native.HostFailure.RanOut
  }
}

function isTruncation(error: unknown): boolean {
  return error instanceof FlinkSerdeError && error.code === 'TRUNCATED'
}

/** Makes a native call that reads `bytes` and needs no values, with a host if the schema has custom serializers. */
export function withHost<Result>(
  customs: readonly CustomSchema[],
  bytes: Uint8Array,
  moreFollows: boolean,
  call: (host: HostCallback | undefined) => Result,
): Result {
  const host = customs.length > 0 ? new CustomHost(customs, bytes, { moreFollows }) : undefined
  try {
    return call(host?.callback)
  } catch (error) {
    throw host ? host.explain(error) : fromNative(error)
  }
}
