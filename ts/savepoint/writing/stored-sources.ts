// A savepoint's states as sources for the writer.
import { Gathered } from '../../gathered.js'
import { KeyedPart } from '../keyed-part.js'
import { OperatorPart } from '../operator-part.js'
import { inPlace, type Part } from '../parts.js'
import type { SavepointOperator } from '../savepoint-operator.js'
import type { MetaInfo } from '../state-header.js'
import { mergeMetaInfos, mergeSnapshots } from './merge-meta-infos.js'
import { splitRecords } from './sorted-pairs.js'
import type { KeyedSource, OperatorStateSource, Pair } from './sources.js'

export function placeOf({ uid, id }: Pick<SavepointOperator, 'uid' | 'id'>): string {
  return `the operator ${uid ?? id}`
}

/** Throws unless all its pairs can be had. In the heap's layout, only an entry's serializer knows where it ends. */
export function asKeyedPart(part: Part): KeyedPart {
  for (const [index, { name }] of part.states.entries()) {
    const failure = part instanceof KeyedPart && !part.isHeap ? undefined : part.failureOf(index)
    if (failure) throw inPlace(failure, `the state ${name}, which cannot be carried over`)
  }
  if (part instanceof KeyedPart) return part
  throw inPlace(part.failureOf(0), 'the keyed state')
}

export function asOperatorPart(part: Part): OperatorPart {
  if (part instanceof OperatorPart) return part
  throw inPlace(part.failureOf(0), 'the operator state')
}

/** Each batch is of one group. `numbers` has each state's new number, or -1 to leave it out. */
export async function* pairsOf(part: KeyedPart, numbers: readonly number[]): AsyncGenerator<Pair[], void> {
  for await (const { group, bytes } of part.pairs()) {
    const pairs: Pair[] = []
    for (const [at, key, value] of splitRecords(bytes, 2)) {
      const state = numbers[bytes.readUInt16BE(at)]
      if (state >= 0) pairs.push({ group, state, key, value })
    }
    if (pairs.length > 0) yield pairs
  }
}

export async function elementsOf(part: OperatorPart, state: number): Promise<Buffer[]> {
  const elements = new Gathered<Buffer>()
  for await (const element of part.elements(state)) elements.add([element])
  return elements.items
}

function mergedStates(parts: readonly Part[]): MetaInfo[] {
  const metas = new Map<string, Set<MetaInfo>>()
  for (const meta of parts.flatMap(({ states }) => states))
    metas.set(meta.name, (metas.get(meta.name) ?? new Set<MetaInfo>()).add(meta))
  return [...metas.values()].map((each) => mergeMetaInfos([...each]))
}

/** The keyed state of all subtasks as one. Throws if any of it would be lost. */
export function keyedSourceOf(operator: SavepointOperator): KeyedSource | undefined {
  try {
    const parts = operator.parts.filter((part) => part.isKeyed).map(asKeyedPart)
    if (parts.length === 0) return undefined
    const keys = parts.map(({ key }) => key)
    const states = mergedStates(parts)
    const numberOf = ({ name }: MetaInfo): number => states.findIndex((meta) => meta.name === name)
    return {
      key: mergeSnapshots(keys, 'the key'),
      states,
      async *pairs() {
        for (const part of parts) yield* pairsOf(part, part.states.map(numberOf))
      },
    }
  } catch (error) {
    throw inPlace(error, placeOf(operator))
  }
}

/** As a single subtask would get them: each list whole, and the first copy of each broadcast state. */
export async function operatorStatesOf(operator: SavepointOperator): Promise<OperatorStateSource[]> {
  try {
    const parts = operator.parts.filter((part) => !part.isKeyed).map(asOperatorPart)
    const sources: OperatorStateSource[] = []
    for (const meta of mergedStates(parts)) {
      const pieces: Buffer[][] = []
      for (const part of parts) {
        const index = part.states.findIndex(({ name }) => name === meta.name)
        if (index >= 0 && (meta.backendKind !== 'broadcast' || pieces.length === 0))
          pieces.push(await elementsOf(part, index))
      }
      sources.push({ meta, elements: pieces.flat() })
    }
    return sources
  } catch (error) {
    throw inPlace(error, placeOf(operator))
  }
}
