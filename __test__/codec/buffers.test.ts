import {
  createMigration,
  createSorter,
  DataInputView,
  DataOutputView,
  partitionBytes,
  sortBytes,
  Types,
} from 'flink-serde'
import { describe, expect, test } from 'vitest'
import { failureOf, outcomeOf } from '../support/failures.js'
import { range } from '../support/random.js'

const strings = Types.STRING.createSerializer()
const detach = ({ buffer }: ArrayBufferView): unknown => structuredClone(buffer, { transfer: [buffer as ArrayBuffer] })

test('a returned buffer never changes, whatever is written or refused later', () => {
  const serializer = Types.TUPLE(Types.STRING, Types.PRIMITIVE_ARRAY(Types.BOOLEAN)).createSerializer()
  const results = range(0, 600).flatMap((index) => {
    const text = String(index % 10).repeat(index % 50 === 0 ? 70 * index : index)
    // Rust refuses this one after it has written the string.
    failureOf(() => serializer.serialize(['refused', Uint8Array.of(2)]))
    const value = [text, Uint8Array.of(1)] as const
    return [serializer.serialize(value), serializer.serializeAll([value])].map((bytes) => [bytes, Buffer.from(bytes)])
  })
  expect(results.findIndex(([bytes, copy]) => !bytes.equals(copy))).toBe(-1)
})

test.each([1, 7, 700, 2047, 2048, 9000])('strings of %i units keep their order and place among others', (length) => {
  const serializer = Types.TUPLE(Types.STRING, Types.DATE, Types.LIST(Types.STRING)).createSerializer()
  const textOf = (index: number): string => ['a', 'я', '\ud800', ''][index % 4].repeat(index % 3 ? length : 2)
  const values = range(0, 30).map((index) => [textOf(index), new Date(index), range(0, index).map(textOf)] as const)
  const bytes = serializer.serializeAll(values)
  expect(serializer.deserializeAll(bytes)).toEqual(values)
  expect(bytes.equals(serializer.serializeAll(values.values()))).toBe(true)
  expect(bytes.equals(Buffer.concat(values.map((value) => serializer.serialize(value))))).toBe(true)
})

test('a batch has as many records as its bytes, whatever the size of its first ones', () => {
  const [short, long] = [Array<string>(20_000).fill('a'), Array<string>(50).fill('b'.repeat(5000))]
  for (const values of [
    [...short, ...long],
    [...long, ...short],
  ])
    expect(strings.deserializeAll(strings.serializeAll(values))).toStrictEqual(values)
})

test('overwriting a result touches no other', () => {
  const [before, middle, after] = ['a', 'b', 'c'].map((text) => strings.serialize(text))
  middle.fill(0xff)
  expect([before, after, strings.serialize('b')].map((bytes) => strings.deserialize(bytes))).toEqual(['a', 'c', 'b'])
})

test('a value shares no memory with its input, nor with later values', () => {
  const blob = Types.CUSTOM<Buffer>('blob', { write: (v, out) => out.write(v), read: (input) => input.readFully(2) })
  const type = Types.TUPLE(Types.PRIMITIVE_ARRAY(Types.BYTE), Types.PRIMITIVE_ARRAY(Types.INT), Types.STRING, blob)
  const serializer = type.createSerializer()
  const valueOf = (n: number) => [Uint8Array.of(n), Int32Array.of(n), String(n).repeat(99), Buffer.of(n, n)] as const
  const bytes = serializer.serialize(valueOf(1))
  const values = [serializer.deserialize(bytes), ...serializer.deserializeAll(bytes)]
  bytes.fill(0)
  serializer.copy(valueOf(2))
  expect(values).toEqual([valueOf(1), valueOf(1)])
})

test.each([1, 100_000])('transferring a result of %i characters harms no other', (length) => {
  const [kept, sent] = [strings.serialize('kept'), strings.serialize('x'.repeat(length))]
  try {
    detach(sent)
  } catch (error) {
    // Node 20 copies a pooled buffer in place of moving it, and later versions refuse.
    expect(error).toMatchObject({ name: 'DataCloneError' })
  }
  expect([strings.deserialize(kept), strings.copy('next')]).toEqual(['kept', 'next'])
})

