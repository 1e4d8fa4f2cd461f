// Java's modified UTF-8: each UTF-16 unit on its own in one to three bytes, with U+0000 as C0 80.

import { FlinkSerdeError } from '../errors.js'

export function modifiedUtf8Length(text: string): number {
  let length = text.length
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i)
    if (unit >= 0x800) length += 2
    else if (unit >= 0x80 || unit === 0) length += 1
  }
  return length
}

/** The target must have room for `modifiedUtf8Length(text)` bytes from `start`. */
export function encodeModifiedUtf8(text: string, target: Uint8Array, start: number): void {
  let at = start
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i)
    if (unit >= 0x800) {
      target[at++] = 0xe0 | (unit >> 12)
      target[at++] = 0x80 | ((unit >> 6) & 0x3f)
      target[at++] = 0x80 | (unit & 0x3f)
    } else if (unit >= 0x80 || unit === 0) {
      target[at++] = 0xc0 | (unit >> 6)
      target[at++] = 0x80 | (unit & 0x3f)
    } else {
      target[at++] = unit
    }
  }
}

/** Like Java, this also reads what no writer produces: a bare 00, and a unit in more bytes than it needs. */
export function decodeModifiedUtf8(bytes: Buffer, start: number, end: number): string {
  let at = start
  while (at < end && bytes[at] < 0x80) at++
  if (at === end) return bytes.toString('latin1', start, end)
  // A string that is built unit by unit keeps 32 bytes for each.
  const units = Buffer.allocUnsafe(2 * (end - start))
  let length = 0
  for (at = start; at < end;) {
    let unit = bytes[at++]
    if (unit >> 5 === 0b110) {
      unit = ((unit & 0x1f) << 6) | continuation(bytes, at++, end)
    } else if (unit >> 4 === 0b1110) {
      unit = ((unit & 0x0f) << 12) | (continuation(bytes, at++, end) << 6) | continuation(bytes, at++, end)
    } else if (unit >= 0x80) {
      throw malformed('the first byte of a character', hex(unit), at - 1)
    }
    length = units.writeUInt16LE(unit, length)
  }
  return units.toString('utf16le', 0, length)
}

function continuation(bytes: Uint8Array, at: number, end: number): number {
  if (at >= end) throw malformed('the rest of a character', 'the end of the string', at)
  if (bytes[at] >> 6 !== 0b10) throw malformed('the rest of a character', hex(bytes[at]), at)
  return bytes[at] & 0x3f
}

function hex(byte: number): string {
  return `0x${byte.toString(16).padStart(2, '0')}`
}

function malformed(expected: string, found: string, offset: number): FlinkSerdeError {
  return new FlinkSerdeError(
    'MALFORMED',
    `Expected ${expected} in modified UTF-8, found ${found}. Check that writeUTF wrote these bytes.`,
    { offset },
  )
}
