import { once } from 'node:events'
import { Readable } from 'node:stream'
import { Worker } from 'node:worker_threads'
import {
  createMigration,
  createSorter,
  FlinkSerdeError,
  getLimits,
  type Limits,
  partitionBytes,
  setLimits,
  sortBytes,
  type TypeInformation,
  Types,
  ValueTypes,
} from 'flink-serde'
import { afterEach, describe, expect, test } from 'vitest'
import { project } from '../cli/run.js'
import { failureOf } from '../support/failures.js'
import { ROOT } from '../support/package.js'
import { range } from '../support/random.js'

const { INT, LIST, STRING } = Types
const DEFAULTS = getLimits()
afterEach(() => setLimits(DEFAULTS))

const avro = (type: unknown): TypeInformation =>
  Types.AVRO({ type: 'record', name: 'R', fields: [{ name: 'value', type }] } as object)
const nest = (levels: number, wrap: (inner: unknown) => unknown, inner: unknown): unknown =>
  range(1, levels).reduce(wrap, inner)
const refusal = (name: string): object => ({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(name) })
const attempt = async (action: () => unknown): Promise<unknown> => action()

test('the defaults are those of the docs', () => {
  expect(DEFAULTS).toEqual({
    recordBytes: 256 * 2 ** 20,
    depth: 1000,
    collectionLength: 2 ** 24,
    zeroByteElements: 2 ** 20,
    expandedBytes: 512 * 2 ** 20,
  })
})

test('only the given limits change, and none if one is wrong', () => {
  setLimits({ recordBytes: '1kb', depth: undefined })
  for (const wrong of [{ depth: 2001 }, { depth: 0 }, { depth: '5' }, { recordBytes: '3gb' }, { size: 1 }]) {
    expect(failureOf(() => setLimits({ collectionLength: 1, ...wrong } as never)).code).toBe('INVALID_ARGUMENT')
  }
  expect(getLimits()).toEqual({ ...DEFAULTS, recordBytes: 1024 })
})

test('workers share them', async () => {
  setLimits({ depth: 7 })
  const script = `const { getLimits, setLimits } = require(${JSON.stringify(ROOT)}); setLimits({ depth: 2 * getLimits().depth })`
  await once(new Worker(script, { eval: true }), 'exit')
  expect(getLimits().depth).toBe(14)
})

type Case = [label: string, limit: keyof Limits, size: number, type: TypeInformation, value: unknown]

const ints = range(1, 50)
const pairs = new Map(ints.map((key) => [key, 1]))
const BLOB = Types.CUSTOM<Buffer>('Blob', {
  write: (value, output) => (output.writeInt(value.length), output.write(value)),
  read: (input) => input.readFully(input.readInt()),
})

/** Each value is in a tuple with an int, whose four bytes count. */
const CASES: Case[] = [
  ['a string', 'recordBytes', 105, STRING, 'x'.repeat(100)],
  ['a list', 'recordBytes', 208, LIST(INT), ints],
  ['an Avro value', 'recordBytes', 108, avro('string'), { value: 'x'.repeat(100) }],
  ["a user's value", 'recordBytes', 108, BLOB, Buffer.alloc(100)],
  ['a list', 'collectionLength', 50, LIST(INT), ints],
  ['a map', 'collectionLength', 50, Types.MAP(INT, INT), pairs],
  ['an Avro array', 'collectionLength', 50, avro({ type: 'array', items: 'int' }), { value: ints }],
  ['a Kryo list', 'collectionLength', 50, Types.GENERIC(), ints],
  ['a Kryo map', 'collectionLength', 50, Types.GENERIC(), pairs],
  ['Kryo lists', 'depth', 40, Types.GENERIC(), nest(40, (inner) => [inner], 1)],
  ['Avro records', 'depth', 40, avro(['null', 'R']), nest(40, (value) => ({ value }), null)],
  ['lists', 'zeroByteElements', 50, LIST(LIST(ValueTypes.NULL)), [25, 25].map((count) => Array(count).fill({}))],
  ['Avro nulls', 'zeroByteElements', 50, avro({ type: 'array', items: 'null' }), { value: Array(50).fill(null) }],
  ['Kryo nulls', 'zeroByteElements', 50, Types.GENERIC(), Array(50).fill(null)],
]

describe.each(CASES)('%s at the limit %s', (_, limit, size, inner, content) => {
  const type = Types.TUPLE(INT, inner)
  const [serializer, value] = [type.createSerializer(), [1, content] as const]
  const [one, text] = [serializer.serialize(value), serializer.stringify(value)]
  const batch = Buffer.concat([one, one, one])
  const stream = (chunkBytes: number) => () => {
    const starts = range(0, Math.ceil(batch.length / chunkBytes) - 1).map((index) => index * chunkBytes)
    const chunks = starts.map((start) => batch.subarray(start, start + chunkBytes))
    return Readable.from(chunks).pipe(serializer.createDeserializeStream()).toArray()
  }
  const readers: Record<string, () => unknown> = {
    deserialize: () => serializer.deserialize(one),
    deserializeAll: () => serializer.deserializeAll(batch),
    'a stream of single bytes': stream(1),
    'a stream of one chunk': stream(batch.length),
    compareSerialized: () => type.createComparator(0).compareSerialized(one, one),
    partitionBytes: () => partitionBytes(type, batch, { by: 0, parallelism: 2 }),
    sortBytes: () => sortBytes(type, batch, { by: 0 }),
    async 'a sorter'() {
      await using sorter = createSorter(type, { by: 0 })
      await sorter.addBytes([batch])
    },
    rewriteAll: () => createMigration(type, type).rewriteAll(batch),
  }
  const writers: Record<string, () => unknown> = {
    serialize: () => serializer.serialize(value),
    serializeAll: () => serializer.serializeAll([value, value, value]),
    parse: () => serializer.parse(text),
  }

  test.each(Object.entries({ ...readers, ...writers }))('passes %s, and is refused one below', async (_, action) => {
    setLimits({ [limit]: size })
    await action()
    setLimits({ [limit]: size - 1 })
    const error = await attempt(action).catch((thrown: unknown) => thrown)
    expect(error).toBeInstanceOf(FlinkSerdeError)
    expect(error).toMatchObject(refusal(limit))
  })
})

