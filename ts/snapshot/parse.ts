// Flink's snapshot bytes as a schema. Every place that can hold a null is nullable, since a snapshot does not say.
import { besideNull } from '../codec/options.js'
import { childrenOf, copyOf, type FieldSchema, type ScalarSchemaKind, type Schema, unwrapped } from '../codec/schema.js'
import { stateSchema } from '../codec/state-schemas.js'
import { resolveConfig, type SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError, messageOf, within } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import type { DataInputView } from '../io/data-input-view.js'
import { KRYO_PARTS, MAX_DEPTH, MAX_ENUM_CONSTANTS, MAX_PARTS } from '../types/build.js'
import { PRIMITIVES, type ScalarKind, SCALARS } from '../types/descriptor.js'
import type { StateRole } from '../types/state-roles.js'
import * as flink from './flink-classes.js'
import { readerOf } from './formats.js'
import {
  malformed,
  readCompositeHeader,
  readList,
  readName,
  readNested,
  readSimpleBody,
  unknownVersion,
} from './frames.js'
import { parsePojo } from './parse-pojo.js'
import { createRegistered } from './registry.js'

/** Keys that a Map or Set compares by value and never merges. Any others are given as lists. */
const PLAIN_KEYS: readonly Schema['kind'][] = [
  'boolean',
  'byte',
  'short',
  'int',
  'long',
  'char',
  'string',
  'string-value',
  'big-int',
  'enum',
]

/** Far more than any fixed length in use. Each null that is written takes as much. */
const MAX_PADDING = 1 << 24
/** Some layouts repeat a part, which doubles at each level. Beyond these, each part must have a byte of the snapshot. */
const FREE_PARTS = 2000

const scalar = (kind: ScalarSchemaKind, nullable = false): Schema => ({ kind, nullable })
export const flagged = (schema: Schema): Schema => ({ ...besideNull(schema), nullable: true })
const notNull = (schema: Schema): Schema => ({ ...schema, nullable: false })

const SIMPLE = new Map<string, () => Schema>([
  ...Object.entries(SCALARS).map(([kind, { ownNull }]) =>
    entry(flink.scalarClass(kind as ScalarKind), () => scalar(kind as ScalarKind, ownNull)),
  ),
  ...PRIMITIVES.map((primitive) =>
    entry(flink.primitiveArrayClass(primitive), () => ({ kind: 'primitive-array', nullable: false, primitive })),
  ),
  ...flink.VALUE_KINDS.map((kind) =>
    entry(flink.valueClass(kind), () => stateSchema('value', [() => scalar(kind)], false)),
  ),
  ...Object.entries(flink.SIMPLE_ROLES).map(([role, name]) =>
    entry(name, () => stateSchema(role as StateRole, [], role === 'java-serialized')),
  ),
  entry(flink.STRING_ARRAY_CLASS, () => ({
    kind: 'string-array',
    nullable: false,
    element: scalar('string', true),
    asSet: false,
  })),
  entry(flink.TUPLE0_CLASS, () => ({ kind: 'tuple', nullable: false, named: false, fields: [] })),
])

function entry(className: string, make: () => Schema): [string, () => Schema] {
  return [className, make]
}

const COMPOSITES = new Map([
  ...Object.entries(flink.COMPOSITES).map(([name, { className }]) => [className, name as flink.CompositeName] as const),
  ...Object.entries(flink.COMPOSITE_ALIASES),
])

/** A nullable collection has a snapshot of its own, the collection's, and a wrapper around its elements'. */
const SNAPSHOTS_PER_LEVEL = 3

// These hold across users' snapshots too, which call back here for their nested ones.
let depth = 0
let outermostStart = 0
let partsSoFar = 0
let jobConfig: SerializerConfig | undefined

/** The config gives what snapshots leave out: the layouts of Kryo's classes, and the code of Values. */
export function parseWithConfig(input: DataInputView, config: SerializerConfig): Schema {
  const outer = jobConfig
  jobConfig = config
  try {
    return parseVersioned(input)
  } finally {
    jobConfig = outer
  }
}

/** Reads a snapshot with its class and version. */
export function parseVersioned(input: DataInputView): Schema {
  const start = input.position
  return parseAs(input.readUTF(), input.readInt(), input, start)
}

/** Reads what follows a snapshot's class and version. */
export function parseAs(className: string, version: number, input: DataInputView, start = input.position): Schema {
  const tooDeep = (): unknown => malformed(`at most ${MAX_DEPTH} levels`, 'more', start)
  if (depth >= SNAPSHOTS_PER_LEVEL * MAX_DEPTH) throw tooDeep()
  if (depth++ === 0) [outermostStart, partsSoFar] = [start, 0]
  try {
    const partsBefore = partsSoFar
    const schema = parseBody(className, version, input, start)
    partsSoFar = partsBefore + countParts(schema)
    const limit = Math.min(MAX_PARTS, FREE_PARTS + Math.max(0, input.position - outermostStart))
    if (partsSoFar > limit) throw malformed(`at most ${limit} parts`, 'more', start)
    if (depth === 1 && levelsOf(schema) > MAX_DEPTH) throw tooDeep()
    if (depth === 1) heap.count(VALUE_BYTES * partsSoFar + 2 * (input.position - start))
    return schema
  } finally {
    depth--
  }
}

/** As its type has them, where a nullable collection is one level. */
function levelsOf(schema: Schema): number {
  const below = childrenOf(schema).reduce((most, child) => Math.max(most, levelsOf(child)), 0)
  return below + (schema.kind === 'nullable' ? 0 : 1)
}

