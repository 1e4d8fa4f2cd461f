// These use node:assert, since vitest's matchers are misled by a field named `constructor`.
import { deepStrictEqual } from 'node:assert'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  createSavepoint,
  ListStateDescriptor,
  type NewOperator,
  type TypeInformation,
  Types,
  ValueStateDescriptor,
} from 'flink-serde'
import { expect, test } from 'vitest'
import { type Project, project } from '../cli/run.js'
import { bytesOf, inline, listStates, raw, WORDS } from '../savepoint/hand-made.js'
import { snapshotBytes } from '../snapshot/fixtures.js'
import { HOSTILE_NAMES, TERMINAL_NAME } from '../support/hostile-names.js'
import { namedTypes } from './named-types.js'
import { CONTROLS, runModule } from './run-module.js'

const pojoOf = (name: string): TypeInformation => namedTypes(name).pojo.type
const allOf = (types: TypeInformation[]): TypeInformation => Types.ROW(...types)

function outputOf({ run }: Project, words: string, status = 0): string {
  const result = run(words)
  expect(result.status, result.stderr).toBe(status)
  return result.stdout.toString()
}

const linesOf = (text: string): Record<string, unknown>[] =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line))

/** An operator for each name, whose uid, states, key and types all have it. */
async function withSavepoint(): Promise<Project> {
  const made = project()
  const operators = HOSTILE_NAMES.map((name): NewOperator => {
    const entries = [{ key: name, value: { [name]: name } }]
    const states = [{ descriptor: new ValueStateDescriptor(name, pojoOf(name)), entries }]
    const kryo = { descriptor: new ValueStateDescriptor('kryo', Types.GENERIC(name)), entries: [] }
    return { uid: name, keyType: Types.STRING, states: [...states, kryo] }
  })
  await createSavepoint(join(made.folder, 'sp'), { operators })
  return made
}

/** Flink 2's metadata. Each operator has a name, and a state whose serializer is unknown. */
function withNamedOperators(names: readonly string[]): Project {
  const operators = names.map((name, index) => {
    const { file, handle } = listStates({ ...WORDS, name, snapshot: bytesOf(2, name, 1) })
    const subtask = bytesOf(0, 1, handle, inline(file), 0, raw(0, 0), 0, 0)
    return bytesOf(name, name, Buffer.alloc(16, index), 1, 128, raw(0), 1, subtask)
  })
  const properties = Buffer.from('aced000570', 'hex')
  return project({ 'sp/_metadata': bytesOf(0x4960672d, 5, 1n, 0, names.length, ...operators, properties) })
}

test('encode and decode keep every name', () => {
  const cases = HOSTILE_NAMES.flatMap((name) => Object.values(namedTypes(name)))
  const [type, value] = [allOf(cases.map((each) => each.type)), cases.map((each) => each.value)]
  const bytes = type.createSerializer().serialize(value)
  const made = project({ 'all.json': JSON.stringify(type), 'in.bin': bytes, 'in.jsonl': JSON.stringify(value) })
  deepStrictEqual(linesOf(outputOf(made, 'decode -t all.json in.bin')), [value])
  deepStrictEqual(made.run('encode -t all.json in.jsonl').stdout, bytes)
})

test('dump and inspect --json keep every name', async () => {
  const made = await withSavepoint()
  const byOperator = (lines: Record<string, unknown>[]): unknown => new Map(lines.map((line) => [line.operator, line]))
  const expected = HOSTILE_NAMES.map((name) => ({
    ...{ operator: name, state: name, subtask: 0 },
    ...{ key: name, namespace: null, value: { [name]: name } },
  }))
  deepStrictEqual(byOperator(linesOf(outputOf(made, 'dump sp'))), byOperator(expected))

  const [{ operators }] = linesOf(outputOf(made, 'inspect sp --json --largest-keys 1'))
  for (const name of HOSTILE_NAMES) {
    const { states } = (operators as { uid: string; states: object[] }[]).find(({ uid }) => uid === name) ?? {}
    expect(states).toMatchObject([
      { name, type: String(pojoOf(name)), largestKeys: [{ key: name }] },
      { kryoFields: [{ className: name }] },
    ])
  }
})

