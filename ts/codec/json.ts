// The JSON form of values. Rust converts between it and wire bytes.
import { isAscii } from 'node:buffer'
import { FlinkSerdeError } from '../errors.js'
import { HeapWatch } from '../heap.js'
import { callNative, type Converted, native } from '../native.js'
import type { Codec } from './codec.js'
import { withHost } from './custom.js'

export function wireToJsonLines(codec: Codec, bytes: Uint8Array, moreFollows: boolean): Converted<Buffer> {
  return withHost(codec.customs, bytes, moreFollows, (host) =>
    native.wireToJsonLines(codec.handle, bytes, moreFollows, host),
  )
}

export function stringify(codec: Codec, value: unknown): string {
  const bytes = codec.serialize(value)
  const text = withHost(codec.customs, bytes, false, (host) => native.wireToJson(codec.handle, bytes, host))
  if (typeof text === 'string') return text
  new HeapWatch().reserve(isAscii(text) ? text.length : 2 * text.length)
  return text.toString()
}

export function parse(codec: Codec, text: string): unknown {
  // UTF-8 has no form for a lone surrogate, and JSON has.
  const escaped = text.replace(/\p{Surrogate}/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16)}`)
  try {
    return readBack(
      codec,
      callNative(() => native.jsonToWire(codec.handle, Buffer.from(escaped))),
    )
  } catch (error) {
    throw error instanceof FlinkSerdeError ? error.at({ record: undefined }) : error
  }
}

/** An offset into bytes that the user never saw would only mislead. */
export function readBack(codec: Codec, bytes: Buffer): unknown {
  try {
    return codec.deserialize(bytes)
  } catch (error) {
    throw error instanceof FlinkSerdeError ? error.at({ offset: undefined }) : error
  }
}
