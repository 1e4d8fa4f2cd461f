// Checks a JavaScript value and stages it as Kryo's objects. crates/core/src/kryo/mod.rs gives the slots.
import { isMap as isJsMap, isSet } from 'node:util/types'
import { isBytes, isObject } from '../../arguments.js'
import { mismatch, unexpectedNull } from '../../codec/interpret-stage.js'
import { MAX_KEYS } from '../../codec/key-guard.js'
import type { Lane } from '../../codec/lane.js'
import { leafOf } from '../../codec/leaves.js'
import { FlinkSerdeError, within } from '../../errors.js'
import { heap, VALUE_BYTES } from '../../heap.js'
import { checkDepth, explainOverflow } from '../../limits.js'
import { CLASS_KEY } from '../../values/row-kind.js'
import { classChooser } from './choose-class.js'
import { type CollectionLayout, type FieldsLayout, isMap, type Layout, type LeafLayout } from './layouts.js'
import { isPlainObject } from './natural-classes.js'
import { FIRST_CLASS, MIXED, NULL, REFERENCE, runUserFunction, SAFE_LONG } from './staging.js'
import { ANY, type KryoClass, type Table, type Usage } from './table.js'

/** One value on its way to Rust. */
class Graph {
  readonly seen = new Map<unknown, { number: number; class: KryoClass }>()
  identities = 0
  depth = 0

  constructor(readonly lane: Lane) {}

  remember(value: object, own: KryoClass): void {
    const { size } = this.seen
    if (size === MAX_KEYS) {
      const problem = `Expected at most ${MAX_KEYS} objects in one value for Kryo, which a Map can track, found more.`
      throw new FlinkSerdeError('UNREPRESENTABLE', problem, { path: '' })
    }
    heap.count(VALUE_BYTES)
    heap.reserveForKey(size)
    this.seen.set(value, { number: this.identities, class: own })
  }
}

type Stage = (graph: Graph, value: unknown, usage: Usage) => void

export class Stager {
  readonly #choose: ReturnType<typeof classChooser>
  readonly #stages: (Stage | undefined)[] = []

  constructor(private readonly table: Table) {
    this.#choose = classChooser(table)
  }

  stage(lane: Lane, value: unknown): void {
    try {
      this.#object(new Graph(lane), value, this.table.root)
    } catch (error) {
      throw explainOverflow(error)
    }
  }

  /** Gives the class, unless the value is null. `knownClass` is the only one that the place can hold. */
  #object(graph: Graph, given: unknown, usage: Usage, knownClass?: KryoClass): KryoClass | undefined {
    const { lane } = graph
    if (given === null) {
      if (!usage.nullable) throw unexpectedNull('To allow it, declare the type with .nullable().')
      lane.putInt(NULL)
      return undefined
    }
    const chosen = this.#choose(given, usage, knownClass)
    const isBoxed = !chosen.carriesTag && isObject(given) && given[CLASS_KEY] !== undefined
    const value = isBoxed ? given.value : given
    if (chosen.hasIdentity) {
      const earlier = graph.seen.get(value)
      if (earlier?.class === chosen) {
        lane.putInt(REFERENCE)
        lane.putInt(earlier.number)
        return chosen
      }
      if (isObject(value)) graph.remember(value, chosen)
      graph.identities++
    }
    checkDepth(++graph.depth - Number(chosen.layout.kind === 'leaf'))
    lane.putInt(FIRST_CLASS + chosen.index)
    const stage = (this.#stages[chosen.index] ??= this.#compile(chosen.layout, chosen))
    stage(graph, chosen.conversion ? runUserFunction(chosen, 'encode', value) : value, usage)
    graph.depth--
    return chosen
  }

  #compile(layout: Layout, owner: KryoClass): Stage {
    switch (layout.kind) {
      case 'leaf':
        return stageLeaf(layout, layout === owner.layout)
      case 'object': {
        const { usage, knownClass } = this.table.placeOf(layout)
        return (graph, value) => void this.#object(graph, value, usage, knownClass)
      }
      case 'argument':
        return (graph, value, usage) => void this.#object(graph, value, usage.arguments[layout.index] ?? ANY)
      case 'fields':
        return this.#fields(layout, owner)
      case 'repeat':
        return stageArray(this.#compile(layout.item, owner))
      case 'array': {
        const knownClass = this.table.componentClassOf(layout.component)
        return stageArray(
          (graph, value, usage) => void this.#object(graph, value, usage.arguments[0] ?? ANY, knownClass),
        )
      }
      case 'collection':
        return this.#collection(layout, owner)
      default:
        return ({ lane }, value) => {
          if (!isObject(value) || !isBytes(value.bytes))
            throw mismatch('an object with the bytes of a Java-serialized value', value)
          const name = value[CLASS_KEY]
          lane.putInt(lane.putText(typeof name === 'string' ? name : owner.name))
          lane.putInt(value.bytes.length)
          lane.putBytes(value.bytes)
        }
    }
  }

