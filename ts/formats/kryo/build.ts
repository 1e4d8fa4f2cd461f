// Builds JavaScript values from Kryo's staged objects. Rust has checked the bytes.
import { guardKeys, LONGEST_HASHED_STRING } from '../../codec/key-guard.js'
import type { Lane } from '../../codec/lane.js'
import { leafOf } from '../../codec/leaves.js'
import { mergedKeyError, type Properties, setProperty, wasMerged } from '../../codec/objects.js'
import { primitiveArrayLeaf } from '../../codec/primitive-arrays.js'
import { FlinkSerdeError, within } from '../../errors.js'
import { heap, VALUE_BYTES } from '../../heap.js'
import { explainOverflow } from '../../limits.js'
import { CLASS_KEY } from '../../values/row-kind.js'
import { type CollectionLayout, type FieldsLayout, isMap, type Layout, type LeafLayout } from './layouts.js'
import { instanceClassifier, naturalNameOf, ORDERED_MAP } from './natural-classes.js'
import { FIRST_CLASS, NULL, REFERENCE, runUserFunction, SAFE_LONG } from './staging.js'
import { ANY, isAmbiguous, type KryoClass, type Table, type Usage } from './table.js'

/** An object with an identity. Its value is there as soon as it can be, so that its parts may refer to it. */
interface Entry {
  readonly class: KryoClass
  value: unknown
  isShared: boolean
}

interface Graph {
  readonly lane: Lane
  readonly entries: Entry[]
}

/** `entry` is given for a whole object whose value needs no conversion. */
type Build = (graph: Graph, usage: Usage, entry?: Entry) => unknown

const BYTES = primitiveArrayLeaf('byte')
/** From 2^23 properties on, V8 sorts them all for each one that is added. */
const MAX_PROPERTIES = 8_000_000
/** In an object's table at its emptiest, and in the smaller one that it has just left. */
const PROPERTY_BYTES = 108

export class Builder {
  readonly #classOfInstance: ReturnType<typeof instanceClassifier>
  readonly #builds: (Build | undefined)[] = []

  constructor(private readonly table: Table) {
    this.#classOfInstance = instanceClassifier(table)
  }

  build(lane: Lane): unknown {
    try {
      return this.#object({ lane, entries: [] }, this.table.root)
    } catch (error) {
      throw explainOverflow(error)
    }
  }

  #object(graph: Graph, usage: Usage): unknown {
    heap.count(VALUE_BYTES)
    const tag = graph.lane.takeInt()
    if (tag === NULL) return null
    if (tag === REFERENCE) {
      const entry = graph.entries[graph.lane.takeInt()]
      if (entry.value === undefined) throw unbuildableCycle(entry.class)
      entry.isShared = true
      return this.#named(entry.class, entry.value, usage)
    }
    const own = this.table.classes[tag - FIRST_CLASS]
    const entry: Entry | undefined = own.hasIdentity ? { class: own, value: undefined, isShared: false } : undefined
    if (entry) heap.append(graph.entries, entry)
    const build = (this.#builds[own.index] ??= this.#compile(own.layout, own))
    const value = own.conversion ? runUserFunction(own, 'decode', build(graph, usage)) : build(graph, usage, entry)
    if (entry) entry.value = value
    return this.#named(own, value, usage)
  }

