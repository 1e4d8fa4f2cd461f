// The adjustable limits. Rust holds them, so that every thread of the process has the same.
import { checkInteger, checkOptions } from './arguments.js'
import { FlinkSerdeError } from './errors.js'
import { MAX_ARRAY_LENGTH } from './heap.js'
import { callNative, native } from './native.js'
import { type MemorySize, parseSize } from './size.js'

/** What input may ask of this process. docs/limits.md has the defaults. */
export interface Limits {
  /** The bytes of one record, or of the JSON text that the command reads for one. */
  readonly recordBytes: number
  /** How many levels a Kryo, Avro or Java-serialized value may have. */
  readonly depth: number
  /** The elements of one list, set, map or array of objects. */
  readonly collectionLength: number
  /** The elements that take no bytes, in one record or batch. */
  readonly zeroByteElements: number
  /** The bytes of a savepoint's state that are held at once, and those that Kryo's references stand for. */
  readonly expandedBytes: number
}

/** Each limit's ceiling, in the order of crates/core/src/limits.rs. */
const CEILINGS: Limits = {
  // Java holds a record in one array.
  recordBytes: 2 ** 31,
  // Values are walked recursively, and a thread's stack may be as small as 2 MB.
  depth: 2000,
  collectionLength: MAX_ARRAY_LENGTH,
  zeroByteElements: MAX_ARRAY_LENGTH,
  expandedBytes: 2 ** 31,
}
const NAMES = Object.keys(CEILINGS) as (keyof Limits)[]

/** The limits that hold now. */
export function getLimits(): Limits {
  return Object.fromEntries(NAMES.map((name, index) => [name, native.getLimit(index)])) as unknown as Limits
}

/** Changes the given limits for the whole process, its workers included. Bytes may be given as `'64mb'`. */
export function setLimits(limits: {
  readonly recordBytes?: MemorySize | undefined
  readonly depth?: number | undefined
  readonly collectionLength?: number | undefined
  readonly zeroByteElements?: number | undefined
  readonly expandedBytes?: MemorySize | undefined
}): void {
  checkOptions(limits, NAMES)
  const values = NAMES.map((name) => {
    const given = limits[name]
    if (given === undefined) return undefined
    return checkInteger(
      name.endsWith('Bytes') ? parseSize(given, name) : given,
      name,
      name === 'zeroByteElements' ? 0 : 1,
      CEILINGS[name],
    )
  })
  values.forEach((value, index) => {
    if (value !== undefined) native.setLimit(index, value)
  })
}

/** @internal */
export function checkLimit(name: keyof Limits, found: number): void {
  callNative(() => native.checkLimit(NAMES.indexOf(name), found))
}

/** Shallower values cannot harm the stack, and are spared the native call. */
const SHALLOW = 32

/**
 * For staging. Rust has the exact check, but comes too late for JavaScript's stack.
 * @internal
 */
export function checkDepth(depth: number): void {
  if (depth > SHALLOW) checkLimit('depth', depth)
}

/**
 * A value within the limit can still be too deep for what the caller has left of the stack.
 * @internal
 */
export function explainOverflow(error: unknown): unknown {
  return error instanceof RangeError && error.message.includes('call stack') ? stackOverflow(error) : error
}

/** @internal */
export function stackOverflow(cause?: unknown): FlinkSerdeError {
  const problem = "Expected a value that fits JavaScript's stack, found a deeper one."
  const advice = "Check that it does not contain itself, or raise Node's --stack-size."
  return new FlinkSerdeError('LIMIT_EXCEEDED', `${problem} ${advice}`, { path: '', cause })
}
