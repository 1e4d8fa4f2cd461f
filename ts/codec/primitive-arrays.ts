import { tooLong } from '../allocate.js'
import { checkNotGone } from '../arguments.js'
import type { PrimitiveKind } from '../types/descriptor.js'
import type { Leaf } from './leaves.js'

type TypedArray = NodeJS.TypedArray

interface TypedArrayClass {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): TypedArray
  readonly BYTES_PER_ELEMENT: number
  readonly name: string
}

const CLASSES: Record<PrimitiveKind, TypedArrayClass> = {
  boolean: Uint8Array,
  byte: Uint8Array,
  short: Int16Array,
  char: Uint16Array,
  int: Int32Array,
  long: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
}

export function primitiveArrayLeaf(primitive: PrimitiveKind): Leaf<TypedArray> {
  const Class = CLASSES[primitive]
  const names = primitive === 'byte' ? [Class.name, Int8Array.name] : [Class.name]
  return {
    expected: `a typed array: ${names.join(' or ')}`,
    // Unlike `instanceof`, the tag also knows the arrays of another realm.
    accepts: (value) => ArrayBuffer.isView(value) && names.includes((value as TypedArray)[Symbol.toStringTag]),
    stage(lane, value) {
      // Read once, since another thread may grow the array.
      const { length } = value
      lane.putInt(length)
      if (length === 0) checkNotGone(value, 'INVALID_VALUE')
      else lane.putBytes(new Uint8Array(value.buffer, value.byteOffset, length * Class.BYTES_PER_ELEMENT))
    },
    build(lane) {
      const count = lane.takeInt()
      const bytes = count * Class.BYTES_PER_ELEMENT
      try {
        return new Class(lane.ints.buffer as ArrayBuffer, lane.takeBytes(bytes), count).slice()
      } catch (error) {
        throw tooLong(bytes, error)
      }
    },
  }
}
