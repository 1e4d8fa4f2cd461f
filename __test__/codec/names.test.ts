import { deepStrictEqual } from 'node:assert'
import { Types } from 'flink-serde'
import { describe, expect, test } from 'vitest'
import { failureOf } from '../support/failures.js'
import { HOSTILE_NAMES } from '../support/hostile-names.js'

/** Each would shadow a variable of the generated code. */
const VARIABLES = ['lane', 'p', 'v0']

describe.each([...HOSTILE_NAMES, ...VARIABLES])('the name %j', (name) => {
  const Inner = Types.POJO(name, { polluted: Types.ENUM(name, [name]) })
  const fields = { [name]: Inner }
  const value = { [name]: { polluted: name } }

  test('is an ordinary field, class and constant, in bytes and in JSON', () => {
    for (const serializer of [Types.ROW_NAMED(fields).createSerializer(), Types.POJO('P', fields).createSerializer()]) {
      deepStrictEqual(serializer.copy(value), value)
      deepStrictEqual(JSON.parse(serializer.stringify(value)), value)
      deepStrictEqual(serializer.parse(JSON.stringify(value)), value)
    }
  })

  test('becomes an own property of an instance', () => {
    class Bound {}
    const copy = Types.POJO('P', fields, { class: Bound }).createSerializer().copy(value)
    expect(Object.getPrototypeOf(copy)).toBe(Bound.prototype)
    deepStrictEqual(Object.entries(copy), Object.entries(value))
  })

  test('names a subclass', () => {
    const Base = Types.POJO('Base', { a: Types.INT })
    const serializer = Base.withSubclasses(Types.POJO(name, {}, { extends: Base })).createSerializer()
    deepStrictEqual(serializer.copy({ '@class': name, a: 1 }), { '@class': name, a: 1 })
  })

  test('is the path when the field is missing', () => {
    const serializer = Types.POJO('P', { [name]: Types.STRING.nullable() }).createSerializer()
    expect(failureOf(() => serializer.serialize({}))).toMatchObject({ code: 'INVALID_VALUE', path: name })
  })
})

test.each([0, 60, 120])('a wide class keeps its fields in order, with __proto__ after %i of them', (before) => {
  class Wide {
    readonly first = 0
  }
  const names = Array.from({ length: 120 }, (_, index) => `f${index}`).toSpliced(before, 0, '__proto__')
  const type = Types.POJO('Wide', Object.fromEntries(names.map((name) => [name, Types.INT])), { class: Wide } as never)
  const fields = names.map((name, index) => [name, index] as const)
  const copy = type.createSerializer().copy(Object.fromEntries(fields))
  expect(Object.getPrototypeOf(copy)).toBe(Wide.prototype)
  expect(Object.entries(copy)).toEqual([['first', 0], ...fields])
})
