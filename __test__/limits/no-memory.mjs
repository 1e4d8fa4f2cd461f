// Work within the limits that needs more native memory than the system has left. The argument names one case.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import {
  createMigration,
  createSavepoint,
  createSorter,
  FlinkSerdeError,
  openSavepoint,
  partitionBytes,
  sortBytes,
  StateTypes,
  Types,
  ValueStateDescriptor,
} from 'flink-serde'

const MEGABYTE = 1 << 20
/** What a case is left with. */
const ROOM = 56 * MEGABYTE

const { BYTE, INT, LIST, STRING } = Types
const BYTES = Types.PRIMITIVE_ARRAY(BYTE)
const GENERIC = Types.GENERIC()
const int = (value) => Buffer.from(Int32Array.of(value).buffer).reverse()
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')
const counted = (count, element) => Buffer.concat([int(count), Buffer.alloc(count * element.length, element)])
const drain = (source) => finished(Readable.from(source).resume())

/** A null takes one byte to stage, and its padding a kilobyte. */
const PADDED = Types.NULLABLE(Types.TUPLE(...Array(25).fill(Types.TUPLE(...Array(5).fill(Types.LONG)))), {
  padded: true,
})
/** Its key has twice its bytes. */
const lowestBytes = (count) => counted(count, hex('80'))
/** A Java array of strings, for each of which a reader keeps a handle. */
const javaStrings = (count) =>
  Buffer.concat([hex('aced0005 75 72 0002 5b4c 0000000000000001 02 0000 78 70'), counted(count, hex('74 0000'))])

const folder = mkdtempSync(join(tmpdir(), 'flink-serde-no-memory-'))
process.on('exit', () => rmSync(folder, { recursive: true }))

function* longKeys(count) {
  for (let key = 0; key < count; key++) yield { key: String(key).padEnd(20_000), value: 1 }
}

async function stateWithKeys(count) {
  const path = join(folder, String(count))
  const entries = longKeys(count)
  const states = [{ descriptor: new ValueStateDescriptor('state', INT), entries }]
  await createSavepoint(path, {
    operators: [{ uid: 'op', keyType: STRING, maxParallelism: 1, states }],
    memory: '16mb',
  })
  return (await openSavepoint(path)).operator('op')
}

function decoding(type, bytes) {
  const serializer = type.createSerializer()
  return () => serializer.deserialize(bytes)
}

function stringifying(kilobytes) {
  const name = 'x'.repeat(1000)
  const serializer = LIST(Types.POJO('Wordy', { [name]: BYTE })).createSerializer()
  const value = Array(kilobytes).fill({ [name]: 1 })
  return () => serializer.stringify(value)
}

function parsing(type, text) {
  const serializer = type.createSerializer()
  return () => serializer.parse(text)
}

