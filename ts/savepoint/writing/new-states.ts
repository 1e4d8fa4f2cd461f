// States that a user gives with their entries, and those entries as bytes.
import { joined } from '../../allocate.js'
import { checkOptions, invalidArgument, isObject } from '../../arguments.js'
import { Codec } from '../../codec/codec.js'
import { childrenOf, type Schema } from '../../codec/schema.js'
import type { SerializerConfig } from '../../config/serializer-config.js'
import { FlinkSerdeError, within } from '../../errors.js'
import { checkName } from '../../types/build.js'
import { CanonicalKeys, joinElements, NO_BYTES, VOID_NAMESPACE, withNullFlag } from '../canonical-keys.js'
import { checkNotNull } from '../nulls.js'
import { inPlace } from '../parts.js'
import type { StateEntry } from '../savepoint-state.js'
import { checkStateType, schemaOfStateType, StateDescriptor, type StateType } from '../state-descriptors.js'
import type { MetaInfo, StoredSnapshot } from '../state-header.js'
import { hasTtl, keyedLayoutOf, roleOf, schemaIn } from '../state-layout.js'
import { DISTRIBUTION_MODES, metaInfoOf, type OperatorStateKind, timerMetaInfoOf, voidNamespace } from './meta-infos.js'
import type { OperatorStateSource, Pair } from './sources.js'

/** As a savepoint's states give them. A `subtask` is ignored, and `lastAccess` is the present unless it is given. */
export type NewStateEntry = Omit<StateEntry, 'subtask' | 'lastAccess' | 'time'> & {
  lastAccess?: bigint | number
  time?: bigint | number
}

type Entries = Iterable<NewStateEntry> | AsyncIterable<NewStateEntry>

/** A state with its entries, in any order, or else the timers of one clock. */
export type NewState =
  | {
      descriptor: StateDescriptor
      /** Without it the state is keyed. */
      kind?: OperatorStateKind | undefined
      /** For a window's state. */
      namespaceType?: StateType | undefined
      entries: Entries
    }
  | {
      timers: 'event-time' | 'processing-time'
      /** The default is `'user-timers'`, a process function's. A window operator has `'window-timers'`. */
      service?: string | undefined
      namespaceType?: StateType | undefined
      entries: Entries
    }

/** An operator's key. */
export interface Keying {
  readonly snapshot: StoredSnapshot
  readonly maxParallelism: number
  groupOf(key: unknown): number
}

export interface NewKeyedState {
  readonly meta: MetaInfo
  readonly entries: Entries
  /** Nothing for an empty list, which Flink does not store. */
  pairOf(entry: NewStateEntry): Omit<Pair, 'state'> | undefined
}

export interface NewOperatorState {
  readonly meta: MetaInfo
  readonly entries: Entries
}

export function checkArray(value: unknown, what: string): void {
  if (!Array.isArray(value)) throw invalidArgument(`${what} to be an array`, value)
}

/** Checks the states, and reads none of their entries. `keying` is asked for only if one is keyed. */
export function declareStates(
  states: readonly NewState[],
  keying: () => Keying,
  config: SerializerConfig,
): { keyed: NewKeyedState[]; ofOperator: NewOperatorState[] } {
  checkArray(states, 'the states')
  const [keyed, ofOperator] = [[] as NewKeyedState[], [] as NewOperatorState[]]
  for (const state of states) {
    const own = isObject(state) && 'timers' in state ? ['timers', 'service'] : ['descriptor', 'kind']
    checkOptions(state, [...own, 'namespaceType', 'entries'])
    const { entries, namespaceType } = state
    if (!isObject(entries) || !(Symbol.iterator in entries || Symbol.asyncIterator in entries))
      throw invalidArgument('entries to be an iterable or an async iterable', entries)
    const namespace =
      namespaceType === undefined ? voidNamespace() : schemaOfStateType(checkStateType(namespaceType), config)
    if ('timers' in state) {
      const meta = timerMetaInfoOf(timerStateName(state), schemaIn(keying().snapshot), namespace, config)
      keyed.push({ meta, entries, pairOf: pairMaker(meta, keying()) })
    } else if (state.kind === undefined) {
      const meta = metaInfoOf(checkDescriptor(state.descriptor), 'keyed', config, namespace)
      keyed.push({ meta, entries, pairOf: pairMaker(meta, keying()) })
    } else {
      if (!Object.hasOwn(DISTRIBUTION_MODES, state.kind))
        throw invalidArgument("kind to be 'operator-list', 'union-list' or 'broadcast'", state.kind)
      if (namespaceType !== undefined) throw invalidArgument('no namespaceType for operator state', namespaceType)
      ofOperator.push({ meta: metaInfoOf(checkDescriptor(state.descriptor), state.kind, config), entries })
    }
  }
  for (const each of [keyed, ofOperator]) checkNames(each.map(({ meta }) => meta.name))
  return { keyed, ofOperator }
}

export function checkDescriptor(descriptor: unknown): StateDescriptor {
  if (descriptor instanceof StateDescriptor) return descriptor
  throw invalidArgument('a state descriptor, such as a ValueStateDescriptor', descriptor)
}

export function checkNames(names: readonly string[], advice = ''): void {
  const twice = names.find((name, index) => names.indexOf(name) < index)
  if (twice === undefined) return
  throw new FlinkSerdeError('INVALID_ARGUMENT', `Expected each state once, found ${twice} twice. ${advice}`.trim())
}

