// Valid input whose values are too much for a heap of about 100 MB. The first argument names one, and the second is a
// savepoint. The output is how it ended, and whether there is room again afterwards.
import { Readable } from 'node:stream'
import {
  createMigration,
  createSorter,
  createStateBackend,
  FlinkSerdeError,
  ListStateDescriptor,
  openSavepoint,
  Types,
  ValueStateDescriptor,
  WritableTypes,
} from 'flink-serde'

const { BYTE, DOUBLE, INT, LIST, MAP, STRING, TUPLE } = Types
const int = (value) => Buffer.from(Int32Array.of(value).buffer).reverse()
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')
const repeat = (bytes, times) => Buffer.alloc(bytes.length * times, bytes)
const read = (type, ...parts) => type.createSerializer().deserialize(Buffer.concat(parts))
const readAll = (type, ...parts) => type.createSerializer().deserializeAll(Buffer.concat(parts))
const listOf = (element, bytes, times) => read(LIST(element), int(times), repeat(bytes, times))
const nest = (levels, wrap, inner) => Array.from({ length: levels }).reduce((value) => wrap(value), inner)
const avro = (type) => Types.AVRO({ type: 'record', name: 'R', fields: [{ name: 'value', type }] })

function varint(value) {
  const bytes = []
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80)
  return Buffer.from([...bytes, value])
}

/** Each has `width` bytes, with its index as an int `at` that offset. */
function counting(count, width, at) {
  const bytes = Buffer.alloc(count * width)
  for (let index = 0; index < count; index++) bytes.writeInt32BE(index, index * width + at)
  return bytes
}

const MAPS = MAP(INT, INT)
const MILLIONS = 3_000_000
const BIG = 120 << 20
const ONE_AND_A_HALF = hex('3ff8000000000000')
const GENERIC = Types.GENERIC()
const BLOB = Types.CUSTOM('Blob', { write() {}, read: (input) => ({ tags: new Set([input.readByte()]) }) })
const path = process.argv[3]

/** Kryo's list of 65 such elements, made a million long. Each after the first takes the same bytes. */
function kryoList(makeElement) {
  const [shorter, longer] = [64, 65].map((length) =>
    GENERIC.createSerializer().serialize(Array.from({ length }, makeElement)),
  )
  const countAt = longer.findIndex((byte, index) => byte !== shorter[index])
  const [count, element] = [1_000_000, longer.subarray(shorter.length)]
  const header = [longer.subarray(0, countAt), Buffer.of(0xc0 | ((count + 1) & 0x3f)), varint((count + 1) >> 6)]
  return read(GENERIC, ...header, longer.subarray(countAt + 2), repeat(element, count - 65))
}

/** Records that each hold two of the one below, so that one without any array has thousands of parts. */
function avroTree(levels) {
  if (levels === 0) return { type: 'record', name: 'L0', fields: [{ name: 'leaf', type: 'boolean' }] }
  const fields = [
    { name: 'left', type: avroTree(levels - 1) },
    { name: 'right', type: `L${levels - 1}` },
  ]
  return { type: 'record', name: `L${levels}`, fields }
}

const restore = () => createStateBackend({ type: 'heap', uid: 'job', keyType: INT, restoreFrom: path })