/** Each prepares its input and gives the work. `size` picks the first of its arguments for work that fits. */
const CASES = {
  'decoding a list': (size) => decoding(LIST(BYTE), counted(size(1, 16e6), hex('01'))),
  'decoding wide text': (size) => {
    const text = STRING.createSerializer().serialize('é'.padEnd(size(1, 40e6)))
    return decoding(STRING, text)
  },
  'decoding an Avro array': (size) => {
    const type = Types.AVRO({
      type: 'record',
      name: 'R',
      fields: [{ name: 'a', type: { type: 'array', items: 'boolean' } }],
    })
    return decoding(type, Buffer.concat([size(hex('01 01'), Buffer.alloc(16e6, hex('01 01'))), hex('00')]))
  },
  'decoding shared memory': (size) => {
    const bytes = counted(size(1, 80e6), hex('01'))
    const shared = new Uint8Array(new SharedArrayBuffer(bytes.length))
    shared.set(bytes)
    return decoding(BYTES, shared)
  },
  'decoding a batch for a new type': (size) => {
    const [migration, bytes] = [
      createMigration(LIST(BYTE), LIST(Types.SHORT), { widen: true }),
      counted(size(1, 16e6), hex('01')),
    ]
    return () => migration.deserializeAll(bytes)
  },
  "Kryo's references": (size) => {
    const bytes = GENERIC.createSerializer().serialize(Array(size(1, 3e6)).fill(''))
    const comparator = Types.TUPLE(GENERIC, INT).createComparator(1)
    const record = Buffer.concat([bytes, int(1)])
    return () => comparator.compareSerialized(record, record)
  },
  "a Java stream's handles, in a stream": (size) => {
    const [serializer, bytes] = [StateTypes.JAVA_SERIALIZED.createSerializer(), javaStrings(size(1, 2e6))]
    return () =>
      drain(Readable.from([bytes.subarray(0, 9), bytes.subarray(9)]).compose(serializer.createDeserializeStream()))
  },

  encoding: (size) => {
    const [serializer, value] = [LIST(PADDED).createSerializer(), Array(size(1, 100_000)).fill(null)]
    return () => serializer.serialize(value)
  },

  'encoding long text': (size) => {
    const [serializer, text] = [STRING.createSerializer(), Buffer.alloc(size(1, 40e6), 'a').toString()]
    return () => serializer.serialize(text)
  },

  'writing JSON': (size) => stringifying(size(1, 100_000)),
  // The text fits, and its copy does not.
  'a Buffer for a result': (size) => stringifying(size(1, 32_000)),
  'parsing a long array': (size) => parsing(LIST(INT), `[${'1,'.repeat(size(1, 4e6))}1]`),
  // Here the last memory goes in small pieces.
  'parsing many small arrays': (size) => {
    const row = `[${'[1],'.repeat(1000)}[1]]`
    return parsing(LIST(LIST(LIST(INT))), `[${`${row},`.repeat(size(1, 1000))}${row}]`)
  },

  'an ordered key': (size) => {
    const [comparator, record] = [Types.TUPLE(BYTES).createComparator(0), lowestBytes(size(1, 40e6))]
    return () => comparator.compareSerialized(record, record)
  },
  partitioning: (size) => {
    const bytes = Buffer.alloc(size(1, 8e6))
    return () => partitionBytes(Types.TUPLE(BYTE), bytes, { by: 0, parallelism: 2 })
  },
  migrating: (size) => {
    const migration = createMigration(LIST(BYTE), LIST(Types.DOUBLE), { widen: true })
    const bytes = counted(size(1, 16e6), hex('01'))
    return () => migration.rewrite(bytes)
  },

  'sorting a buffer on threads': (size) => {
    const record = Buffer.concat([javaStrings(size(1, 1e6)), int(1)])
    const bytes = Buffer.concat([record, record])
    return () => sortBytes(Types.TUPLE(StateTypes.JAVA_SERIALIZED, INT), bytes, { by: 1, threads: 2 })
  },
  'adding to a sorter': (size) => {
    const record = Buffer.concat([javaStrings(size(1, 1e6)), int(1)])
    return async () => {
      const sorter = createSorter(Types.TUPLE(StateTypes.JAVA_SERIALIZED, INT), { by: 1 })
      await sorter.addBytes(record).finally(() => sorter.dispose())
    }
  },

  'measuring the keys of a state': async (size) => {
    const operator = await stateWithKeys(size(1, 5000))
    return () => operator.measure({ largestKeys: 1 })
  },
  'reading a large entry of a state': async (size) => {
    const path = join(folder, size('small', 'large'))
    const entries = [{ key: 1, value: Buffer.alloc(size(1, 30e6)) }]
    const states = [{ descriptor: new ValueStateDescriptor('state', BYTES), entries }]
    await createSavepoint(path, { operators: [{ uid: 'op', keyType: INT, states }] })
    const state = (await openSavepoint(path)).operator('op').state('state')
    return () => drain(state.entries())
  },
  Snappy: (size) => {
    // 65,536 zeros: one literal, and copies of it.
    const block = Buffer.concat([hex('808004 00 00'), Buffer.alloc(3 * 1023, hex('fe 0100')), hex('fa 0100')])
    const chunk = Buffer.concat([hex('00 000000 59d0cb2b'), block])
    chunk.writeUIntLE(chunk.length - 4, 1, 3)
    const bytes = Buffer.alloc(chunk.length * size(1, 2000), chunk)
    // Nothing here writes a compressed savepoint, so this goes to the addon.
    const { exports } = Object.values(createRequire(import.meta.url).cache).find(({ id }) => id.endsWith('.node'))
    return () => {
      try {
        exports.uncompressSnappy(bytes)
      } catch ({ nativeCode, message }) {
        throw new FlinkSerdeError(nativeCode, message)
      }
    }
  },
}

function freeBytes() {
  const number = (file, pattern) => Number(pattern.exec(readFileSync(`/proc/self/${file}`, 'utf8'))[1])
  return number('limits', /data size\s+(\d+)/) - 1024 * number('status', /VmData:\s+(\d+)/)
}

const prepare = CASES[process.argv[2]]
const [small, large] = [await prepare((fits) => fits), await prepare((_, tooMuch) => tooMuch)]
await small()
// The second collection waits for the first to free its buffers.
globalThis.gc()
globalThis.gc()
// It is never touched, and so costs nothing.
globalThis.ballast = Buffer.allocUnsafeSlow(freeBytes() - ROOM)

try {
  await large()
  console.log('accepted')
} catch (error) {
  console.log(error instanceof FlinkSerdeError && error.code, error.message)
}
await small()
// This throws unless the memory was given back.
Array.from({ length: (0.75 * ROOM) / MEGABYTE }, () => Buffer.allocUnsafeSlow(MEGABYTE))
console.log('works on')
