import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { Worker } from 'node:worker_threads'
import { createSavepoint, ListStateDescriptor, MapStateDescriptor, Types, ValueStateDescriptor } from 'flink-serde'
import { describe, expect, test } from 'vitest'
import { MAIN } from '../cli/run.js'
import { bytesOf, inline, listStates, metadataWith, raw, WORDS } from '../savepoint/hand-made.js'
import { folderWith } from '../support/package.js'
import { range } from '../support/random.js'

const SCRIPT = fileURLToPath(new URL('full-heap.mjs', import.meta.url))
const SMALL_HEAP = '--max-old-space-size=96'
const [REFUSED, ACCEPTED] = ['OUT_OF_MEMORY accepted\n', 'accepted accepted\n']

async function run(args: string[], flags = [SMALL_HEAP], nodeOptions = ''): Promise<string> {
  const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${nodeOptions}` }
  return (await promisify(execFile)(process.execPath, [...flags, SCRIPT, ...args], { env })).stdout
}

test.each([
  'a list of empty maps',
  'short lists of them',
  'a list of deep tuples',
  'a small batch of deep tuples',
  'a list too long to begin',
  'a list of doubles that ends in a null',
  'a list of byte arrays',
  'a set of ints',
  'a map of longs',
  'a map as entries',
  'a long string',
  'a long string that is not ASCII',
  'long Hadoop text',
  'a big integer',
  "a list for the user's serializer",
  'a Kryo list of empty maps',
  'a Kryo list of objects with an index for a key',
  'an Avro array of empty maps',
  'an Avro record without arrays',
  'a batch of empty maps',
  'a batch of very wide rows',
  'a batch of bytes',
  'a batch of strings',
  'a batch, to migrate',
  "a batch for the user's serializer, to migrate",
  'a sort into an array',
  'long JSON',
  'a type as JSON',
  'an Avro schema',
  'many objects for Kryo',
  'a record of a stream, after the one before it',
])('%s is refused, and the heap is free again', async (name) => {
  expect(await run([name])).toBe(REFUSED)
})

test.each([
  'values that fit only once, again and again',
  'nulls in place of large values',
  'a stream of far more',
  'small batches in a heap that the program has nearly filled',
])('it accepts %s', async (name) => {
  expect(await run([name])).toBe(ACCEPTED)
})

describe("the heap's limit is found", () => {
  const name = 'a list of empty maps'

  test('in NODE_OPTIONS, beside a larger young generation', async () => {
    expect(await run([name], [], '--max_old_space_size=96 --max-semi-space-size=64')).toBe(REFUSED)
  })

  test('where only the whole is limited', async () => {
    expect(await run([name], ['--max-heap-size=100'])).toBe(REFUSED)
  })

  test("in a worker's resource limits", async () => {
    const worker = new Worker(SCRIPT, { argv: [name], stdout: true, resourceLimits: { maxOldGenerationSizeMb: 96 } })
    const [output] = await Promise.all([text(worker.stdout), once(worker, 'exit')])
    expect(output).toBe(REFUSED)
  })
})

describe('a savepoint', () => {
  const maps = Types.MAP(Types.INT, Types.INT)
  const emptyMaps = (count: number): Map<number, number>[] => Array<Map<number, number>>(count).fill(new Map())

  async function savepointOf(descriptor: object, count: number, entryOf: (index: number) => object): Promise<string> {
    const path = join(folderWith({}), 'savepoint')
    const states = [{ descriptor, entries: range(1, count).map(entryOf) }] as never
    await createSavepoint(path, { operators: [{ uid: 'job', keyType: Types.INT, states }] })
    return path
  }

  function withMetadata(metadata: Buffer): string {
    const path = join(folderWith({}), '_metadata')
    writeFileSync(path, metadata)
    return path
  }

  test('with too many entries is not restored to the heap', async () => {
    const path = await savepointOf(new ValueStateDescriptor('state', Types.INT), 500_000, (key) => ({ key, value: 0 }))
    expect(await run(['restoring', path])).toBe(REFUSED)
  })

  test('with too many values is restored, but its state is not opened', async () => {
    const value = emptyMaps(100)
    const path = await savepointOf(new ValueStateDescriptor('state', Types.LIST(maps)), 10_000, (key) => ({
      key,
      value,
    }))
    expect(await run(['restoring', path])).toBe(ACCEPTED)
    expect(await run(['asking for a value state', path])).toBe(REFUSED)
  })

  test('with too long a list does not open it', async () => {
    const path = await savepointOf(new ListStateDescriptor('state', maps), 1, (key) => ({
      key,
      value: emptyMaps(600_000),
    }))
    expect(await run(['asking for a list state', path])).toBe(REFUSED)
  })

  test('with too much under one key does not give it', async () => {
    const [descriptor, value] = [new MapStateDescriptor('state', Types.INT, Types.LIST(maps)), emptyMaps(100)]
    const path = await savepointOf(descriptor, 10_000, (mapKey) => ({ key: 0, mapKey, value }))
    expect(await run(['getting a key', path])).toBe(REFUSED)
  })

  const command = (...words: string[]) => promisify(execFile)(process.execPath, [SMALL_HEAP, MAIN, ...words])

  test('with an entry whose JSON exceeds the heap is dumped', async () => {
    const value = '\x01'.repeat(20_000_000)
    const path = await savepointOf(new ValueStateDescriptor('state', Types.STRING), 1, (key) => ({ key, value }))
    await command('dump', path, '-o', `${path}.jsonl`)
    const line = { operator: 'job', state: 'state', subtask: 0, key: 1, namespace: null, value }
    expect(statSync(`${path}.jsonl`).size).toBe(JSON.stringify(line).length + 1)
  })

  test('with megabytes of names in a type is inspected', async () => {
    const constants = range(1, 60_000).map((index) => `CONSTANT_${index}`)
    const fields = range(1, 12).map((index) => Types.ENUM(`Large${index}`, constants))
    const descriptor = new ValueStateDescriptor('state', Types.ROW(...fields))
    const path = await savepointOf(descriptor, 1, (key) => ({ key, value: fields.map(() => constants[0]) }))
    expect((await command('inspect', path)).stdout).toContain('1 entry')
  })

  test('with too many handles is not opened', async () => {
    const [count, state] = [3_000_000, bytesOf('', raw(0), 0)]
    const operator = bytesOf(raw(4), count, Buffer.alloc(count * state.length, state), raw(0))
    expect(await run(['opening', withMetadata(metadataWith({ operator }))])).toBe(REFUSED)
  })

  test('with too many constants in its types is not opened', async () => {
    const constants = range(1, 20_000).map((index) => `C${index}`)
    const snapshot = Types.ENUM('Large', constants).createSerializer().snapshotConfiguration().toBytes()
    const { file, handle } = listStates(...range(1, 250).map((index) => ({ ...WORDS, name: `s${index}`, snapshot })))
    const metadata = metadataWith({ operator: bytesOf(handle, inline(file)) })
    expect(await run(['opening', withMetadata(metadata)])).toBe(REFUSED)
  })
})
