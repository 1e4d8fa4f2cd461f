// Node frees a native value only when the event loop turns, so a loop that made a serializer for every record would
// grow without end. Schemas and plans never change, and so equal ones can be one.
import { callNative, native } from '../native.js'

const MAX_KEPT = 256
/** Making a larger one takes so long that no loop would. */
const MAX_KEPT_WORDS = 1 << 20

/** Wraps a native constructor, which is then called only for words that it has not been given lately. */
export function sharingHandles<Handle>(create: (words: Uint32Array) => Handle): (words: Uint32Array) => Handle {
  const kept = new Map<string, Handle>()
  return (words) => {
    if (words.length > MAX_KEPT_WORDS) return callNative(() => create(words))
    const key = Buffer.from(words.buffer, words.byteOffset, words.byteLength).toString('latin1')
    const handle = kept.get(key) ?? callNative(() => create(words))
    // A Map keeps the order of insertion, so its first key is the one used longest ago.
    kept.delete(key)
    kept.set(key, handle)
    if (kept.size > MAX_KEPT) kept.delete(kept.keys().next().value as string)
    return handle
  }
}

export const schemaHandleOf = sharingHandles((words) => native.createSchema(words))