  /** The value, with its class wherever writing it again would choose another. */
  #named(own: KryoClass, value: unknown, usage: Usage): unknown {
    if (own.layout.kind === 'serialized') return value
    const isPlain = own.conversion !== undefined || !isAmbiguous(own.layout)
    if (isPlain && (own === usage.class || this.#classOfInstance(value) === own)) return value
    if (isPlain && !usage.class && !own.conversion && naturalNameOf(value) === own.name) return value
    return own.carriesTag ? Object.assign(value as object, { [CLASS_KEY]: own.name }) : { [CLASS_KEY]: own.name, value }
  }

  #compile(layout: Layout, owner: KryoClass): Build {
    switch (layout.kind) {
      case 'leaf':
        return buildLeaf(layout, layout === owner.layout)
      case 'object': {
        const { usage } = this.table.placeOf(layout)
        return (graph) => this.#object(graph, usage)
      }
      case 'argument':
        return (graph, usage) => this.#object(graph, usage.arguments[layout.index] ?? ANY)
      case 'fields':
        return this.#fields(layout, owner)
      case 'repeat':
        return buildArray(this.#compile(layout.item, owner))
      case 'array':
        return buildArray((graph, usage) => this.#object(graph, usage.arguments[0] ?? ANY))
      case 'collection':
        return this.#collection(layout, owner)
      default:
        return ({ lane }) => ({ [CLASS_KEY]: lane.stringAt(lane.slot++), bytes: BYTES.build(lane) })
    }
  }

  #fields({ fields, properties, binding }: FieldsLayout, owner: KryoClass): Build {
    const builds = fields.map((field) => this.#compile(field.layout, owner))
    const keys = fields.map(({ name, position }) => String(position ?? name))
    const blank = properties && Object.fromEntries(properties.map((name) => [name, null]))
    return (graph, usage, entry) => {
      heap.count(VALUE_BYTES * (1 + builds.length))
      let object: object
      if (!blank) object = fields.map(() => null)
      else if (binding && !binding.create) object = new (binding.class as new () => object)()
      else object = entry && !binding && owner !== usage.class ? { [CLASS_KEY]: owner.name, ...blank } : { ...blank }
      if (entry && !binding?.create) entry.value = object
      let index = 0
      try {
        for (; index < builds.length; index++)
          setProperty(object as Properties, keys[index], builds[index](graph, usage))
      } catch (error) {
        throw within(error, fields[index].name)
      }
      return binding?.create ? binding.create(object as never) : object
    }
  }

  #collection(layout: CollectionLayout, owner: KryoClass): Build {
    const { header } = layout
    const buildHeader = header && this.#compile(header.layout, owner)
    const element: Build = (graph, usage) => this.#object(graph, usage.arguments[0] ?? ANY)
    // Without buildPart, whose frames would keep maps from the depth that the limit allows.
    const pair = (graph: Graph, usage: Usage): [unknown, unknown] => {
      let step = 'key'
      try {
        const key = this.#object(graph, usage.arguments[0] ?? ANY)
        step = 'value'
        return [key, this.#object(graph, usage.arguments[1] ?? ANY)]
      } catch (error) {
        throw within(error, step)
      }
    }
    const builds = {
      array: buildArray(element),
      entries: buildArray(pair),
      set: buildSet(element),
      map: buildMap(pair),
      object: buildMap(pair, true),
    }
    return (graph, usage, entry) => {
      const headerValue = buildHeader?.(graph, ANY)
      const declared = isMap(usage) === isMap(layout) ? usage.holder : undefined
      const holder = declared ?? (owner.name === ORDERED_MAP && !usage.class ? 'object' : layout.holder)
      const value = builds[holder](graph, usage, entry) as object
      return header && headerValue !== header.usual ? Object.assign(value, { [`@${header.name}`]: headerValue }) : value
    }
  }
}

function unbuildableCycle({ name }: KryoClass): FlinkSerdeError {
  const problem = `Expected a ${name} that can exist before its parts, found one that contains itself.`
  return new FlinkSerdeError('UNREPRESENTABLE', `${problem} Declare it without a create or decode function.`, {
    path: '',
  })
}

function buildPart<T>(build: (graph: Graph, usage: Usage) => T, graph: Graph, usage: Usage, index: number): T {
  try {
    return build(graph, usage)
  } catch (error) {
    throw within(error, `[${index}]`)
  }
}

function kept<Value>(value: Value, entry: Entry | undefined): Value {
  if (entry) entry.value = value
  return value
}

function buildArray(build: Build): Build {
  return (graph, usage, entry) => {
    const [count, items] = [graph.lane.takeInt(), kept<unknown[]>([], entry)]
    while (items.length < count) heap.append(items, buildPart(build, graph, usage, items.length))
    return items
  }
}

function buildSet(build: Build): Build {
  return (graph, usage, entry) => {
    const [set, count] = [kept(new Set(), entry), graph.lane.takeInt()]
    const guard = guardKeys(count, '')
    for (let index = 0; index < count; index++) {
      const item = buildPart(build, graph, usage, index)
      guard?.add(item)
      if (wasMerged(set.add(item), index, item)) throw mergedKeyError(set, item, `[${index}]`)
    }
    return set
  }
}

/** With `prefersObject`, the result is a plain object if that holds the keys in their order. */
function buildMap(build: (graph: Graph, usage: Usage) => [unknown, unknown], prefersObject = false): Build {
  return (graph, usage, entry) => {
    const [map, object, count] = [new Map<unknown, unknown>(), {}, graph.lane.takeInt()]
    const guard = guardKeys(count, '')
    kept(prefersObject ? object : map, entry)
    for (let index = 0; index < count; index++) {
      const [key, value] = buildPart(build, graph, usage, index)
      guard?.add(key)
      if (wasMerged(map.set(key, value), index, key)) throw mergedKeyError(map, key, `[${index}].key`)
    }
    if (!prefersObject) return map
    if (fillInOrder(object, map)) return object
    if (entry?.isShared) throw unbuildableCycle(entry.class)
    return map
  }
}

/** Whether the object then holds all the keys, in their order. */
function fillInOrder(object: Properties, map: ReadonlyMap<unknown, unknown>): boolean {
  if (map.size > MAX_PROPERTIES) return false
  heap.reserve(map.size * PROPERTY_BYTES)
  for (const [key, value] of map) {
    // All names share one table, where longer ones would collide with those of other objects.
    if (typeof key !== 'string' || key === CLASS_KEY || key.length > LONGEST_HASHED_STRING) return false
    heap.count(VALUE_BYTES + 2 * key.length)
    setProperty(object, key, value)
  }
  const keys = map.keys()
  return Object.keys(object).every((key) => key === keys.next().value)
}

function buildLeaf({ schema }: LeafLayout, isWholeClass: boolean): Build {
  const own = leafOf(schema)
  const numberLeaf = isWholeClass && schema.kind === 'long' ? SAFE_LONG : own
  return ({ lane }, usage) =>
    schema.nullable && lane.takeInt() === 0 ? null : (usage.asNumber ? numberLeaf : own).build(lane)
}
