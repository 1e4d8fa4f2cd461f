// Generates the function that builds a value from staging. The cursor is the local `p`.
import { shifted, within } from '../errors.js'
import { heap } from '../heap.js'
import { CLASS_KEY, KIND_KEY, ROW_KINDS } from '../values/row-kind.js'
import type { BuildChunk } from './chunks.js'
import { bytesPerElement, ENTRY_BYTES, estimateInArray, estimateOf, POINTER_BYTES } from './footprint.js'
import type { Build } from './interpret-build.js'
import { guardKeys, UNGUARDED_KEYS } from './key-guard.js'
import { leafOf } from './leaves.js'
import { mergedKeyError, setProperty, wasMerged, withDiscriminator } from './objects.js'
import { bareSome } from './options.js'
import {
  type ClassSchema,
  countNodes,
  type EitherSchema,
  type FieldSchema,
  type LeafSchema,
  type MapSchema,
  pairsAsMap,
  type Schema,
  type SequenceSchema,
  type TupleSchema,
} from './schema.js'
import { literal, MAX_INLINE_NODES, Place, Source } from './source.js'

const LOCALS = 'const { ints, doubles, longs, narrowText } = lane; let p = lane.slot;'
const INT = 'ints[2 * p++]'
/** Node 20 takes seconds to optimise a hundred new properties in a row, minutes for 200, and cannot exit until it has. */
const MAX_STORES = 48
/** A loop counts its elements in runs of about this much. Counting each would slow short lists by a sixth. */
const STRIDE_BYTES = 1 << 16

export function generateBuild(schema: Schema): Build {
  return new Generator(schema).compile()
}

export function generateBuildChunk(schema: Schema): BuildChunk {
  return new Generator(schema).compileChunk()
}

/** Each method adds the code that builds a value, and gives the variable that then holds it. */
class Generator {
  readonly #source = new Source()

  constructor(private readonly root: Schema) {}

  compile(): Build {
    this.#source.add(LOCALS)
    this.#count(estimateOf(this.root))
    const value = this.#value(this.root, new Place())
    this.#source.add(`lane.slot = p; return ${value};`)
    return this.#source.compile('lane') as Build
  }

  compileChunk(): BuildChunk {
    const source = this.#source
    source.add(LOCALS)
    source.block('try', () =>
      source.block('for (; index < end; index++)', () => {
        this.#count(estimateOf(this.root))
        source.add(`values[index] = ${this.#value(this.root, new Place())};`)
      }),
    )
    source.add(`catch (error) { throw ${source.constant(shifted)}(error, index, 0); }`)
    return source.compile('lane, values, index, end') as BuildChunk
  }

