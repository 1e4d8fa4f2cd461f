// Builds values from staging without generated code. Rust has checked the bytes, so little can fail here.
import { within } from '../errors.js'
import { heap, VALUE_BYTES } from '../heap.js'
import { CLASS_KEY, KIND_KEY, ROW_KINDS } from '../values/row-kind.js'
import { bytesPerElement, POINTER_BYTES } from './footprint.js'
import { guardKeys } from './key-guard.js'
import type { Lane } from './lane.js'
import { leafOf } from './leaves.js'
import { mergedKeyError, type Properties, setProperty, wasMerged, withDiscriminator } from './objects.js'
import { bareSome } from './options.js'
import {
  type ClassSchema,
  type EitherSchema,
  type FieldSchema,
  type MapSchema,
  pairsAsMap,
  type Schema,
  type SequenceSchema,
  type TupleSchema,
} from './schema.js'

export type Build<T = unknown> = (lane: Lane) => T

export function interpretBuild(schema: Schema): Build {
  const build = buildBody(schema)
  return schema.nullable ? (lane) => (lane.takeInt() === 0 ? null : build(lane)) : build
}

function buildBody(schema: Schema): Build {
  switch (schema.kind) {
    case 'list':
    case 'set':
    case 'object-array':
    case 'string-array':
      return schema.asMap ? buildMap(pairsAsMap(schema)) : buildSequence(schema)
    case 'map':
      return buildMap(schema)
    case 'nullable':
      return interpretBuild(schema.inner)
    case 'tuple':
    case 'row':
      return buildTuple(schema)
    case 'either':
      return buildEither(schema)
    case 'pojo': {
      const classes = schema.classes.map((each, index) => buildClass(each, index > 0))
      return classes.length === 1 ? classes[0] : (lane) => classes[lane.takeInt()](lane)
    }
    default: {
      const leaf = leafOf(schema)
      return (lane) => leaf.build(lane)
    }
  }
}

function buildPart<T>(build: Build<T>, lane: Lane, step: string | number): T {
  heap.count(VALUE_BYTES)
  try {
    return build(lane)
  } catch (error) {
    throw within(error, typeof step === 'number' ? `[${step}]` : step)
  }
}

function buildEither({ fields, option, sealed }: EitherSchema): Build {
  const sides = fields.map(({ name, schema }, index): Build => {
    const build = interpretBuild(schema)
    if (sealed && schema.kind === 'pojo' && schema.classes[0].binding)
      return (lane) => withDiscriminator(buildPart(build, lane, name) as Properties, sealed.discriminator, name)
    if (sealed) return (lane) => ({ [sealed.discriminator]: name, ...(buildPart(build, lane, name) as Properties) })
    if (option && option !== 'explicit' && index === 0) return () => null
    if (option === 'bare') return (lane) => bareSome(buildPart(build, lane, name))
    return (lane) => ({ [name]: buildPart(build, lane, name) })
  })
  return (lane) => sides[lane.takeInt()](lane)
}

function buildArray(build: Build, elementBytes: number): Build {
  return (lane) => {
    const count = lane.takeInt()
    heap.reserve(count * elementBytes)
    const items = new Array<unknown>(count)
    for (let index = 0; index < items.length; index++) items[index] = buildPart(build, lane, index)
    return items
  }
}

function buildSequence({ element, asSet }: SequenceSchema): Build {
  const build = interpretBuild(element)
  if (!asSet) return buildArray(build, bytesPerElement(element))
  return (lane) => {
    const [set, count] = [new Set<unknown>(), lane.takeInt()]
    const guard = guardKeys(count, '')
    for (let index = 0; index < count; index++) {
      const item = buildPart(build, lane, index)
      guard?.add(item)
      if (wasMerged(set.add(item), index, item)) throw mergedKeyError(set, item, `[${index}]`)
    }
    return set
  }
}

function buildMap(schema: MapSchema): Build {
  const buildEntry = buildFields([
    { name: 'key', schema: schema.key },
    { name: 'value', schema: schema.value },
  ])
  if (schema.asEntries) return buildArray(buildEntry, POINTER_BYTES)
  return (lane) => {
    const [map, count] = [new Map<unknown, unknown>(), lane.takeInt()]
    const guard = guardKeys(count, '')
    for (let index = 0; index < count; index++) {
      const [key, value] = buildPart(buildEntry, lane, index)
      guard?.add(key)
      if (wasMerged(map.set(key, value), index, key)) throw mergedKeyError(map, key, `[${index}].key`)
    }
    return map
  }
}

function buildFields(fields: readonly FieldSchema[]): Build<unknown[]> {
  const builds = fields.map((field) => interpretBuild(field.schema))
  const hasDefaults = fields.at(-1)?.makeDefault !== undefined
  return (lane) => {
    const arity = hasDefaults ? lane.takeInt() : fields.length
    return fields.map(({ name, makeDefault }, index) =>
      index < arity ? buildPart(builds[index], lane, name) : makeDefault?.(),
    )
  }
}

function buildTuple({ kind, fields, named }: TupleSchema): Build {
  const build = buildFields(fields)
  return (lane) => {
    const rowKind = kind === 'row' ? lane.takeInt() : 0
    const values = build(lane)
    const row: object = named ? Object.fromEntries(fields.map(({ name }, index) => [name, values[index]])) : values
    return rowKind === 0 ? row : Object.assign(row, { [KIND_KEY]: ROW_KINDS[rowKind] })
  }
}

function buildClass({ className, fields, propertyOrder, binding }: ClassSchema, isSubclass: boolean): Build {
  const build = buildFields(fields)
  const start = (): Properties => {
    if (binding && !binding.create) return new (binding.class as new () => Properties)()
    return isSubclass && !binding ? { [CLASS_KEY]: className } : {}
  }
  return (lane) => {
    const values = build(lane)
    const object = start()
    for (const index of propertyOrder) setProperty(object, fields[index].name, values[index])
    return binding?.create ? binding.create(object as never) : object
  }
}
