// Java-serialized values. Rust reads and writes the streams; crates/core/src/wire/java.rs has the boxed classes in the
// same order.
import { isBytes, isObject } from '../arguments.js'
import { heap } from '../heap.js'
import type { JavaValue } from '../types/state-types.js'
import type { Lane } from './lane.js'
import type { Leaf } from './leaves.js'
import { primitiveArrayLeaf } from './primitive-arrays.js'
import type { ScalarSchemaKind } from './schema.js'

/** The first three are plain values, as JavaScript's type says which class they are. */
const BOXED = [
  ['java.lang.Boolean', 'boolean'],
  ['java.lang.Integer', 'int'],
  ['java.lang.Long', 'long'],
  ['java.lang.Byte', 'byte'],
  ['java.lang.Short', 'short'],
  ['java.lang.Float', 'float'],
  ['java.lang.Double', 'double'],
  ['java.lang.Character', 'char'],
] as const
const PLAIN_TYPES = ['boolean', 'number', 'bigint']
const STRING = BOXED.length
const OPAQUE = STRING + 1

const bytesLeaf = primitiveArrayLeaf('byte') as Leaf<Uint8Array>

function putBlob(lane: Lane, bytes: Uint8Array): void {
  lane.putInt(bytes.length)
  lane.putBytes(bytes)
}

function takeBlob(lane: Lane): Buffer {
  const length = lane.takeInt()
  const start = lane.takeBytes(length)
  return lane.bytes.subarray(start, start + length)
}

/** The index into `BOXED`, or -1, and the bare value. */
function unbox(value: unknown): [number, unknown] {
  if (!isObject(value)) return [PLAIN_TYPES.indexOf(typeof value), value]
  return [BOXED.findIndex(([className]) => className === value.className), value.value]
}

function isOpaque(value: unknown): value is { bytes: Uint8Array } {
  return isObject(value) && isBytes(value.bytes)
}

export function javaLeaf(scalarLeaf: (kind: ScalarSchemaKind) => Leaf): Leaf<JavaValue> {
  return {
    expected: 'a string, boolean, int or bigint, or an object with a className and a boxed value or bytes',
    accepts(value) {
      const [index, bare] = unbox(value)
      return typeof value === 'string' || isOpaque(value) || (index >= 0 && scalarLeaf(BOXED[index][1]).accepts(bare))
    },
    stage(lane, value) {
      if (typeof value === 'string') {
        lane.putInt(STRING)
        putBlob(lane, Buffer.from(value, 'utf16le'))
      } else if (isOpaque(value)) {
        // The class name is in the bytes.
        lane.putInt(OPAQUE)
        lane.putInt(0)
        putBlob(lane, value.bytes)
      } else {
        const [index, bare] = unbox(value)
        lane.putInt(index)
        scalarLeaf(BOXED[index][1]).stage(lane, bare)
      }
    },
    build(lane) {
      const form = lane.takeInt()
      if (form >= STRING) {
        const units = takeBlob(lane)
        heap.reserve(units.length)
        const text = units.toString('utf16le')
        return form === STRING ? text : { className: text, bytes: bytesLeaf.build(lane) }
      }
      const [className, kind] = BOXED[form]
      const value = scalarLeaf(kind).build(lane)
      return (form < PLAIN_TYPES.length ? value : { className, value }) as JavaValue
    },
  }
}