test('transferring a typed array that was read harms no later read', () => {
  const serializer = Types.PRIMITIVE_ARRAY(Types.INT).createSerializer()
  detach(serializer.copy(Int32Array.of(1)))
  expect(serializer.copy(Int32Array.of(2))).toEqual(Int32Array.of(2))
})

test('an input that a custom serializer detaches is not read further', () => {
  const bytes = new Uint8Array(1 << 20).fill(1)
  const Thief = Types.CUSTOM('thief', { write: () => {}, read: (input) => [input.readByte(), detach(bytes)] })
  const serializer = Types.TUPLE(Thief, Types.LONG).createSerializer()
  expect(failureOf(() => serializer.deserializeAll(bytes))).toMatchObject({ code: 'CUSTOM_SERIALIZER', path: 'f0' })
})

test('an input that a constructor detaches gives an error or every record, never some', () => {
  class Thief {}
  const create = (): Thief => (bytes.length > 0 && detach(bytes), new Thief())
  const serializer = Types.POJO('Thief', { a: Types.INT }, { class: Thief, create }).createSerializer()
  const bytes = new Uint8Array(serializer.serializeAll(Array(100_000).fill({ a: 1 })))
  const outcome = outcomeOf(() => serializer.deserializeAll(bytes).length)
  expect(outcome).toBeOneOf([100_000, expect.objectContaining({ code: expect.not.stringMatching('INTERNAL') })])
})

test('what a data view gave stays as it was when more is written', () => {
  const output = new DataOutputView(4)
  strings.write('a', output)
  const first = output.toBuffer()
  output.clear()
  strings.write('b'.repeat(1000), output)
  expect([first, output.toBuffer()].map((bytes) => strings.deserialize(bytes))).toEqual(['a', 'b'.repeat(1000)])
})

describe('an array whose length is not that of its bytes', () => {
  const type = Types.TUPLE(Types.INT)
  const claiming = (get: () => number): Uint8Array => Object.defineProperty(new Uint8Array(8), 'length', { get })
  const readers: [string, (bytes: Uint8Array) => unknown][] = [
    ['deserializeAll', (bytes) => type.createSerializer().deserializeAll(bytes)],
    ['rewriteAll', (bytes) => createMigration(type, type).rewriteAll(bytes)],
    ['sortBytes', (bytes) => sortBytes(type, bytes, { by: 0 })],
    ['addBytes', (bytes) => createSorter(type, { by: 0 }).addBytes([bytes])],
    ['partitionBytes', (bytes) => partitionBytes(type, bytes, { by: 0, parallelism: 2 })],
    ['DataInputView', (bytes) => new DataInputView(bytes)],
  ]

  test.each(readers)('is refused by %s', async (_, read) => {
    for (const length of [4, 12])
      await expect(Promise.resolve(claiming(() => length)).then(read)).rejects.toMatchObject({
        code: 'INVALID_ARGUMENT',
      })
  })

  test('does not hang a batch by telling the truth at first', () => {
    for (const truths of range(0, 8)) {
      let asked = 0
      const outcome = outcomeOf(() =>
        type.createSerializer().deserializeAll(claiming(() => (asked++ < truths ? 8 : 12))),
      )
      expect(outcome).toMatchObject(Array.isArray(outcome) ? [[0], [0]] : { code: 'INVALID_ARGUMENT' })
    }
  })

  test('does not hide that a serializer has detached it', () => {
    const bytes = claiming(() => 8)
    const thief = Types.CUSTOM<number>('Thief', { write() {}, read: () => (detach(bytes), 0) })
    const failure = failureOf(() => Types.TUPLE(thief, Types.LONG).createSerializer().deserialize(bytes))
    expect(failure.message).toContain('detached')
  })
})
