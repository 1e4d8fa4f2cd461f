import { constants } from 'node:buffer'
import { FlinkSerdeError } from '../errors.js'

/** A Buffer that is known not to be shared, which `fetch` asks for, in a spelling that every TypeScript has. */
export type OwnBuffer = ReturnType<typeof Buffer.alloc>

function tooLong(length: number, cause?: unknown): FlinkSerdeError {
  const problem = `Expected a result that fits a Buffer, found one of ${length} bytes. Use a stream, or smaller pieces.`
  return new FlinkSerdeError('OUT_OF_MEMORY', problem, { cause })
}

/** For a result that is still growing. */
export function checkBufferLength(length: number): number {
  if (length <= constants.MAX_LENGTH) return length
  throw tooLong(length)
}

/** A buffer of its own, with unknown content. */
export function allocate(length: number): OwnBuffer {
  try {
    return Buffer.allocUnsafeSlow(length)
  } catch (cause) {
    throw tooLong(length, cause)
  }
}

/** Gives a single chunk as it is. */
export function concat(chunks: readonly Buffer[]): Buffer {
  if (chunks.length === 1) return chunks[0]
  const whole = allocate(chunks.reduce((sum, chunk) => sum + chunk.length, 0))
  let position = 0
  for (const chunk of chunks) {
    whole.set(chunk, position)
    position += chunk.length
  }
  return whole
}

/** The chunks, with `prefix` in front of each. */
export function eachAfter(prefix: Uint8Array, chunks: readonly Uint8Array[]): Buffer {
  const whole = allocate(chunks.reduce((sum, chunk) => sum + prefix.length + chunk.length, 0))
  let position = 0
  for (const chunk of chunks) {
    whole.set(prefix, position)
    whole.set(chunk, position + prefix.length)
    position += prefix.length + chunk.length
  }
  return whole
}
