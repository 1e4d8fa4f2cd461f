import { constants } from 'node:buffer'
import { FlinkSerdeError } from './errors.js'

/** A Buffer that is known not to be shared, which `fetch` asks for, in a spelling that every TypeScript has. */
export type OwnBuffer = ReturnType<typeof Buffer.alloc>

export function tooLong(length: number, cause?: unknown): FlinkSerdeError {
  const problem = `Expected a result that fits a Buffer and the free memory, found one of ${length} bytes.`
  return new FlinkSerdeError('OUT_OF_MEMORY', `${problem} Use a stream, or smaller pieces.`, { cause })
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

/** Faster if it is small, and then a part of Node's pool. */
export function allocatePooled(length: number): Buffer {
  return length < Buffer.poolSize ? Buffer.allocUnsafe(length) : allocate(length)
}

/** Gives a single chunk as it is. */
export function concat(chunks: readonly Buffer[]): Buffer {
  return chunks.length === 1 ? chunks[0] : joined(chunks)
}

/** `Buffer.concat`, with our error if there is no memory. */
export function joined(chunks: readonly Uint8Array[]): Buffer {
  try {
    return Buffer.concat(chunks)
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    throw tooLong(
      chunks.reduce((sum, chunk) => sum + chunk.length, 0),
      error,
    )
  }
}

/** The chunks, with `prefix` in front of each. */
export function eachAfter(prefix: Uint8Array, chunks: readonly Uint8Array[]): Buffer {
  const whole = allocatePooled(chunks.reduce((sum, chunk) => sum + prefix.length + chunk.length, 0))
  let position = 0
  for (const chunk of chunks) {
    whole.set(prefix, position)
    whole.set(chunk, position + prefix.length)
    position += prefix.length + chunk.length
  }
  return whole
}