function timerStateName({ timers, service = 'user-timers' }: { timers: string; service?: string | undefined }): string {
  if (timers !== 'event-time' && timers !== 'processing-time')
    throw invalidArgument("timers to be 'event-time' or 'processing-time'", timers)
  return `_timer_state/${timers.replace('-time', '')}_${checkName(service, "a timer service's name")}`
}

/** Its errors name the entry's field. */
function encoderOf(schema: Schema, field: string): (value: unknown) => Buffer {
  const codec = new Codec(schema)
  return (value) => {
    try {
      return codec.serialize(value)
    } catch (error) {
      throw within(error, field)
    }
  }
}

function namespaceEncoderOf(schema: Schema): (namespace: unknown) => Buffer {
  if (schema.role !== 'void-namespace') {
    const encode = encoderOf(schema, 'namespace')
    return (namespace) => encode(checkNotNull(namespace, 'a namespace', schema))
  }
  return (namespace) => {
    if (namespace === undefined || namespace === null) return VOID_NAMESPACE
    throw invalidArgument('no namespace', namespace, 'Give the state a namespaceType.')
  }
}

function pairMaker(meta: MetaInfo, keying: Keying): NewKeyedState['pairOf'] {
  const layout = keyedLayoutOf(meta, keying.snapshot)
  const keys = new CanonicalKeys(layout, keying.maxParallelism)
  const [keyOf, namespaceOf] = [encoderOf(layout.key, 'key'), namespaceEncoderOf(layout.namespace)]
  const fields = ['subtask', 'key', 'namespace']
  if (layout.shape === 'timers') {
    const timeOf = encoderOf({ kind: 'flipped-long', nullable: false }, 'time')
    fields.push('time')
    return (entry) => {
      checkOptions(entry, fields)
      const timer = joined([timeOf(entry.time), keyOf(entry.key), namespaceOf(entry.namespace)])
      const group = keying.groupOf(entry.key)
      return { group, key: keys.composeTimer(group, timer), value: NO_BYTES }
    }
  }
  const [isTimed, now] = [hasTtl(layout), Date.now()]
  const mapKeyOf = layout.shape === 'map' ? encoderOf(layout.mapKey, 'mapKey') : undefined
  // With TTL the serializer has a field for the value, as the entry has.
  const encode = encoderOf(layout.value, isTimed && layout.shape !== 'list' ? '' : 'value')
  const itemOf = ({ lastAccess = now, value }: NewStateEntry): Buffer => encode(isTimed ? { lastAccess, value } : value)
  const elementOf = (element: unknown): Buffer => {
    if (!isTimed) return encode(checkNotNull(element, 'an element', layout.value))
    checkOptions(element, ['lastAccess', 'value'])
    checkNotNull((element as NewStateEntry).value, 'an element', childrenOf(layout.value).at(-1))
    return itemOf(element as NewStateEntry)
  }
  const valueOf = (entry: NewStateEntry): Buffer | undefined => {
    if (layout.shape === 'value') return itemOf(entry)
    if (layout.shape === 'map') return withNullFlag(entry.value === null && !isTimed ? null : itemOf(entry))
    checkArray(entry.value, "a list state's value")
    const elements = Array.from(entry.value as unknown[], elementOf)
    return elements.length > 0 ? joinElements(elements) : undefined
  }
  fields.push('value', ...(mapKeyOf ? ['mapKey'] : []), ...(isTimed && layout.shape !== 'list' ? ['lastAccess'] : []))
  return (entry) => {
    checkOptions(entry, fields)
    const [key, value, group] = [keyOf(entry.key), valueOf(entry), keying.groupOf(entry.key)]
    return (
      value && { group, key: keys.compose(group, key, namespaceOf(entry.namespace), mapKeyOf?.(entry.mapKey)), value }
    )
  }
}

/** Our own errors say which entry it was. Those of the user's iterable stay as they are. */
export async function* encodeEntries<Result>(
  { meta, entries }: NewOperatorState,
  place: string,
  encode: (entry: NewStateEntry) => Result,
): AsyncGenerator<Result, void> {
  let index = 0
  for await (const entry of entries) {
    let result: Result
    try {
      result = encode(entry)
    } catch (error) {
      throw inPlace(error, `entry ${index} of the state ${meta.name} of ${place}`)
    }
    yield result
    index++
  }
}

/** Operator state is held in memory, as it is in Flink. */
export async function loadOperatorState(state: NewOperatorState, place: string): Promise<OperatorStateSource> {
  const { meta } = state
  const schema = roleOf(meta, 'VALUE_SERIALIZER')
  const valueOf = encoderOf(schema, 'value')
  const keyOf = meta.backendKind === 'broadcast' ? encoderOf(roleOf(meta, 'KEY_SERIALIZER'), 'key') : undefined
  const [seen, elements] = [new Set<string>(), [] as Buffer[]]
  const encode = (entry: NewStateEntry): Buffer => {
    checkOptions(entry, keyOf ? ['subtask', 'key', 'value'] : ['subtask', 'value'])
    if (!keyOf) return valueOf(checkNotNull(entry.value, 'an element', schema))
    const key = keyOf(entry.key)
    if (seen.size === seen.add(key.toString('latin1')).size)
      throw invalidArgument('a key that no earlier entry has', entry.key)
    return joined([key, valueOf(entry.value)])
  }
  for await (const element of encodeEntries(state, place, encode)) elements.push(element)
  if (!keyOf) return { meta, elements }
  const count = Buffer.alloc(4)
  count.writeInt32BE(elements.length)
  return { meta, elements: [joined([count, ...elements])] }
}
