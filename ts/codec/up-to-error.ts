// Rust stops a chunk before damage, but a chunk can also fail as a whole: keys merge, a constructor throws, or its records
// pass a limit together. A stream still gives the records before that one.
import { FlinkSerdeError, shifted } from '../errors.js'
import { DataInputView } from '../io/data-input-view.js'
import type { Convert } from './assembler.js'
import type { Decoder } from './codec.js'
import { asOneCall } from './lane.js'

/** As in crates/core/src/staging/decode.rs. */
const CHUNK_BYTES = 16 << 10

export function decodingUpToError(decoder: Decoder): Convert<unknown[]> {
  let pending: { error: unknown } | undefined
  return (bytes, moreFollows) => {
    if (pending) throw pending.error
    try {
      return decoder.deserializeSome(bytes, moreFollows)
    } catch (error) {
      // A limit that records pass together would not stop them when they are read alone.
      const isLimit = error instanceof FlinkSerdeError && error.code === 'LIMIT_EXCEEDED'
      const input = new DataInputView(bytes)
      const output = readEach(decoder, input, isLimit ? (error.record ?? 0) : Infinity)
      if (output.length === 0) throw error
      if (isLimit) pending = { error: shifted(error, -output.length, -input.position) }
      return { output, records: output.length, end: input.position }
    }
  }
}

/** Up to the first that fails. */
function readEach(decoder: Decoder, input: DataInputView, most: number): unknown[] {
  const output: unknown[] = []
  try {
    asOneCall(() => {
      while (output.length < most && input.position < CHUNK_BYTES) {
        const start = input.position
        const value = decoder.read(input)
        // A batch refuses a record that takes no bytes.
        if (input.position === start) return
        output.push(value)
      }
    })
  } catch {
    // The next chunk starts with that record, and fails with its error.
  }
  return output
}
