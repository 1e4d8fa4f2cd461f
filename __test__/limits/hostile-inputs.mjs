// Small inputs that ask for vast amounts of memory, time or stack. The argument names one; the output is how it ended.
import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import {
  createMigration,
  createSorter,
  DataOutputView,
  FlinkSerdeError,
  readSnapshot,
  setLimits,
  sortBytes,
  Types,
  ValueTypes,
} from 'flink-serde'

const { INT, LIST, STRING } = Types
const int = (value) => Buffer.from(Int32Array.of(value).buffer).reverse()
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')
const repeat = (bytes, times) => Buffer.alloc(bytes.length * times, bytes)
const read = (type, ...parts) => type.createSerializer().deserialize(Buffer.concat(parts))
const nest = (levels, wrap, inner) => Array.from({ length: levels }).reduce((value) => wrap(value), inner)

const EMPTY = ValueTypes.NULL
const avro = (type) => Types.AVRO({ type: 'record', name: 'R', fields: [{ name: 'value', type }] })
const AVRO_NULLS = avro({ type: 'array', items: 'null' })
const AVRO_CHAIN = avro(['null', 'R'])
const GENERIC = Types.GENERIC()
const kryoOf = (value) => GENERIC.createSerializer().serialize(value)
/** An ArrayList of so many nulls, which Kryo 5 writes as a count alone. */
const KRYO_NULLS = kryoOf(new Array(1_000_000).fill(null))
const BLOB = Types.CUSTOM('Blob', { write() {}, read: (input) => input.readFully(input.readInt()) })

function* endless(first, filler = Buffer.alloc(1 << 16, 1)) {
  yield first
  for (;;) yield filler
}

const stream = (type, chunks) =>
  finished(Readable.from(chunks).compose(type.createSerializer().createDeserializeStream()).resume())

function cyclic(make) {
  const holder = {}
  return Object.assign(holder, make(holder))
}

function recursiveCustom() {
  const type = Types.CUSTOM('Chain', {
    write: (value, output) => serializer.write(value.next, output),
    read: (input) => (input.readByte(), serializer.read(input)),
  })
  const serializer = type.createSerializer()
  return serializer
}

const names = (count, length) => Array.from({ length: count }, (_, index) => String(index).padStart(length, 'x'))

function readEnum(count, length) {
  const output = new DataOutputView()
  // Without the count and the one constant at its end.
  output.write(Types.ENUM('E', ['A']).createSerializer().snapshotConfiguration().toBytes().subarray(0, -7))
  output.writeInt(count)
  for (const name of names(count, length)) output.writeUTF(name)
  return readSnapshot(output.toBuffer())
}