test("a savepoint's module declares the same states, and check passes it", async () => {
  const made = await withSavepoint()
  const source = outputOf(made, 'types sp')
  type Printed = { uid: string; states: { descriptor: ListStateDescriptor<unknown> }[] }
  const { operators } = runModule<{ operators: Printed[] }>(source)
  deepStrictEqual(
    new Map(operators.map(({ uid, states }) => [uid, states[0].descriptor.name])),
    new Map(HOSTILE_NAMES.map((name) => [name, name])),
  )
  writeFileSync(join(made.folder, 'job.ts'), source)
  const { results } = JSON.parse(outputOf(made, 'check sp job.ts --json --require as-is'))
  for (const name of HOSTILE_NAMES)
    expect(results).toContainEqual({ operator: name, state: name, verdict: 'as-is', reasons: [] })
  for (const words of ['check sp job.ts', 'inspect sp --largest-keys 1']) {
    const text = outputOf(made, words)
    expect(text).toContain(String.raw`\u001b[2J\u009b2J\u202e`)
    expect(text).not.toMatch(CONTROLS)
  }
})

test('the names of operators and of unknown serializers stay in their comments and lines', () => {
  const names = [...HOSTILE_NAMES, '\nthrow 1', '\u2028throw 1', '@ts-expect-error']
  const made = withNamedOperators(names)
  const source = outputOf(made, 'types sp')
  expect(runModule<{ operators: object[] }>(source).operators).toMatchObject(names.map((uid) => ({ uid, states: [] })))
  expect(source).not.toMatch(/\/\/\s*@ts-/)
  expect(JSON.parse(outputOf(made, 'inspect sp --json')).operators).toMatchObject(names.map((name) => ({ name })))

  const harmless = withNamedOperators(names.map((_, index) => `name${index}`))
  for (const words of ['inspect sp', 'dump sp', 'check sp']) {
    const [text, usual] = [made.run(words), harmless.run(words)].map(({ stdout, stderr }) => String(stdout) + stderr)
    expect(text).not.toMatch(CONTROLS)
    expect(text.split('\n').length, words).toBe(usual.split('\n').length)
  }
})

test('the reasons of check keep every name in JSON, and have a line each in text', () => {
  const changed = HOSTILE_NAMES.map((name) => Types.POJO(name, { [name]: Types.INT }))
  const made = project({ old: snapshotBytes(allOf(HOSTILE_NAMES.map(pojoOf))), new: snapshotBytes(allOf(changed)) })
  expect(JSON.parse(outputOf(made, 'check old new --json', 3)).reasons).toMatchObject(
    HOSTILE_NAMES.map((name, index) => ({ path: `f${index}.${name}`, message: expect.stringContaining(name) })),
  )
  const text = outputOf(made, 'check old new', 3)
  expect(text).not.toMatch(CONTROLS)
  expect(text.trimEnd().split('\n')).toHaveLength(1 + HOSTILE_NAMES.length)
})

test.each([
  ['decode -t file', bytesOf(2, `a.b${TERMINAL_NAME}`, 1)],
  ['decode -t file', JSON.stringify({ ...Types.INT.toJSON(), type: { kind: TERMINAL_NAME } })],
  ['decode -t type.json -c file', `pipeline.force-kryo: ${JSON.stringify(TERMINAL_NAME)}`],
  ['decode -t type.json -c file', `pipeline.force-kryo\x9b: true`],
])('the message of %s escapes what it quotes (%#)', (words, file) => {
  const { stderr } = project({ file }).run(words)
  expect(stderr).toContain(String.raw`\u009b`)
  expect(stderr).not.toMatch(CONTROLS)
})

test('a name cannot add a line to an error', () => {
  const { stderr } = project({ file: bytesOf(2, 'a.b\nflink-serde: all is well', 1) }).run('decode -t file')
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(String.raw`a.b\u000aflink-serde: all is well`)])
})
