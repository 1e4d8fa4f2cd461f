// The frames that Flink's snapshots share.
import { asOneCall } from '../codec/lane.js'
import { FlinkSerdeError } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import type { DataInputView } from '../io/data-input-view.js'
import { DataOutputView } from '../io/data-output-view.js'
import { MAX_NAME_UNITS } from '../types/build.js'

export const SIMPLE_VERSION = 3
export const COMPOSITE_VERSION = 3
const COMPOSITE_MAGIC = 911_108
const NESTED_MAGIC = 1_333_245
const NESTED_VERSION = 1
const MAP_MAGIC = 0x4f2_c69a_3d70n

export function malformed(expected: string, found: string, offset: number): FlinkSerdeError {
  return new FlinkSerdeError('MALFORMED', `Expected ${expected} in the snapshot, found ${found}. It is damaged.`, {
    offset,
  })
}

export function unknownVersion(className: string, version: number, input: DataInputView): FlinkSerdeError {
  const advice = 'If it is older than Flink 1.11, restore the job with Flink 1.16 and take a new savepoint.'
  const problem = `Expected a known version of ${className}, found ${version}. ${advice}`
  return new FlinkSerdeError('UNSUPPORTED', problem, { offset: input.position })
}

function expectInt(input: DataInputView, expected: number, what: string): void {
  const found = input.readInt()
  if (found !== expected) throw malformed(`${what} ${expected}`, String(found), input.position - 4)
}

/** For a name that is looked up among others. */
export function readName(input: DataInputView): string {
  const [start, name] = [input.position, input.readUTF()]
  if (name.length <= MAX_NAME_UNITS) return name
  throw malformed(`a name of at most ${MAX_NAME_UNITS} characters`, `one of ${name.length}`, start)
}

/** Each item takes a byte at least. */
export function readList<Item>(input: DataInputView, readItem: (index: number) => Item, most = Infinity): Item[] {
  const count = input.readInt()
  if (count < 0) throw malformed('a count', String(count), input.position - 4)
  if (count > most) throw malformed(`a count of at most ${most}`, String(count), input.position - 4)
  return asOneCall(() => {
    const items: Item[] = []
    for (let start = input.position; items.length < count; start = input.position) {
      const item = readItem(items.length)
      heap.append(items, item, 4 * VALUE_BYTES + 2 * (input.position - start))
    }
    return items
  })
}

export function readSimpleBody(className: string, version: number, input: DataInputView): void {
  // Version 2 held the serializer's class name.
  if (version === 2) input.readUTF()
  else if (version !== SIMPLE_VERSION) throw unknownVersion(className, version, input)
}

/** Gives the outer version. Up to version 2 there is no header, and the version is the outer one. */
export function readCompositeHeader(className: string, version: number, input: DataInputView): number {
  if (version < 1 || version > COMPOSITE_VERSION) throw unknownVersion(className, version, input)
  if (version < COMPOSITE_VERSION) return version
  expectInt(input, COMPOSITE_MAGIC, 'the magic number')
  return input.readInt()
}

export function writeCompositeHeader(output: DataOutputView, outerVersion: number): void {
  output.writeInt(COMPOSITE_MAGIC)
  output.writeInt(outerVersion)
}

export function readNested<Item>(input: DataInputView, readItem: (index: number) => Item): Item[] {
  expectInt(input, NESTED_MAGIC, 'the magic number')
  expectInt(input, NESTED_VERSION, 'the version')
  return readList(input, readItem)
}

export function writeNested<Item>(
  output: DataOutputView,
  items: readonly Item[],
  writeItem: (item: Item) => void,
): void {
  for (const number of [NESTED_MAGIC, NESTED_VERSION, items.length]) output.writeInt(number)
  for (const item of items) writeItem(item)
}

/** Flink's "optional map": each entry has a name, and may have a key and a value, each with its length. */
export function readOptionalMap<Key, Value>(
  input: DataInputView,
  readKey: (name: string) => Key,
  readValue: (name: string) => Value,
): { name: string; key: Key | undefined; value: Value | undefined }[] {
  if (input.readLong() !== MAP_MAGIC) throw malformed('the start of a map', 'other bytes', input.position - 8)
  const framed = <Part>(read: () => Part): Part | undefined => {
    if (!input.readBoolean()) return undefined
    const end = input.readInt() + input.position
    const part = read()
    if (input.position !== end) throw malformed(`an entry that ends at byte ${end}`, 'another end', input.position)
    return part
  }
  return readList(input, () => {
    const name = readName(input)
    return { name, key: framed(() => readKey(name)), value: framed(() => readValue(name)) }
  })
}

type Write = (output: DataOutputView) => void

export interface MapEntry {
  name: string
  key: Write | undefined
  value: Write
}

export function writeOptionalMap(output: DataOutputView, entries: readonly MapEntry[]): void {
  output.writeLong(MAP_MAGIC)
  output.writeInt(entries.length)
  for (const { name, key, value } of entries) {
    output.writeUTF(name)
    for (const write of [key, value]) {
      output.writeBoolean(write !== undefined)
      if (!write) continue
      const frame = new DataOutputView()
      write(frame)
      output.writeInt(frame.length)
      output.write(frame.view())
    }
  }
}