test('the error has the place, and a stream first gives the records before it', async () => {
  const serializer = Types.ROW_NAMED({ tags: LIST(STRING) }).createSerializer()
  const bytes = serializer.serializeAll([{ tags: ['a'] }, { tags: ['b', 'c', 'd'] }])
  setLimits({ collectionLength: 2 })
  const expected = { ...refusal('collectionLength'), record: 1, path: 'tags', offset: 8 }
  expect(failureOf(() => serializer.deserializeAll(bytes))).toMatchObject(expected)
  const delivered: unknown[] = []
  const records = Readable.from([bytes]).pipe(serializer.createDeserializeStream())
  await expect(records.forEach((record) => void delivered.push(record))).rejects.toMatchObject(expected)
  expect(delivered).toEqual([{ tags: ['a'] }])
})

test('a primitive array counts only as bytes', () => {
  setLimits({ collectionLength: 1 })
  const ints = Int32Array.of(1, 2, 3)
  expect(Types.PRIMITIVE_ARRAY(INT).createSerializer().copy(ints)).toEqual(ints)
})

test('a batch may have more elements that take no bytes than one record, in proportion to its size', () => {
  const serializer = LIST(ValueTypes.NULL).createSerializer()
  const batchOf = (length: number): Buffer => serializer.serializeAll(Array(10_000).fill(Array(length).fill({})))
  setLimits({ zeroByteElements: 100 })
  expect(serializer.deserializeAll(batchOf(64))).toHaveLength(10_000)
  expect(failureOf(() => serializer.deserializeAll(batchOf(65)))).toMatchObject(refusal('share this limit'))
})

test('a stream gives the records before those that pass a limit together', async () => {
  const serializer = LIST(ValueTypes.NULL).createSerializer()
  const bytes = serializer.serializeAll(Array(10_000).fill(Array(65).fill({})))
  setLimits({ zeroByteElements: 100 })
  const { record = 0, offset } = failureOf(() => serializer.deserializeAll(bytes))
  let delivered = 0
  const records = Readable.from([bytes]).pipe(serializer.createDeserializeStream())
  const expected = { ...refusal('share this limit'), record, offset }
  await expect(records.forEach(() => void delivered++)).rejects.toMatchObject(expected)
  expect([delivered, record]).toEqual([100, 100])
})

describe.each<[string, TypeInformation, (inner: unknown) => unknown]>([
  ['Kryo maps', Types.GENERIC(), (inner) => new Map([[1, inner]])],
  ['Avro records', avro(['null', 'R']), (value) => ({ value })],
])('%s', (_, inner, wrap) => {
  const type = Types.TUPLE(INT, inner)

  test("of the default depth fit the main thread's stack", ({ task }) => {
    // The interpreter takes more frames for each level.
    const depth = task.file.projectName === 'no-codegen' ? 700 : DEFAULTS.depth
    const serializer = type.createSerializer()
    const value = [1, nest(depth, wrap, null)] as const
    const bytes = serializer.serialize(value)
    expect(serializer.serialize(serializer.parse(serializer.stringify(value)))).toEqual(bytes)
  })

  test("of the greatest depth fit a worker's stack, and a sorting thread's", async () => {
    setLimits({ depth: 2000 })
    const script = `
      const { sortBytes, Types } = require(${JSON.stringify(ROOT)})
      const type = Types.fromJSON(${JSON.stringify(JSON.stringify(type))})
      const serializer = type.createSerializer()
      const value = [1, Array.from({ length: 2000 }).reduce(${wrap.toString()}, null)]
      const bytes = serializer.serializeAll(Array(300).fill(serializer.parse(serializer.stringify(value))))
      sortBytes(type, bytes, { by: 0, threads: 2 }).then((sorted) => process.exit(sorted.equals(bytes) ? 7 : 1))`
    expect(await once(new Worker(script, { eval: true }), 'exit')).toEqual([7])
  })
})

test('the command takes them as --max', () => {
  const { run } = project()
  const line = `{"id":1,"name":"${'x'.repeat(2000)}"}\n`
  const bytes = run('encode -t type.json --max record-bytes=4kb --max depth=5', line).stdout
  expect(bytes).toHaveLength(2013)
  for (const [command, input] of [
    ['encode', line],
    ['encode', line.slice(0, -3).padEnd(200_000, 'x')],
    ['decode', bytes],
  ] as const) {
    expect(run(`${command} -t type.json --max recordBytes=1kb`, input)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/at most 1024 bytes.*--max.*LIMIT_EXCEEDED/),
    })
  }
  for (const wrong of ['depth', 'depth=x', 'size=1']) expect(run(`decode -t type.json --max ${wrong}`).status).toBe(2)
})