function countParts(schema: Schema): number {
  // A Scala type that is mapped to Kryo has Scala's format.
  return childrenOf(schema).reduce((sum, child) => sum + countParts(child), 'setup' in schema ? KRYO_PARTS : 1)
}

function parseBody(className: string, version: number, input: DataInputView, start: number): Schema {
  const [simple, composite] = [SIMPLE.get(className), COMPOSITES.get(className)]
  if (simple) {
    readSimpleBody(className, version, input)
    return simple()
  }
  if (composite) return parseComposite(composite, className, readCompositeHeader(className, version, input), input)
  const expectVersion = (known: number): void => {
    if (version !== known) throw unknownVersion(className, version, input)
  }
  switch (className) {
    case flink.ENUM_CLASS:
      expectVersion(flink.ENUM_VERSION)
      return parseEnum(input)
    case flink.POJO_CLASS:
      expectVersion(flink.POJO_VERSION)
      return parsePojo(input, () => flagged(parseVersioned(input)))
    case flink.OLD_EITHER_CLASS:
      expectVersion(2)
      return parseComposite('either', flink.COMPOSITES.either.className, 1, input)
    case flink.TTL_AWARE_CLASS:
      expectVersion(1)
      input.readBoolean()
      return { ...parseVersioned(input), isTtlAware: true }
    default:
      return (
        readerOf(className)?.(version, input, resolveConfig(jobConfig)) ??
        parseRegistered(className, version, input, start)
      )
  }
}

function parseEnum(input: DataInputView): Schema {
  const [className, constants] = [readName(input), readList(input, () => readName(input), MAX_ENUM_CONSTANTS)]
  heap.reserve(constants.length * VALUE_BYTES)
  if (new Set(constants).size < constants.length)
    throw malformed(`distinct constants of ${className}`, 'one twice', input.position)
  return { kind: 'enum', nullable: false, className, constants }
}

function parseRegistered(className: string, version: number, input: DataInputView, start: number): Schema {
  const snapshot = createRegistered(className, start)
  try {
    snapshot.readSnapshot(version, input)
    const serializer = snapshot.restoreSerializer()
    return { kind: 'custom', nullable: false, name: className, serializer, length: serializer.length, snapshot }
  } catch (cause) {
    if (cause instanceof FlinkSerdeError) throw cause
    const problem = `The snapshot ${className} could not be read: ${messageOf(cause)}`
    throw new FlinkSerdeError('CUSTOM_SERIALIZER', problem, { path: '', offset: start, cause })
  }
}

function parseComposite(name: flink.CompositeName, className: string, version: number, input: DataInputView): Schema {
  const { outerVersion, nested } = flink.COMPOSITES[name]
  if (version < 1 || version > outerVersion) throw unknownVersion(className, version, input)
  const javaClass = name === 'tuple' || name === 'object-array' ? input.readUTF() : undefined
  const padding = name === 'nullable' ? input.readInt() : 0
  // Version 3 brought a row's kind and a transaction's flag, and version 4 says whether they are there.
  const isCurrent =
    name !== 'row' && name !== 'transactions' ? true : version === 4 ? input.readBoolean() : version === 3
  const parts = readNested(input, (index) => {
    try {
      return parseVersioned(input)
    } catch (error) {
      throw within(error, nested < 0 ? `f${index}` : name === 'map' ? `[].${index === 0 ? 'key' : 'value'}` : '')
    }
  })
  if (nested >= 0 && parts.length !== nested)
    throw malformed(`${nested} nested snapshots of ${className}`, String(parts.length), input.position)
  if (padding < 0 || padding > MAX_PADDING) throw malformed('the padding of a null', String(padding), input.position)

  const common = { nullable: false }
  const fields = (each: (schema: Schema) => Schema): FieldSchema[] =>
    parts.map((part, index) => ({ name: `f${index}`, schema: each(part) }))
  const state = (role: StateRole, schemas: readonly Schema[]): Schema => ({
    ...stateSchema(
      role,
      schemas.map((schema) => () => copyOf(schema)),
      false,
    ),
    snapshotClass: className,
  })
  const [first, second] = parts
  switch (name) {
    case 'list':
      return { ...common, kind: name, element: first, asSet: false }
    case 'set':
      return { ...common, kind: name, element: flagged(first), asSet: PLAIN_KEYS.includes(unwrapped(first).kind) }
    case 'object-array':
      return { ...common, kind: name, element: flagged(first), asSet: false, componentClass: javaClass }
    case 'map':
      return {
        ...common,
        kind: name,
        key: first,
        value: flagged(second),
        asEntries: !PLAIN_KEYS.includes(unwrapped(first).kind),
      }
    case 'nullable':
      return { kind: name, nullable: true, inner: notNull(besideNull(first)), padding }
    case 'either':
      return {
        ...common,
        kind: name,
        fields: [
          { name: 'left', schema: notNull(first) },
          { name: 'right', schema: notNull(second) },
        ],
      }
    case 'tuple':
      if (parts.length === 0) throw malformed('a tuple with fields', 'none', input.position)
      return { ...common, kind: name, named: false, fields: fields((part) => part), tupleClass: javaClass }
    case 'row':
      return isCurrent
        ? { ...common, kind: name, named: false, fields: fields(flagged) }
        : state('legacy-row', parts.map(flagged))
    case 'ttl':
      if (first.kind !== 'long') throw malformed('a long as the time of last access', first.kind, input.position)
      return state(name, [second])
    case 'transactions':
      return state(isCurrent ? name : 'legacy-transactions', parts)
    default:
      return state(name, parts)
  }
}