  #fields({ fields, properties }: FieldsLayout, owner: KryoClass): Stage {
    const stages = fields.map((field) => this.#compile(field.layout, owner))
    const keys = fields.map(({ name, position }) => position ?? name)
    const expected = properties
      ? `an object with the fields ${properties.join(', ')}`
      : `an array of length ${fields.length}`
    return (graph, value, usage) => {
      const fits =
        isObject(value) && (Array.isArray(value) ? !properties && value.length === fields.length : properties)
      if (!fits) throw mismatch(expected, value)
      let index = 0
      try {
        for (; index < stages.length; index++) stages[index](graph, value[keys[index]], usage)
      } catch (error) {
        throw within(error, fields[index].name)
      }
    }
  }

  #collection(layout: CollectionLayout, owner: KryoClass): Stage {
    const { header } = layout
    const stageHeader = header && this.#compile(header.layout, owner)
    return (graph, value, usage) => {
      const [items, isPlain] = [itemsOf(value, layout, usage), isPlainObject(value)]
      const [first = ANY, second = ANY] = usage.arguments as readonly (Usage | undefined)[]
      const start = graph.lane.claim(3)
      let [count, shared, hasNull] = [0, 0, false]
      const part = (item: unknown, own: Usage, step: string, property?: string): void => {
        try {
          const found = this.#object(graph, item, own)
          if (!found) hasNull = true
          else
            shared =
              found !== this.table.unlisted && (shared === 0 || shared === FIRST_CLASS + found.index)
                ? FIRST_CLASS + found.index
                : MIXED
        } catch (error) {
          throw within(error, property ?? `[${count}]${step}`)
        }
      }
      if (header) stageHeader?.(graph, Reflect.get(value as object, `@${header.name}`) ?? header.usual, ANY)
      for (const item of items) {
        if (!isMap(layout)) {
          part(item, first, '')
        } else if (Array.isArray(item) && item.length === 2) {
          part(item[0], first, '.key')
          part(item[1], second, '.value', isPlain ? String(item[0]) : undefined)
        } else {
          throw within(mismatch('a [key, value] pair', item), `[${count}]`)
        }
        count++
      }
      const { ints } = graph.lane
      ints[2 * start] = count
      ints[2 * start + 2] = shared
      ints[2 * start + 4] = Number(hasNull)
    }
  }
}

function itemsOf(value: unknown, layout: CollectionLayout, usage: Usage): Iterable<unknown> {
  if (Array.isArray(value) || (isMap(layout) ? isJsMap(value) : isSet(value))) return value as Iterable<unknown>
  if (isMap(layout) && !usage.holder && isPlainObject(value))
    return Object.entries(value).filter(([key]) => key !== CLASS_KEY)
  throw mismatch(isMap(layout) ? 'a Map' : 'an array or a Set', value)
}

function stageArray(stage: Stage): Stage {
  return (graph, value, usage) => {
    if (!Array.isArray(value)) throw mismatch('an array', value)
    const { length } = value
    graph.lane.putInt(length)
    let index = 0
    try {
      for (; index < length; index++) stage(graph, value[index], usage)
    } catch (error) {
      throw within(error, `[${index}]`)
    }
  }
}

function stageLeaf({ schema }: LeafLayout, isWholeClass: boolean): Stage {
  const own = leafOf(schema)
  const numberLeaf = isWholeClass && schema.kind === 'long' ? SAFE_LONG : own
  return ({ lane }, value, usage) => {
    if (schema.nullable) lane.putInt(Number(value !== null))
    if (schema.nullable && value === null) return
    const leaf = usage.asNumber ? numberLeaf : own
    if (!leaf.accepts(value)) throw value === null ? unexpectedNull() : mismatch(leaf.expected, value)
    leaf.stage(lane, value)
  }
}
