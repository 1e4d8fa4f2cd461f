// Past what 31 bits can count, and past V8's longest string. Each runs in a process that gives its memory back.
import { execFile } from 'node:child_process'
import { totalmem } from 'node:os'
import { promisify } from 'node:util'
import { describe, expect, test } from 'vitest'
import { ROOT } from '../support/package.js'

const NEEDED_MEMORY = 12 * 2 ** 30

async function run(script: string): Promise<unknown> {
  const head = `
    import { DataInputView, partitionBytes, setLimits, sortBytes, Types } from 'flink-serde'
    const failureOf = (action) => { try { action() } catch ({ code, message, record, offset }) { return { code, message, record, offset } } }
    const report = (result) => console.log(JSON.stringify(result))`
  const args = ['--input-type=module', '-e', `${head}\n${script}`]
  return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: ROOT })).stdout)
}

describe.runIf(totalmem() >= NEEDED_MEMORY)('with gigabytes', () => {
  const [COUNT, RECORD_BYTES] = [2100, 2 ** 20 + 8]
  const batch = `
    const type = Types.TUPLE(Types.INT, Types.PRIMITIVE_ARRAY(Types.BYTE))
    const [serializer, filler] = [type.createSerializer(), new Uint8Array(2 ** 20).fill(7)]
    const bytes = serializer.serializeAll(Array.from({ length: ${COUNT} }, (_, index) => [${COUNT} - index, filler]))
    const last = bytes.length - ${RECORD_BYTES}`

  test('a batch past 2 GiB is written and read, and its errors have their offsets', async () => {
    expect(
      await run(`${batch}
        const input = new DataInputView(bytes)
        input.skipBytesToRead(last)
        const keys = serializer.deserializeAll(bytes).map(([key]) => key)
        const lastKey = serializer.read(input)[0]
        bytes.writeInt32BE(-1, last + 4)
        const error = failureOf(() => partitionBytes(type, bytes, { by: 0, parallelism: 2 }))
        report({ length: bytes.length, ends: [keys[0], keys.at(-1), lastKey], count: keys.length, error })`),
    ).toMatchObject({
      length: COUNT * RECORD_BYTES,
      ends: [COUNT, 1, 1],
      count: COUNT,
      error: { code: 'MALFORMED', record: COUNT - 1, offset: (COUNT - 1) * RECORD_BYTES + 4 },
    })
  })

  test('a batch of more records than an array holds is refused', async () => {
    const read = 'Types.BOOLEAN.createSerializer().deserializeAll(Buffer.alloc(140_000_000))'
    expect(await run(`report(failureOf(() => ${read}))`)).toMatchObject({ code: 'OUT_OF_MEMORY' })
  })

  test('a batch past 2 GiB is sorted', async () => {
    expect(
      await run(`${batch}
        const sorted = await sortBytes(type, bytes, { by: 0 })
        report(Array.from({ length: ${COUNT} }, (_, index) => sorted.readInt32BE(index * ${RECORD_BYTES})))`),
    ).toEqual(Array.from({ length: COUNT }, (_, index) => index + 1))
  })

  test("a string past V8's longest is refused by name", async () => {
    expect(
      await run(`
        setLimits({ recordBytes: '1gb' })
        const bytes = Buffer.alloc(5 + 2 ** 29, 'a').fill(Buffer.of(0x81, 0x80, 0x80, 0x80, 0x02), 0, 5)
        const json = failureOf(() => Types.STRING.createSerializer().stringify('\\0'.repeat(2 ** 29 / 6)))
        report([failureOf(() => Types.STRING.createSerializer().deserialize(bytes)), json])`),
    ).toMatchObject([
      { code: 'UNREPRESENTABLE', message: expect.stringContaining("characters, JavaScript's limit") },
      { code: 'UNREPRESENTABLE', message: expect.stringContaining("JavaScript's limit") },
    ])
  })
})