const CASES = {
  'a false count': () => read(LIST(INT), int(2 ** 31 - 1), int(1)),
  'a false string length': () => read(STRING, hex('ffffffff07 61')),
  'a false array length': () => read(Types.PRIMITIVE_ARRAY(Types.LONG), int(2 ** 31 - 1)),
  'a false big integer length': () => read(Types.BIG_INT, int(2 ** 31 - 1)),
  'a false Avro count': () => read(avro({ type: 'array', items: 'int' }), hex('ffffffff07')),
  "a false length for the user's serializer": () => read(BLOB, int(2 ** 31 - 1)),
  // Each count alone could be true.
  'false counts inside each other': () => read(nest(99, LIST, INT), repeat(int(4_000_000), 99), Buffer.alloc(16e6)),

  'a false count in an endless stream': () => stream(LIST(INT), endless(int(2 ** 31 - 1))),
  "a false length for the user's serializer in an endless stream": () => stream(BLOB, endless(int(2 ** 31 - 1))),
  'a false count in an endless sort': () =>
    createSorter(Types.TUPLE(LIST(INT), INT), { by: 1, memory: '16mb' }).addBytes(endless(int(2 ** 31 - 1))),
  'an Avro array that never ends': () => {
    setLimits({ recordBytes: '8mb' })
    return stream(avro({ type: 'array', items: 'boolean' }), endless(hex('0101')))
  },

  'a long list': () => read(LIST(Types.BYTE), int(2 ** 24 + 1), Buffer.alloc(2 ** 24 + 1)),
  'a long record': () => read(STRING, hex('8180808001'), Buffer.alloc(2 ** 28, 'a')),
  'a list of elements that take no bytes': () => read(LIST(EMPTY), int(2 ** 24)),
  'many such lists': () => read(LIST(LIST(EMPTY)), int(10_000), repeat(int(2 ** 20), 10_000)),
  'a batch of such lists': () =>
    LIST(EMPTY)
      .createSerializer()
      .deserializeAll(repeat(int(2 ** 20), 100_000)),
  'a batch of such lists, to sort': () =>
    sortBytes(Types.TUPLE(INT, LIST(EMPTY)), repeat(int(2 ** 20), 100_000), { by: 0 }),
  'a batch of such lists, to migrate': () =>
    createMigration(LIST(EMPTY), LIST(EMPTY)).rewriteAll(repeat(int(2 ** 20), 100_000)),
  'a stream of such lists': () => stream(LIST(EMPTY), [repeat(int(2 ** 20), 100_000)]),
  'many Avro arrays of nulls': () => read(LIST(AVRO_NULLS), int(100_000), repeat(hex('ffff03 00'), 100_000)),
  'Avro records of many null fields': () => {
    const fields = Array.from({ length: 400 }, (_, index) => ({ name: `f${index}`, type: 'null' }))
    return read(avro({ type: 'array', items: { type: 'record', name: 'Nulls', fields } }), hex('a0c21e 00'))
  },
  'many Kryo lists of nulls': () => read(LIST(GENERIC), int(10_000), repeat(KRYO_NULLS, 10_000)),
  'a Kryo string that is referred to again and again': () => {
    setLimits({ expandedBytes: '32mb' })
    // 65,536 strings, of which the first has as many characters, and the others refer to it.
    const list = [hex('01 00'), Buffer.from('java.util.ArrayLis\xf4', 'latin1'), hex('01 c18008 03 00 01 c18008')]
    return read(GENERIC, ...list, Buffer.alloc(65_536, 'x'), Buffer.alloc(65_535, 3))
  },

  'a deep Avro value': () => read(AVRO_CHAIN, repeat(int(1), 1_000_000)),
  'deep JSON': () => GENERIC.createSerializer().parse('['.repeat(1_000_000)),
  'a deep value for Kryo': () => kryoOf(nest(1_000_000, (value) => [value], 1)),
  'a cycle for Avro': () => {
    // At the default, the interpreter may meet the end of the stack first.
    setLimits({ depth: 400 })
    return AVRO_CHAIN.createSerializer().serialize(cyclic((value) => ({ value })))
  },
  "a cycle for the user's serializer": () => recursiveCustom().serialize(cyclic((next) => ({ next }))),
  "deep bytes for the user's serializer": () => recursiveCustom().deserialize(Buffer.alloc(1_000_000)),
  'a deep type': () => nest(1_000_000, LIST, INT),
  'a type of many shared parts': () => nest(60, (type) => Types.TUPLE(type, type), INT),

  'an enum of millions of constants': () => readEnum(3_000_000, 8),
  'an enum of long constants': () => readEnum(4000, 16_384),
  'long names in a type as JSON': () => Types.fromJSON(`{${names(4000, 16_384).map((name) => `"${name}":1`)}}`),
  'long names in an Avro schema': () => avro({ type: 'enum', name: 'E', symbols: names(4000, 16_384) }),

  'a value that repeats a long string': () => {
    setLimits({ recordBytes: '16mb' })
    return LIST(STRING)
      .createSerializer()
      .serialize(new Array(1_000_000).fill('x'.repeat(1 << 20)))
  },
  'a value that repeats a long list': () =>
    LIST(LIST(INT))
      .createSerializer()
      .serialize(new Array(1_000_000).fill(new Array(1_000_000).fill(1))),
  'an endless batch': () => STRING.createSerializer().serializeAll(endless('', 'x'.repeat(1000))),
  'a number of millions of digits, to JSON': () => Types.BIG_INT.createSerializer().stringify(1n << 80_000_000n),
  'a number of millions of digits, from JSON': () => Types.BIG_INT.createSerializer().parse('9'.repeat(20_000_000)),
}

try {
  await CASES[process.argv[2]]()
  console.log('accepted')
} catch (error) {
  if (!(error instanceof FlinkSerdeError)) throw error
  const limit = /raise the limit (\w+)/.exec(error.message)?.[1] ?? error.code
  console.log(STRING.createSerializer().copy(limit))
}
