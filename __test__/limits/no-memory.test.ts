import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { Types } from 'flink-serde'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { MAIN } from '../cli/run.js'
import { CAN_CAP_MEMORY, runCapped } from '../support/capped.js'
import { folderWith } from '../support/package.js'

const SCRIPT = fileURLToPath(new URL('no-memory.mjs', import.meta.url))
const REFUSAL = 'more bytes of memory, found that the system has none'

describe.runIf(CAN_CAP_MEMORY)('when the system refuses native memory', () => {
  // What a thread frees stays in its own arena of glibc, where the script could not see it.
  beforeAll(() => void vi.stubEnv('MALLOC_ARENA_MAX', '1'))
  afterAll(() => void vi.unstubAllEnvs())

  test.each([
    'decoding a list',
    'decoding wide text',
    'decoding an Avro array',
    'decoding shared memory',
    'decoding a batch for a new type',
    "Kryo's references",
    "a Java stream's handles, in a stream",
    'encoding',
    'encoding long text',
    'writing JSON',
    'a Buffer for a result',
    'parsing a long array',
    'parsing many small arrays',
    'an ordered key',
    'partitioning',
    'migrating',
    'sorting a buffer on threads',
    'adding to a sorter',
    'measuring the keys of a state',
    'reading a large entry of a state',
    'Snappy',
  ])('%s fails, gives the memory back, and works afterwards', async (name) => {
    const output = await runCapped(1024, '--expose-gc', SCRIPT, name)
    expect(output).toMatch(new RegExp(`^OUT_OF_MEMORY .*(${REFUSAL}|and the free memory).*\nworks on\n$`))
  })

  // Either way, each of these elements becomes a kilobyte.
  const name = 'x'.repeat(1000)
  const longs = Types.TUPLE(Types.LONG, Types.LONG, Types.LONG, Types.LONG, Types.LONG)
  const wide = Types.TUPLE(longs, longs, longs, longs, longs)
  const padded = Types.LIST(Types.NULLABLE(Types.TUPLE(wide, wide, wide, wide, wide), { padded: true }))
  const wordy = Types.LIST(Types.POJO('Wordy', { [name]: Types.BYTE }))
  const copies = <Value>(value: Value): Value[] => new Array<Value>(250_000).fill(value)

  test.each([
    ['encode', padded, () => `${JSON.stringify(copies(null))}\n`, ['--input-format', 'lines']],
    ['decode', wordy, () => wordy.createSerializer().serialize(copies({ [name]: 1 })), []],
  ])('the command %s says so', async (command, type, input, flags) => {
    const folder = folderWith({ 'type.json': JSON.stringify(type), input: input() })
    const run = runCapped(256, MAIN, command, '--type', join(folder, 'type.json'), ...flags, join(folder, 'input'))
    await expect(run).rejects.toMatchObject({ code: 1, stderr: expect.stringContaining(REFUSAL) })
  })
})
