// Checks of what callers pass, for those who have no compiler to do it.
import { isSharedArrayBuffer, isUint8Array } from 'node:util/types'
import { joined } from './allocate.js'
import { describeValue, type ErrorCode, FlinkSerdeError } from './errors.js'

export function invalidArgument(expected: string, found: unknown, advice = ''): FlinkSerdeError {
  return new FlinkSerdeError(
    'INVALID_ARGUMENT',
    `Expected ${expected}, found ${describeValue(found)}. ${advice}`.trim(),
  )
}

/** The first two tests cost nothing; the third is for arrays of another realm, as in some test runners. */
export function isBytes(value: unknown): value is Uint8Array {
  return (ArrayBuffer.isView(value) && value instanceof Uint8Array) || isUint8Array(value)
}

export function checkBytes(value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw invalidArgument('a Buffer or Uint8Array', value)
  if (value.length === 0) checkNotGone(value, 'INVALID_ARGUMENT')
}

/** An array whose memory was transferred, or shrunk to before it, looks empty. Only its methods tell. */
export function checkNotGone(array: NodeJS.TypedArray, code: ErrorCode): void {
  try {
    array.at(0)
  } catch {
    throw new FlinkSerdeError(code, 'Expected an array that has its memory, found one that was transferred or shrunk.')
  }
}

/** Rust checks bytes and then trusts them, so it gets a copy of those that another thread could change in between. */
export function unshared(bytes: Uint8Array): Uint8Array {
  const { buffer } = bytes
  return buffer instanceof ArrayBuffer || !isSharedArrayBuffer(buffer) ? bytes : joined([bytes])
}

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with the array
const ownLength = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), 'length')
  ?.get as () => number

/** The length that Rust sees. A subclass or a property may claim another. */
export function trueLength(bytes: Uint8Array): number {
  return ownLength.call(bytes)
}

/** For work that goes by the length in JavaScript too. */
export function checkWholeBytes(value: unknown): asserts value is Uint8Array {
  checkBytes(value)
  if (value.length !== trueLength(value))
    throw invalidArgument(`an array whose length is that of its ${trueLength(value)} bytes`, value.length)
}

/** Checks bytes, and gives ones that Rust may read in place. Single records skip this: Rust copies a shared one. */
export function inputOf(value: unknown): Uint8Array {
  checkWholeBytes(value)
  return unshared(value)
}

/** An input that was transferred or shrunk in the middle of the work would otherwise look as if it had ended. */
export function checkAttached(bytes: Uint8Array, length: number): void {
  if (trueLength(bytes) < length)
    throw invalidArgument(`the input to keep its ${length} bytes while it is read`, trueLength(bytes))
}

export function checkInteger(value: unknown, what: string, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value
  throw invalidArgument(`${what} to be an integer from ${min} to ${max}`, value)
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkOptions(options: unknown, known: readonly string[], code: ErrorCode = 'INVALID_ARGUMENT'): void {
  const isPlain = isObject(options) && !Array.isArray(options)
  const unknown = isPlain ? Object.keys(options).find((name) => !known.includes(name)) : undefined
  if (isPlain && unknown === undefined) return
  const found = unknown === undefined ? describeValue(options) : JSON.stringify(unknown)
  throw new FlinkSerdeError(code, `Expected an object with any of ${known.join(', ')}, found ${found}.`)
}
