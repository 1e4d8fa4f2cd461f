import { joined } from '../allocate.js'
import { Codec } from '../codec/codec.js'
import { parse, wireToJsonLines } from '../codec/json.js'
import { FlinkSerdeError } from '../errors.js'
import { keyGroupOf } from '../keys/partitioning.js'
import { kafkaEnumeratorOf, kafkaSplitOf, READER_STATE } from '../savepoint/kafka.js'
import { attempt, type KeyFilter, type Records } from '../savepoint/parts.js'
import type { SavepointOperator } from '../savepoint/savepoint-operator.js'
import type { SavepointState, StateEntry } from '../savepoint/savepoint-state.js'
import type { Savepoint } from '../savepoint/savepoint.js'
import type { StateKind } from '../savepoint/state-layout.js'
import { describe } from '../snapshot/describe.js'
import { typeOf } from '../types/type-information.js'
import { type Command, EXIT_FAILED, type Invocation, UsageError } from './command.js'
import { CONFIG_OPTIONS } from './load.js'
import { labelOf, operatorsOf, SAVEPOINT_OPTIONS, savepointOf, toJson, UID_OPTION } from './open-savepoint.js'
import { OUTPUT_OPTION, outputFileOf, writeOutput } from './pipes.js'
import { printable, warn } from './terminal.js'

const ENUMERATOR = '(enumerator)'
const LINE_FEED = 0x0a
const MAX_PIECES = 3 * 1024
/** Every line has these three fields, so a kind that lacks one gets a null. */
const NULL_FIELDS: Partial<Record<StateKind, string>> = {
  timers: ',"value":null',
  broadcast: ',"namespace":null',
  'operator-list': ',"key":null,"namespace":null',
  'union-list': ',"key":null,"namespace":null',
}

interface Source {
  operator: SavepointOperator
  name: string
  lines(): AsyncIterable<Buffer> | Iterable<Buffer>
}

export const dump: Command = {
  summary: "Print a savepoint's entries as JSON Lines.",
  usage: 'SAVEPOINT [--uid UID] [--state NAME] [--key KEY]',
  maxOperands: 1,
  options: {
    ...UID_OPTION,
    state: { value: 'NAME', repeatable: true, help: 'Only the states of this name.' },
    key: { value: 'KEY', help: 'Only the keyed entries of this key, in JSON. A string needs no quotes.' },
    ...SAVEPOINT_OPTIONS,
    ...CONFIG_OPTIONS,
    ...OUTPUT_OPTION,
  },
  examples: ['dump my-savepoint --uid vehicles --state last-event --key V00000042', 'dump my-savepoint -o state.jsonl'],
  async run(invocation) {
    const sources = sourcesOf(invocation, await savepointOf(invocation))
    await writeOutput(invocation, 'text', linesOfAll(sources, invocation))
  },
}

function sourcesOf(invocation: Invocation, savepoint: Savepoint): Source[] {
  const [names, key] = [invocation.all('state'), invocation.optional('key')]
  const operators = operatorsOf(invocation, savepoint)
  const states = operators.flatMap((operator) =>
    operator.states.map((state) => ({ operator, name: state.name, state })),
  )
  const enumerators = operators.flatMap(enumeratorOf)
  const known = new Set([...states, ...enumerators].map(({ name }) => name))
  // A part whose names are lost may hold any state.
  const isNameless = ({ meta, pieces: [{ part, index }] }: SavepointState): boolean =>
    part.isKeyed && meta.snapshots.size === 0 && part.failureOf(index)?.code !== 'UNSUPPORTED'
  const missing = names.find((name) => !known.has(name))
  if (missing !== undefined && !states.some(({ state }) => isNameless(state))) {
    const problem = `Expected a state of the savepoint (${[...known].join(', ') || 'none'}), found ${JSON.stringify(missing)}.`
    throw new FlinkSerdeError('INVALID_ARGUMENT', problem)
  }
  const isWanted = ({ name }: { name: string }): boolean => names.length === 0 || names.includes(name)
  const wanted = states.filter((each) => isWanted(each) || isNameless(each.state))
  if (key === undefined) {
    const sources = wanted.map((each) => ({
      ...each,
      lines: () => linesOf(each.operator, each.state, each.state.records()),
    }))
    return [...sources, ...enumerators.filter(isWanted)]
  }
  const keyed = wanted.filter(({ state }) => state.pieces[0].part.isKeyed)
  const refusals = new Set<string>()
  const sources = keyed.flatMap(({ operator, name, state }) => {
    const filter = state.readable ? filterOf(key, operator, state, savepoint) : undefined
    if (typeof filter === 'string') {
      refusals.add(filter)
      return []
    }
    return {
      operator,
      name,
      lines: () => linesOf(operator, state, filter ? recordsOfKey(state, filter) : state.records()),
    }
  })
  if (sources.length > 0) return sources
  const problem = `Expected --key to be a key of one of the keyed states, in JSON as dump prints it, found ${key}.`
  throw new UsageError([problem, ...refusals].map(printable).join('\n'))
}