const CASES = {
  'a list of empty maps': () => listOf(MAPS, int(0), MILLIONS),
  'short lists of them': () =>
    read(nest(3, LIST, MAPS), ...nest(3, (inner) => [int(120), ...Array(120).fill(Buffer.concat(inner))], [int(0)])),
  'a list of deep tuples': () => listOf(nest(90, TUPLE, BYTE), hex('01'), 100_000),
  'a small batch of deep tuples': () =>
    readAll(TUPLE(...Array(4).fill(nest(95, TUPLE, BYTE))), Buffer.alloc(4 * 12_000)),
  'a list too long to begin': () => listOf(BYTE, hex('01'), 16_000_000),
  'a list of doubles that ends in a null': () =>
    read(
      LIST(Types.NULLABLE(DOUBLE)),
      int(4_000_001),
      repeat(Buffer.concat([hex('00'), ONE_AND_A_HALF]), 4_000_000),
      hex('01'),
    ),
  'a list of byte arrays': () => listOf(Types.PRIMITIVE_ARRAY(BYTE), int(0), MILLIONS),
  'a set of ints': () => read(Types.SET(INT), int(5_000_000), counting(5_000_000, 5, 1)),
  'a map of longs': () => read(MAP(Types.LONG, BYTE), int(MILLIONS), counting(MILLIONS, 10, 4)),
  'a map as entries': () => read(MAP(Types.LONG, BYTE).asEntries(), int(MILLIONS), counting(MILLIONS, 10, 4)),
  'a long string': () => read(STRING, varint(BIG + 1), Buffer.alloc(BIG, 'a')),
  'a long string that is not ASCII': () => read(STRING, varint(BIG / 2 + 1), Buffer.alloc(BIG, hex('ac41'))),
  'long Hadoop text': () => read(WritableTypes.TEXT, hex('8c'), int(BIG), Buffer.alloc(BIG, 'a')),
  'a big integer': () => read(Types.BIG_INT, int(BIG + 4), Buffer.alloc(BIG, 1)),
  "a list for the user's serializer": () => listOf(BLOB, hex('01'), MILLIONS),
  'a Kryo list of empty maps': () => kryoList(() => new Map()),
  'a Kryo list of objects with an index for a key': () => kryoList(() => ({ 1000: null })),
  'an Avro array of empty maps': () =>
    read(avro({ type: 'array', items: { type: 'map', values: 'int' } }), varint(MILLIONS), Buffer.alloc(MILLIONS + 1)),
  'an Avro record without arrays': () => read(Types.AVRO(avroTree(22)), Buffer.alloc(2 ** 22)),
  'a batch of empty maps': () => readAll(MAPS, Buffer.alloc(4 * MILLIONS)),
  // Each takes so much of a page of the heap that the rest is lost.
  'a batch of very wide rows'() {
    const fields = Array.from({ length: 1500 }, (_, index) => [`f${index}`, INT.nullable()])
    const type = Types.ROW_NAMED(Object.fromEntries(fields))
    const row = type.createSerializer().serialize(Object.fromEntries(fields.map(([name]) => [name, null])))
    return readAll(type, repeat(row, 5000))
  },
  'a batch of bytes': () => readAll(BYTE, Buffer.alloc(30_000_000)),
  'a batch of strings': () => readAll(STRING, repeat(STRING.createSerializer().serialize('x'.repeat(10_000)), 12_000)),
  'a batch, to migrate': () => createMigration(TUPLE(MAPS), TUPLE(MAPS)).deserializeAll(Buffer.alloc(4 * MILLIONS)),
  "a batch for the user's serializer, to migrate": () =>
    createMigration(TUPLE(BLOB), TUPLE(BLOB)).deserializeAll(Buffer.alloc(MILLIONS)),
  async 'a sort into an array'() {
    const sorter = createSorter(TUPLE(INT, MAPS), { by: 0 })
    await sorter.addBytes(Buffer.alloc(8 * 1_000_000))
    await sorter.toArray()
  },
  'long JSON': () => Types.PRIMITIVE_ARRAY(BYTE).createSerializer().stringify(Buffer.alloc(BIG)),
  'a type as JSON': () => Types.fromJSON(`[${'{},'.repeat(MILLIONS)}{}]`),
  'an Avro schema': () => Types.AVRO(`[${'{},'.repeat(MILLIONS)}{}]`),
  'many objects for Kryo': () => GENERIC.createSerializer().serialize(Array.from({ length: 1_200_000 }, () => [])),
  async 'a record of a stream, after the one before it'() {
    const bytes = Buffer.concat([int(1), int(0), int(MILLIONS), Buffer.alloc(4 * MILLIONS)])
    const records = Readable.from([bytes]).pipe(LIST(MAPS).createSerializer().createDeserializeStream())
    let count = 0
    await records
      .forEach(() => count++)
      .catch((error) => {
        if (count === 1 && error.record === 1) throw error
      })
  },

  opening: () => openSavepoint(path),
  restoring: restore,
  'asking for a value state': async () => (await restore()).getState(new ValueStateDescriptor('state', LIST(MAPS))),
  'asking for a list state': async () => (await restore()).getListState(new ListStateDescriptor('state', MAPS)),
  'getting a key': async () => (await openSavepoint(path)).operator('job').state('state').get(0),

  'values that fit': () => listOf(MAPS, int(0), 250_000),
  'values that fit only once, again and again'() {
    for (let round = 0; round < 10; round++) listOf(MAPS, int(0), 250_000)
  },
  'nulls in place of large values': () => listOf(Types.NULLABLE(nest(90, TUPLE, BYTE)), hex('01'), 1_000_000),
  async 'a stream of far more'() {
    const chunks = Readable.from([Buffer.alloc(4 * MILLIONS)])
    await chunks.pipe(MAPS.createSerializer().createDeserializeStream({ batches: true })).forEach(() => undefined)
  },
  'small batches in a heap that the program has nearly filled'() {
    const own = Array.from({ length: 78 }, () => new Array(1 << 17).fill(0))
    for (let round = 0; round < 20; round++) readAll(TUPLE(INT, INT), Buffer.alloc(8 * 3000))
    return own
  },
}

async function outcomeOf(action) {
  try {
    await action()
    return 'accepted'
  } catch (error) {
    if (!(error instanceof FlinkSerdeError)) throw error
    return error.code
  }
}

console.log(await outcomeOf(CASES[process.argv[2]]), await outcomeOf(CASES['values that fit']))