  /** `heap.count`, spelt out so that it takes none of what V8 will inline. */
  #count(estimate: number): void {
    const watch = this.#source.constant(heap)
    if (estimate > 0) this.#source.add(`if ((${watch}.allowance -= ${estimate}) < 0) ${watch}.look(0);`)
  }

  #value(schema: Schema, place: Place): string {
    if (schema !== this.root && countNodes(schema) > MAX_INLINE_NODES) return this.#call(generateBuild(schema), place)
    if (!schema.nullable) return this.#body(schema, place)
    return this.#choice([() => 'null', () => this.#body(schema, place)])
  }

  /** The next slot says which of the options follows. */
  #choice(options: readonly (() => string)[]): string {
    const source = this.#source
    const [chosen, result] = [source.define(INT), source.variable()]
    source.add(`let ${result};`)
    options.forEach((option, index) => {
      const test = index === options.length - 1 ? '' : `if (${chosen} === ${index})`
      source.block(index === 0 ? test : `else ${test}`, () => source.add(`${result} = ${option()};`))
    })
    return result
  }

  #call(build: Build, place: Place): string {
    const source = this.#source
    const result = source.variable()
    source.add(`let ${result}; lane.slot = p;`)
    source.add(`try { ${result} = ${source.constant(build)}(lane); }`)
    source.add(`catch (error) { throw ${source.constant(within)}(error, ${this.#path(place)}); }`)
    source.add('p = lane.slot;')
    return result
  }

  #path(place: Place): string {
    return `${this.#source.constant(place)}.path([${place.indexes.join(', ')}])`
  }

  #body(schema: Schema, place: Place): string {
    const source = this.#source
    switch (schema.kind) {
      case 'boolean':
        return source.define(`${INT} !== 0`)
      case 'byte':
      case 'short':
      case 'int':
        return source.define(INT)
      case 'long':
        return source.define('longs[p++]')
      case 'safe-long':
        return source.define('(ints[2 * p] >>> 0) + ints[2 * p++ + 1] * 4294967296')
      case 'float':
      case 'double':
        return source.define('doubles[p++]')
      case 'string':
        return source.define(
          'ints[2 * p + 1] >= 0 ? narrowText.substring(ints[2 * p], ints[2 * p++ + 1]) : lane.stringAt(p++)',
        )
      case 'enum':
        if (schema.ids) return this.#leaf(schema)
        return source.define(`${source.constant(schema.constants)}[${INT}]`)
      case 'list':
      case 'set':
      case 'object-array':
      case 'string-array':
        return schema.asMap ? this.#map(pairsAsMap(schema), place) : this.#sequence(schema, place)
      case 'map':
        return this.#map(schema, place)
      case 'nullable':
        return this.#value(schema.inner, place)
      case 'tuple':
      case 'row':
        return this.#tuple(schema, place)
      case 'either':
        return this.#either(schema, place)
      case 'pojo': {
        const classes = schema.classes.map(
          (each, index) => () =>
            this.#class(each, index > 0 ? [propertyOf(CLASS_KEY, literal(each.className))] : [], place),
        )
        return classes.length === 1 ? classes[0]() : this.#choice(classes)
      }
      default:
        return this.#leaf(schema)
    }
  }

  #leaf(schema: LeafSchema): string {
    const source = this.#source
    source.add('lane.slot = p;')
    const result = source.define(`${source.constant(leafOf(schema))}.build(lane)`)
    source.add('p = lane.slot;')
    return result
  }

  #either({ fields, option, sealed }: EitherSchema, place: Place): string {
    const keyed = (side: FieldSchema): string => objectOf([side], this.#fields([side], place), [0])
    if (sealed) return this.#choice(fields.map((side) => () => this.#variant(side, sealed.discriminator, place)))
    if (!option || option === 'explicit') return this.#choice(fields.map((side) => () => keyed(side)))
    const bare = (): string => `${this.#source.constant(bareSome)}(${this.#fields([fields[1]], place)[0]})`
    return this.#choice([() => 'null', option === 'bare' ? bare : () => keyed(fields[1])])
  }

  #variant({ name, schema }: FieldSchema, discriminator: string, place: Place): string {
    const tag = [propertyOf(discriminator, literal(name))]
    if (schema.kind !== 'pojo') return this.#tuple(schema as TupleSchema, place.field(name), tag)
    const object = this.#class(schema.classes[0], tag, place.field(name))
    if (!schema.classes[0].binding) return object
    return `${this.#source.constant(withDiscriminator)}(${object}, ${literal(discriminator)}, ${literal(name)})`
  }

  /**
   * Counts a collection's elements before it is made, and reserves `elementBytes` for each in one piece. A look at the
   * heap forgets that count, so `#loop` counts a long one again as it goes.
   */
  #countAhead(count: string, elementBytes: number, estimate: number): void {
    const watch = this.#source.constant(heap)
    this.#source.add(`if ((${watch}.allowance -= ${count} * ${elementBytes + estimate}) < 0)`)
    this.#source.add(`${watch}.look(${count} * ${elementBytes});`)
  }

  #loop(count: string, estimate: number, place: Place, body: (index: string, place: Place) => void): void {
    const [source, index] = [this.#source, this.#source.variable()]
    const stride = 2 ** Math.max(0, Math.floor(Math.log2(STRIDE_BYTES / estimate)))
    source.block(`for (let ${index} = 0; ${index} < ${count}; ${index}++)`, () => {
      if (estimate > 0)
        source.block(`if ((${index} & ${stride - 1}) === ${stride - 1})`, () => this.#count(stride * estimate))
      body(index, place.element(index))
    })
  }

  #array(elementBytes: number, estimate: number, place: Place, item: (place: Place) => string): string {
    const source = this.#source
    const count = source.define(INT)
    this.#countAhead(count, elementBytes, estimate)
    const array = source.define(`new Array(${count})`)
    this.#loop(count, estimate, place, (index, inner) => source.add(`${array}[${index}] = ${item(inner)};`))
    return array
  }

  /** A Set of `key`s, or a Map from them to `value`s. */
  #keyed(place: Place, key: Schema, value?: Schema): string {
    const source = this.#source
    const [count, collection] = [source.define(INT), source.define(value ? 'new Map()' : 'new Set()')]
    const guard = source.define(
      `${count} > ${UNGUARDED_KEYS} ? ${source.constant(guardKeys)}(${count}, ${this.#path(place)}) : undefined`,
    )
    const estimate = ENTRY_BYTES + estimateOf(key) + (value ? estimateOf(value) : 0)
    this.#countAhead(count, 0, estimate)
    this.#loop(count, estimate, place, (index, inner) => {
      const keyPlace = value ? inner.field('key') : inner
      const built = this.#value(key, keyPlace)
      const add = value ? `set(${built}, ${this.#value(value, inner.field('value'))})` : `add(${built})`
      source.add(`${guard}?.add(${built}); ${collection}.${add};`)
      source.add(`if (${source.constant(wasMerged)}(${collection}, ${index}, ${built}))`)
      source.add(`throw ${source.constant(mergedKeyError)}(${collection}, ${built}, ${this.#path(keyPlace)});`)
    })
    return collection
  }

  #sequence({ element, asSet }: SequenceSchema, place: Place): string {
    if (asSet) return this.#keyed(place, element)
    return this.#array(bytesPerElement(element), estimateInArray(element), place, (inner) =>
      this.#value(element, inner),
    )
  }

  #map({ key, value, asEntries }: MapSchema, place: Place): string {
    if (!asEntries) return this.#keyed(place, key, value)
    const estimate = ENTRY_BYTES + estimateOf(key) + estimateOf(value)
    return this.#array(POINTER_BYTES, estimate, place, (inner) => {
      return `[${this.#value(key, inner.field('key'))}, ${this.#value(value, inner.field('value'))}]`
    })
  }

  #fields(fields: readonly FieldSchema[], place: Place): string[] {
    const source = this.#source
    const arity = fields.at(-1)?.makeDefault && source.define(INT)
    return fields.map(({ name, schema, makeDefault }, index) => {
      if (!arity || !makeDefault) return this.#value(schema, place.field(name))
      const result = source.variable()
      source.add(`let ${result}; if (${arity} <= ${index}) ${result} = ${source.constant(makeDefault)}();`)
      source.block('else', () => source.add(`${result} = ${this.#value(schema, place.field(name))};`))
      return result
    })
  }

  #tuple({ kind, fields, named }: TupleSchema, place: Place, tag: string[] = []): string {
    const source = this.#source
    const rowKind = kind === 'row' ? source.define(INT) : undefined
    const values = this.#fields(fields, place)
    const row = source.define(named ? objectOf(fields, values, [...fields.keys()], tag) : `[${values.join(', ')}]`)
    if (rowKind)
      source.add(`if (${rowKind} !== 0) ${row}[${literal(KIND_KEY)}] = ${source.constant(ROW_KINDS)}[${rowKind}];`)
    return row
  }

  #class({ fields, propertyOrder, binding }: ClassSchema, tag: string[], place: Place): string {
    const source = this.#source
    const values = this.#fields(fields, place)
    if (!binding) return source.define(objectOf(fields, values, propertyOrder, tag))
    if (binding.create)
      return source.define(`${source.constant(binding)}.create(${objectOf(fields, values, propertyOrder)})`)
    const instance = source.define(`new ${source.constant(binding.class)}()`)
    const careful = propertyOrder.findIndex((index) => fields[index].name === '__proto__')
    const assign = (order: readonly number[]): void => {
      if (order.length > MAX_STORES) source.add(`Object.assign(${instance}, ${objectOf(fields, values, order)});`)
      else for (const index of order) source.add(`${instance}[${literal(fields[index].name)}] = ${values[index]};`)
    }
    if (careful >= 0) {
      assign(propertyOrder.slice(0, careful))
      source.add(`${source.constant(setProperty)}(${instance}, '__proto__', ${values[propertyOrder[careful]]});`)
    }
    assign(propertyOrder.slice(careful + 1))
    return instance
  }
}

function objectOf(
  fields: readonly FieldSchema[],
  values: string[],
  order: readonly number[],
  first: string[] = [],
): string {
  return `{ ${[...first, ...order.map((index) => propertyOf(fields[index].name, values[index]))].join(', ')} }`
}

/** Only as a computed key is `__proto__` an ordinary property. */
function propertyOf(name: string, value: string): string {
  return `${name === '__proto__' ? `[${literal(name)}]` : literal(name)}: ${value}`
}
