import { isDate } from 'node:util/types'

/** What went wrong. The codes are stable, and docs/errors.md explains each. */
export type ErrorCode =
  | 'INVALID_TYPE'
  | 'INVALID_CONFIG'
  | 'INVALID_ARGUMENT'
  | 'INVALID_STATE'
  | 'INVALID_KEY'
  | 'INVALID_VALUE'
  | 'INVALID_JSON'
  | 'UNEXPECTED_NULL'
  | 'UNKNOWN_SUBCLASS'
  | 'UNKNOWN_CLASS'
  | 'UNKNOWN_SNAPSHOT'
  | 'INCOMPATIBLE'
  | 'TRUNCATED'
  | 'TRAILING_BYTES'
  | 'MALFORMED'
  | 'UNREPRESENTABLE'
  | 'LIMIT_EXCEEDED'
  | 'CUSTOM_SERIALIZER'
  | 'UNSUPPORTED'
  | 'OUT_OF_MEMORY'
  | 'IO'
  | 'DAMAGED_SPILL'
  | 'ABORTED'
  | 'NATIVE_UNAVAILABLE'
  | 'INTERNAL'

/** Where an error is, as its properties of the same names say, and what caused it. */
export interface ErrorDetails {
  path?: string | undefined
  record?: number | undefined
  offset?: number | undefined
  cause?: unknown
}

/** Every error that this package throws. */
export class FlinkSerdeError extends Error {
  readonly code: ErrorCode
  /** The field, such as `readings[2].value`; empty for the record itself. */
  readonly path: string | undefined
  /** The zero-based index of the record in a batch or stream. */
  readonly record: number | undefined
  /** The byte offset in the input. */
  readonly offset: number | undefined
  readonly #problem: string

  constructor(code: ErrorCode, problem: string, details: ErrorDetails = {}) {
    super(placeOf(details) + problem, details.cause === undefined ? undefined : { cause: details.cause })
    this.code = code
    this.path = details.path
    this.record = details.record
    this.offset = details.offset
    this.#problem = problem
  }

  /**
   * The same error at another place, for callers that know more of the whole than the thrower did.
   * @internal
   */
  at(details: ErrorDetails): FlinkSerdeError {
    const { path, record, offset, cause } = this
    return new FlinkSerdeError(this.code, this.#problem, { path, record, offset, cause, ...details })
  }
}
FlinkSerdeError.prototype.name = 'FlinkSerdeError'

/** Several problems, a line each. Any other error is one line, whatever the names in it hold. */
export class ProblemList extends FlinkSerdeError {
  constructor(
    code: ErrorCode,
    readonly lines: readonly string[],
  ) {
    super(code, lines.join('\n'))
  }
}

const SHOWN_PATH_UNITS = 200

/** The path into a recursive value can have thousands of steps. */
function abridged(path: string): string {
  const half = SHOWN_PATH_UNITS / 2
  return path.length > SHOWN_PATH_UNITS ? `${path.slice(0, half)}…${path.slice(-half)}` : path
}

function placeOf({ path, record, offset }: ErrorDetails): string {
  const parts: string[] = []
  if (record !== undefined) parts.push(`record ${record}`)
  if (path) parts.push(`field ${abridged(path)}`)
  if (offset !== undefined) parts.push(`byte ${offset}`)
  return parts.length === 0 ? '' : `At ${parts.join(', ')}: `
}

/** Moves an error from a piece of the input to its place in the whole. Other errors pass through. */
export function shifted(error: unknown, records: number, bytes: number): unknown {
  if (!(error instanceof FlinkSerdeError)) return error
  return error.at({
    record: (error.record ?? 0) + records,
    offset: error.offset === undefined ? undefined : error.offset + bytes,
  })
}

export function joinPath(outer: string, inner: string | undefined): string {
  if (!inner) return outer
  return outer === '' || inner.startsWith('[') ? outer + inner : `${outer}.${inner}`
}

/** Names a value for the "found" half of a message, briefly and without running any of its code. */
export function describeValue(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`
    case 'number':
      return Object.is(value, -0) ? '-0' : String(value)
    case 'bigint':
      return BigInt.asIntN(256, value) === value ? `${value}n` : 'a very large bigint'
    case 'boolean':
    case 'undefined':
      return String(value)
    case 'object':
      return value === null ? 'null' : describeObject(value)
    default:
      return `a ${typeof value}`
  }
}

function describeObject(value: object): string {
  if (Array.isArray(value)) return `an array of length ${value.length}`
  if (isDate(value) && Number.isNaN(Date.prototype.getTime.call(value))) return 'an invalid Date'
  const prototype = Object.getPrototypeOf(value) as { constructor?: { name?: unknown } } | null
  const name = prototype?.constructor?.name
  return typeof name === 'string' && name !== 'Object' && name !== '' ? `an instance of ${name}` : 'an object'
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : describeValue(error)
}

/** Puts a field name or an `[index]` in front of an error's path, as it leaves a container. */
export function within(error: unknown, step: string): unknown {
  return error instanceof FlinkSerdeError ? error.at({ path: joinPath(step, error.path) }) : error
}
