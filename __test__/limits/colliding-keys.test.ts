import { type TypeInformation, Types } from 'flink-serde'
import { describe, expect, test } from 'vitest'
import {
  collidingBigInts,
  collidingDoubles,
  collidingInts,
  collidingLongs,
  collidingStrings,
} from '../support/colliding-keys.js'
import { failureOf } from '../support/failures.js'
import { range } from '../support/random.js'

const { BIG_INT, DOUBLE, INT, LONG, MAP, SET, STRING } = Types
const REFUSAL = { code: 'UNREPRESENTABLE', message: expect.stringContaining('collide') }

function readAs(type: TypeInformation, writer: TypeInformation, value: unknown): unknown {
  return type.createSerializer().deserialize(writer.createSerializer().serialize(value))
}

describe.each<[string, TypeInformation, (count: number) => unknown[]]>([
  ['ints', INT, collidingInts],
  ['longs', LONG, collidingLongs],
  ['doubles', DOUBLE, collidingDoubles],
  ['big integers', BIG_INT, collidingBigInts],
  ['long strings', STRING, collidingStrings],
])('%s that collide', (_, type, make) => {
  const keys = make(1100)
  const entries = keys.map((key) => [key, 0])

  test('are refused in a Set and a Map, at their field', () => {
    const named = (inner: TypeInformation): TypeInformation => Types.ROW_NAMED({ ids: inner })
    for (const [held, listed, ids] of [
      [SET(type), SET(type).asArray(), keys],
      [MAP(type, INT), MAP(type, INT).asEntries(), entries],
    ] as const) {
      expect(failureOf(() => readAs(named(held), named(listed), { ids }))).toMatchObject({ ...REFUSAL, path: 'ids' })
    }
  })

  test('are read as an array, and up to 1,024 in a Set', () => {
    expect(SET(type).asArray().createSerializer().copy(keys)).toEqual(keys)
    const few = keys.slice(0, 1024)
    expect([...(readAs(SET(type), SET(type).asArray(), few) as Set<unknown>)]).toEqual(few)
  })

  test('are refused from Kryo', () => {
    const generic = Types.GENERIC().createSerializer()
    for (const value of [new Set(keys), new Map(entries as [unknown, number][])])
      expect(failureOf(() => generic.copy(value))).toMatchObject(REFUSAL)
  })
})

test('ordinary keys in front do not hide them', () => {
  const keys = [...new Set([...range(0, 50_000), ...collidingInts(10_000, 16)])]
  expect(failureOf(() => readAs(SET(INT), SET(INT).asArray(), keys))).toMatchObject(REFUSAL)
})

test('keys that part as the table grows are judged by the table of their time', () => {
  const copyOf = (zeros: number): unknown => readAs(SET(INT), SET(INT).asArray(), collidingInts(20_000, zeros))
  expect(copyOf(7)).toHaveProperty('size', 20_000)
  expect(failureOf(() => copyOf(11))).toMatchObject(REFUSAL)
})

test.each<[string, TypeInformation, (index: number) => unknown]>([
  ['counting ints', INT, (index) => index - 30_000],
  ['multiples of 2^15', INT, (index) => index << 15],
  ['days in milliseconds', LONG, (index) => 86_400_000n * BigInt(index)],
  ['multiples of 2^40', LONG, (index) => BigInt(index) << 40n],
  ['quarters', DOUBLE, (index) => index / 4],
  ['powers', BIG_INT, (index) => BigInt(index) ** 5n],
  ['names', STRING, (index) => `key ${index}`],
])('%s are not refused', (_, type, keyOf) => {
  expect(
    SET(type)
      .createSerializer()
      .copy(new Set(range(1, 60_000).map(keyOf))).size,
  ).toBe(60_000)
})

test('Kryo gives a Map for an object with a name that V8 would not hash, and the same bytes again', () => {
  const [generic, [name]] = [Types.GENERIC().createSerializer(), collidingStrings(1)]
  expect(generic.copy({ [name.slice(1)]: 1 })).toEqual({ [name.slice(1)]: 1 })
  const bytes = generic.serialize({ [name]: 1 })
  const value = generic.deserialize(bytes)
  expect(value).toEqual(Object.assign(new Map([[name, 1]]), { '@class': 'java.util.LinkedHashMap' }))
  expect(generic.serialize(value)).toEqual(bytes)
})
