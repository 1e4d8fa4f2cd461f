import { fileURLToPath } from 'node:url'
import { describe, expect, test } from 'vitest'
import { CAN_CAP_MEMORY, runCappedFor } from '../support/capped.js'

const SCRIPT = fileURLToPath(new URL('hostile-inputs.mjs', import.meta.url))
const [CAP_SECONDS, CAP_MEGABYTES] = [30, 1024]

describe.runIf(CAN_CAP_MEMORY)('under caps on memory and time', () => {
  test('an endless loop is ended', async () => {
    await expect(runCappedFor(1, CAP_MEGABYTES, '-e', 'for (;;);')).rejects.toMatchObject({
      signal: expect.stringMatching(/^SIG(XCPU|KILL)$/),
    })
  })

  test('a class of many fields does not keep V8 compiling', async () => {
    const script = `
      const { Types } = require('flink-serde')
      const fields = Array.from({ length: 200 }, (_, index) => ['f' + index, Types.INT.nullable()])
      const serializer = Types.POJO('Wide', Object.fromEntries(fields), { class: class {} }).createSerializer()
      const bytes = Buffer.of(2, ...fields.map(() => 1))
      for (let round = 0; round < 50_000; round++) serializer.deserialize(bytes)
      console.log(Object.keys(serializer.deserialize(bytes)).length)`
    expect(await runCappedFor(CAP_SECONDS, CAP_MEGABYTES, '-e', script)).toBe('200\n')
  })

  test.each([
    ['a false count', 'TRUNCATED'],
    ['a false string length', 'TRUNCATED'],
    ['a false array length', 'TRUNCATED'],
    ['a false big integer length', 'TRUNCATED'],
    ['a false Avro count', 'TRUNCATED'],
    ["a false length for the user's serializer", 'TRUNCATED'],
    ['false counts inside each other', 'TRUNCATED'],
    ['a false count in an endless stream', 'recordBytes'],
    ["a false length for the user's serializer in an endless stream", 'recordBytes'],
    ['a false count in an endless sort', 'recordBytes'],
    ['an Avro array that never ends', 'recordBytes'],
    ['a long list', 'collectionLength'],
    ['a long record', 'recordBytes'],
    ['a list of elements that take no bytes', 'zeroByteElements'],
    ['many such lists', 'zeroByteElements'],
    ['a batch of such lists', 'zeroByteElements'],
    ['a batch of such lists, to sort', 'zeroByteElements'],
    ['a batch of such lists, to migrate', 'zeroByteElements'],
    ['a stream of such lists', 'zeroByteElements'],
    ['many Avro arrays of nulls', 'zeroByteElements'],
    ['Avro records of many null fields', 'zeroByteElements'],
    ['many Kryo lists of nulls', 'zeroByteElements'],
    ['a Kryo string that is referred to again and again', 'expandedBytes'],
    ['a deep Avro value', 'depth'],
    ['deep JSON', 'depth'],
    ['a deep value for Kryo', 'depth'],
    ['a cycle for Avro', 'depth'],
    ["a cycle for the user's serializer", 'LIMIT_EXCEEDED'],
    ["deep bytes for the user's serializer", 'LIMIT_EXCEEDED'],
    ['a deep type', 'INVALID_TYPE'],
    ['a type of many shared parts', 'INVALID_TYPE'],
    ['an enum of millions of constants', 'MALFORMED'],
    ['an enum of long constants', 'MALFORMED'],
    ['long names in a type as JSON', 'INVALID_TYPE'],
    ['long names in an Avro schema', 'INVALID_TYPE'],
    ['a value that repeats a long string', 'recordBytes'],
    ['a value that repeats a long list', 'OUT_OF_MEMORY'],
    ['an endless batch', 'OUT_OF_MEMORY'],
    ['a number of millions of digits, to JSON', 'UNREPRESENTABLE'],
    ['a number of millions of digits, from JSON', 'INVALID_VALUE'],
  ])('%s is refused with %s', async (name, refusal) => {
    expect(await runCappedFor(CAP_SECONDS, CAP_MEGABYTES, SCRIPT, name)).toBe(`${refusal}\n`)
  })
})
