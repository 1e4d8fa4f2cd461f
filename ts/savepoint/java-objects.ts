// Java-serialized objects as plain data, for the SQL types in snapshots. No class is loaded.
import { asOneCall } from '../codec/lane.js'
import type { FlinkSerdeError } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import type { DataInputView } from '../io/data-input-view.js'
import { malformed, readList, readName } from '../snapshot/frames.js'

const HEADER = 0xaced0005 | 0
const FIRST_HANDLE = 0x7e0000
const MAX_LEVELS = 300
const TAGS = {
  null: 0x70,
  reference: 0x71,
  description: 0x72,
  object: 0x73,
  string: 0x74,
  array: 0x75,
  class: 0x76,
  shortBlock: 0x77,
  endOfBlocks: 0x78,
  longBlock: 0x7a,
  enum: 0x7e,
} as const
const [HAS_WRITE_METHOD, IS_EXTERNALIZABLE] = [1, 4]
const PRIMITIVE_BYTES: Partial<Record<string, number>> = { B: 1, Z: 1, C: 2, S: 2, F: 4, J: 8, D: 8 }

/** An enum's constant and a class are their names. Of the primitives, only an int is kept. */
export type JavaValue = JavaObject | Description | string | number | null

export class JavaObject {
  readonly fields = new Map<string, JavaValue>()
  /** An array's elements, or the objects that a class wrote itself. */
  readonly items: JavaValue[] = []
}

class Description {
  flags = 0
  readonly fields: { readonly code: string; readonly name: string }[] = []
  /** Itself last. Empty until it has been read, so that no class can extend itself. */
  lineage: readonly Description[] = []

  constructor(readonly name: string) {}
}

export function readJavaObject(input: DataInputView): JavaValue {
  return asOneCall(() => new JavaReader(input).stream())
}

class JavaReader {
  readonly #handles: JavaValue[] = []
  #level = 0

  constructor(private readonly input: DataInputView) {}

  stream(): JavaValue {
    if (this.input.readInt() !== HEADER) throw this.#malformed()
    return this.#value()
  }

  #malformed(): FlinkSerdeError {
    return malformed('a Java-serialized object', 'other bytes', this.input.position)
  }

  #value(tag = this.input.readByte()): JavaValue {
    if (++this.#level > MAX_LEVELS) throw this.#malformed()
    const start = this.input.position
    const value = this.#body(tag)
    heap.count(VALUE_BYTES * (this.input.position - start))
    this.#level--
    return value
  }

  #body(tag: number): JavaValue {
    switch (tag) {
      case TAGS.null:
        return null
      case TAGS.reference:
        return this.#handles[this.input.readInt() - FIRST_HANDLE] ?? null
      case TAGS.string:
        return this.#kept(this.input.readUTF())
      case TAGS.description:
        return this.#description()
      case TAGS.class:
        return this.#kept(this.#class().name)
      case TAGS.enum: {
        this.#class()
        const handle = this.#handles.push(null) - 1
        return (this.#handles[handle] = this.#value())
      }
      case TAGS.array: {
        const [{ name }, array] = [this.#class(), this.#kept(new JavaObject())]
        readList(this.input, () => heap.append(array.items, this.#field(name.charAt(1))))
        return array
      }
      case TAGS.object:
        return this.#object()
      default:
        throw this.#malformed()
    }
  }

  #kept<Value extends JavaValue>(value: Value): Value {
    heap.append(this.#handles, value)
    return value
  }

  #class(): Description {
    const description = this.#value()
    if (description instanceof Description) return description
    throw this.#malformed()
  }

  #description(): Description {
    const { input } = this
    const description = this.#kept(new Description(input.readUTF()))
    input.readLong()
    description.flags = input.readByte()
    for (let left = input.readUnsignedShort(); left > 0; left--) {
      const [code, name] = [String.fromCharCode(input.readByte()), readName(input)]
      if (code === 'L' || code === '[') this.#value()
      description.fields.push({ code, name })
    }
    this.#blocks([])
    const parent = this.#value()
    description.lineage = [...(parent instanceof Description ? parent.lineage : []), description]
    if (description.lineage.length > MAX_LEVELS) throw this.#malformed()
    return description
  }

  #object(): JavaObject {
    const [description, object] = [this.#class(), this.#kept(new JavaObject())]
    for (const { flags, fields } of description.flags & IS_EXTERNALIZABLE ? [description] : description.lineage) {
      for (const { code, name } of fields) object.fields.set(name, this.#field(code))
      if (flags & (HAS_WRITE_METHOD | IS_EXTERNALIZABLE)) this.#blocks(object.items)
    }
    return object
  }

  #field(code: string): JavaValue {
    if (code === 'I') return this.input.readInt()
    const size = PRIMITIVE_BYTES[code]
    if (size === undefined) return this.#value()
    this.input.skipBytesToRead(size)
    return null
  }

  #blocks(items: JavaValue[]): void {
    const { input } = this
    for (let tag = input.readByte(); tag !== TAGS.endOfBlocks; tag = input.readByte()) {
      if (tag === TAGS.shortBlock) input.skipBytesToRead(input.readUnsignedByte())
      else if (tag === TAGS.longBlock) input.skipBytesToRead(input.readInt() >>> 0)
      else heap.append(items, this.#value(tag))
    }
  }
}