function enumeratorOf(operator: SavepointOperator): Source[] {
  const value = kafkaEnumeratorOf(operator.coordinatorState)
  if (!value?.partitions.length) return []
  const line = { operator: labelOf(operator), state: ENUMERATOR, subtask: null, key: null, namespace: null, value }
  return [{ operator, name: ENUMERATOR, lines: () => [Buffer.from(`${toJson(line)}\n`)] }]
}

/** The reason, if the state's keys are of another type. */
function filterOf(
  text: string,
  { maxParallelism }: SavepointOperator,
  { storedKey }: SavepointState,
  { context }: Savepoint,
): KeyFilter | string {
  const schema = storedKey?.schema
  if (!schema) return 'The type of the keys is unknown.'
  const codec = new Codec(schema)
  const readings = [text.replace(/^\ufeff/, ''), JSON.stringify(text)].map((json) => attempt(() => parse(codec, json)))
  const key = readings.find((each) => each !== null && !(each instanceof FlinkSerdeError))
  if (key === undefined) {
    // Text that is no JSON was meant as a string, unless it starts as a composite key does.
    const errors = readings.filter((each) => each instanceof FlinkSerdeError)
    const meant = errors.find(({ code }) => code !== 'INVALID_JSON' || /^\s*[[{]/.test(text))
    return meant?.message ?? 'A key is never null.'
  }
  const group = attempt(() => keyGroupOf(typeOf(describe(schema)), key, maxParallelism, context.config))
  return { bytes: codec.serialize(key), group: typeof group === 'number' ? group : undefined }
}

async function* recordsOfKey({ pieces }: SavepointState, filter: KeyFilter): AsyncGenerator<Records, void> {
  for (const { part, index } of pieces) yield* part.records(index, filter)
}

async function* linesOfAll(sources: readonly Source[], invocation: Invocation): AsyncGenerator<Buffer, void> {
  const key = invocation.optional('key')
  let isEmpty = true
  for (const source of sources) {
    try {
      for await (const lines of source.lines()) {
        isEmpty = false
        yield lines
      }
    } catch (error) {
      if (!(error instanceof FlinkSerdeError)) throw error
      // The file would lack a part of the state, and look whole.
      if (error.code === 'IO' && outputFileOf(invocation) !== undefined) throw error
      warn(`Could not read the state ${source.name} of ${labelOf(source.operator)}: ${error.message} [${error.code}]`)
      process.exitCode = EXIT_FAILED
    }
  }
  if (isEmpty && key !== undefined) warn(`No entry that was read has the key ${key}. Write it as dump prints keys.`)
}

/** Rust writes each record as an object, which gets its other fields here. They stay bytes, as one may not fit the heap. */
async function* linesOf(
  operator: SavepointOperator,
  { name, kind }: SavepointState,
  records: AsyncIterable<Records>,
): AsyncGenerator<Buffer, void> {
  const start = Buffer.from(`${toJson({ operator: labelOf(operator), state: name }).slice(0, -1)},`)
  const endWith = (fields: string): Buffer => Buffer.from(`${NULL_FIELDS[kind] ?? ''}${fields}}\n`)
  const plainEnd = endWith('')
  for await (const { codec, bytes } of records) {
    const objects = wireToJsonLines(codec, bytes, false).output
    const entries = name === READER_STATE ? (codec.deserializeAll(bytes) as StateEntry[]) : []
    const splits = entries.map(({ value }) => kafkaSplitOf(value))
    let pieces: Uint8Array[] = []
    for (let at = 0, index = 0; at < objects.length; index++) {
      const [lineEnd, split] = [objects.indexOf(LINE_FEED, at), splits.at(index)]
      const fields = new Uint8Array(objects.buffer, objects.byteOffset + at + 1, lineEnd - at - 2)
      pieces.push(start, fields, split ? endWith(`,"kafkaSplit":${toJson(split)}`) : plainEnd)
      at = lineEnd + 1
      if (pieces.length < MAX_PIECES && at < objects.length) continue
      yield joined(pieces)
      pieces = []
    }
  }
}
