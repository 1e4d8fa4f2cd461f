// Generates the function that checks and stages a value. It handles the usual values of each type, and gives any other
// to the interpreter, which stages it or says what is wrong. The cursor is the local `p`, and the
// joined text is `t`.
import { shifted, within } from '../errors.js'
import { CLASS_KEY, KIND_KEY } from '../values/row-kind.js'
import { CHUNK_SLOTS, CHUNK_UNITS, type StageChunk } from './chunks.js'
import { interpretStage, type Stage } from './interpret-stage.js'
import { JOINED_UNITS, type Lane } from './lane.js'
import { enumIndexes } from './leaves.js'
import { classChooser, findMergingKey, keyNormalizer, rowKindIndex } from './objects.js'
import {
  countNodes,
  type EitherSchema,
  type EnumSchema,
  type FieldSchema,
  type MapSchema,
  pairsAsMap,
  type PojoSchema,
  type Schema,
  type SequenceSchema,
  type TupleSchema,
  variantFieldsOf,
} from './schema.js'
import { literal, MAX_INLINE_NODES, Place, Source } from './source.js'

/** The tests that a value passes, each with the code that then stages it. */
type Cases = [test: string, stage: () => void][]

export function generateStage(schema: Schema, isFlagged = false): Stage {
  return new Generator(schema).compile(isFlagged)
}

export function generateStageChunk(schema: Schema): StageChunk {
  return new Generator(schema).compileChunk()
}

class Generator {
  readonly #source = new Source()
  /**
   * No node takes more than two slots each time it is passed. With so many free at the start, in each turn of a loop
   * and after each call, no write needs a check of its own.
   */
  readonly #headroom: number

  constructor(private readonly root: Schema) {
    this.#headroom = 2 * countNodes(root)
  }

  compile(isFlagged: boolean): Stage {
    this.#source.add('let p = lane.slot, t = lane.text;')
    this.#reserve()
    this.#value(this.root, 'value', new Place(), isFlagged)
    this.#source.add('lane.slot = p; lane.text = t;')
    return this.#source.compile('lane, value') as Stage
  }

  compileChunk(): StageChunk {
    const source = this.#source
    source.add('let p = lane.slot, t = lane.text;')
    source.block('try', () =>
      source.block(`for (; index < values.length && p < ${CHUNK_SLOTS} && lane.unit < ${CHUNK_UNITS}; index++)`, () => {
        this.#reserve()
        this.#value(this.root, source.define('values[index]'), new Place(), false)
      }),
    )
    source.add(`catch (error) { throw ${source.constant(shifted)}(error, index, 0); }`)
    source.add('lane.slot = p; lane.text = t; return index;')
    return source.compile('lane, values, index') as StageChunk
  }

  #reserve(): void {
    this.#source.add(`if (p + ${this.#headroom} > lane.slotCapacity) lane.growSlots(p + ${this.#headroom});`)
  }

  #putInt(expression: string): void {
    this.#source.add(`lane.ints[2 * p++] = ${expression};`)
  }

  #value(schema: Schema, value: string, place: Place, isFlagged: boolean): void {
    const source = this.#source
    if (schema !== this.root && countNodes(schema) > MAX_INLINE_NODES) {
      const stage = generateStage(schema, isFlagged)
      return this.#call(() => stage, value, place)
    }
    if (schema.nullable) source.add(`if (${value} === null) lane.ints[2 * p++] = 0; else`)
    let inner = schema
    while (inner.kind === 'nullable') inner = inner.inner
    for (const [test, stage] of this.#cases(inner, value, place)) {
      source.block(`if (${test})`, () => {
        if (schema.nullable) this.#putInt('1')
        stage()
      })
      source.add('else')
    }
    this.#call(() => interpretStage(schema, isFlagged), value, place)
  }

  /** The function is made when first needed, since most are only for errors. */
  #call(make: () => Stage, value: string, place: Place): void {
    const headroom = this.#headroom
    let stage: Stage | undefined
    const call = (lane: Lane, slot: number, part: unknown, ...indexes: number[]): number => {
      lane.slot = slot
      try {
        stage ??= make()
        stage(lane, part)
      } catch (error) {
        throw within(error, place.path(indexes))
      }
      if (lane.slot + headroom > lane.slotCapacity) lane.growSlots(lane.slot + headroom)
      return lane.slot
    }
    const parameters = ['lane', 'p', value, ...place.indexes].join(', ')
    this.#source.add(`{ lane.text = t; p = ${this.#source.constant(call)}(${parameters}); t = lane.text; }`)
  }

  #cases(schema: Schema, v: string, place: Place): Cases {
    const one = (test: string, code: string): Cases => [[test, () => this.#source.add(code)]]
    const isNumber = `typeof ${v} === 'number'`
    const putInt = (value: string): string => `lane.ints[2 * p++] = ${value};`
    const safeLong = (test: string, value: string): Cases =>
      one(test, `lane.ints[2 * p] = ${value} | 0; lane.ints[2 * p++ + 1] = Math.floor(${value} / 4294967296);`)
    switch (schema.kind) {
      case 'boolean':
        return one(`typeof ${v} === 'boolean'`, putInt(`${v} ? 1 : 0`))
      case 'byte':
        return one(`${isNumber} && ${v} << 24 >> 24 === ${v}`, putInt(v))
      case 'short':
        return one(`${isNumber} && ${v} << 16 >> 16 === ${v}`, putInt(v))
      case 'int':
        return one(`${isNumber} && (${v} | 0) === ${v}`, putInt(v))
      case 'long':
        return [
          ...one(`typeof ${v} === 'bigint' && BigInt.asIntN(64, ${v}) === ${v}`, `lane.longs[p++] = ${v};`),
          ...safeLong(`Number.isSafeInteger(${v})`, v),
        ]
      case 'safe-long':
        return safeLong(`Number.isSafeInteger(${v})`, v)
      case 'float':
        return one(`${isNumber} && Math.abs(${v}) < 3.4e38`, `lane.doubles[p++] = ${v};`)
      case 'double':
        return one(isNumber, `lane.doubles[p++] = ${v};`)
      case 'string':
        return one(
          `typeof ${v} === 'string'`,
          `t = t.length + ${v}.length < ${JOINED_UNITS} ? t + ${v} : lane.sendText(t, ${v}); ${putInt(`${v}.length`)}`,
        )
      case 'enum':
        return this.#enum(schema, v)
      case 'list':
      case 'set':
      case 'object-array':
      case 'string-array':
        return schema.asMap ? this.#map(pairsAsMap(schema), v, place) : this.#sequence(schema, v, place)
      case 'map':
        return this.#map(schema, v, place)
      case 'tuple':
      case 'row':
        return this.#tuple(schema, v, place)
      case 'either':
        return schema.sealed
          ? this.#sealed(schema, schema.sealed.discriminator, v, place)
          : this.#either(schema, v, place)
      case 'pojo':
        return this.#pojo(schema, v, place)
      default:
        return []
    }
  }

  #sealed({ fields }: EitherSchema, discriminator: string, value: string, place: Place): Cases {
    const source = this.#source
    const [indexes, chosen] = [new Map(fields.map(({ name }, index) => [name, index])), source.variable()]
    const stage = (): void => {
      source.add(`var ${chosen};`)
      this.#putInt(chosen)
      fields.forEach(({ name, schema }, index) =>
        source.block(`if (${chosen} === ${index})`, () =>
          this.#fields(variantFieldsOf(schema), value, place.field(name), true, schema.kind === 'pojo'),
        ),
      )
    }
    const lookUp = `${source.constant(indexes)}.get(${value}[${literal(discriminator)}])`
    return [[`${isRecord(value)} && (${chosen} = ${lookUp}) !== undefined`, stage]]
  }

  #either({ fields, option }: EitherSchema, value: string, place: Place): Cases {
    const cases: Cases = fields.map((side, index) => {
      const tests = fields.map(({ name }) => `${name === side.name ? '' : '!'}(${literal(name)} in ${value})`)
      const stage = (): void => {
        this.#putInt(String(index))
        this.#fields([side], value, place, true, false)
      }
      return [`${isObject(value)} && ${tests.join(' && ')} && ${value}[${literal(side.name)}] !== null`, stage]
    })
    if (!option || option === 'explicit') return cases
    const stageBare = (): void => {
      this.#putInt('1')
      this.#value(fields[1].schema, value, place.field(fields[1].name), false)
    }
    return [[`${value} === null`, () => this.#putInt('0')], option === 'bare' ? ['true', stageBare] : cases[1]]
  }

  #enum(schema: EnumSchema, value: string): Cases {
    const indexes = this.#source.constant(enumIndexes(schema))
    const index = this.#source.variable()
    return [
      [
        `(${index} = ${indexes}.get(${value})) !== undefined`,
        () => this.#source.add(`var ${index}; lane.ints[2 * p++] = ${index};`),
      ],
    ]
  }

  /** The count is written last, since a getter may change the collection on the way. */
  #loop(head: (index: string) => string, place: Place, body: (index: string, place: Place) => void): void {
    const source = this.#source
    const [countSlot, index] = [source.define('p++'), source.variable()]
    source.add(`let ${index} = 0;`)
    source.block(head(index), () => {
      this.#reserve()
      body(index, place.element(index))
      source.add(`${index}++;`)
    })
    source.add(`lane.ints[2 * ${countSlot}] = ${index};`)
  }

  #keyedTest(value: string, holder: 'Map' | 'Set', key: Schema): string {
    const normalize = keyNormalizer(key)
    const test = `${value} instanceof ${holder}`
    if (!normalize) return test
    return `${test} && ${this.#source.constant(findMergingKey)}(${value}, ${this.#source.constant(normalize)}) === undefined`
  }

  #sequence({ kind, element, asSet }: SequenceSchema, value: string, place: Place): Cases {
    const isFlagged = kind === 'set' || kind === 'object-array'
    const item = this.#source.variable()
    const head = (index: string): string =>
      asSet ? `for (const ${item} of ${value})` : `while (${index} < ${value}.length)`
    const stage = (): void =>
      this.#loop(head, place, (index, inner) => {
        this.#value(element, asSet ? item : this.#source.define(`${value}[${index}]`), inner, isFlagged)
      })
    return [[asSet ? this.#keyedTest(value, 'Set', element) : `Array.isArray(${value})`, stage]]
  }

  #map(schema: MapSchema, value: string, place: Place): Cases {
    const source = this.#source
    const entry = source.variable()
    const stage = (): void =>
      this.#loop(
        () => `for (const ${entry} of ${value})`,
        place,
        (_, inner) => {
          this.#value(schema.key, source.define(`${entry}[0]`), inner.field('key'), false)
          this.#value(schema.value, source.define(`${entry}[1]`), inner.field('value'), true)
        },
      )
    return [
      [schema.asEntries ? `${source.constant(isPairs)}(${value})` : this.#keyedTest(value, 'Map', schema.key), stage],
    ]
  }

  #fields(fields: readonly FieldSchema[], value: string, place: Place, isNamed: boolean, isFlagged: boolean): void {
    fields.forEach(({ name, schema, position }, index) => {
      const field = this.#source.define(`${value}[${isNamed ? literal(name) : (position ?? index)}]`)
      this.#value(schema, field, place.field(name), isFlagged)
    })
  }

  #tuple({ kind, fields, named, arity = fields.length }: TupleSchema, value: string, place: Place): Cases {
    const fits = named ? isRecord(value) : `Array.isArray(${value}) && ${value}.length === ${arity}`
    const stageFields = (): void => this.#fields(fields, value, place, named, kind === 'row')
    if (kind === 'tuple') return [[fits, stageFields]]
    const index = this.#source.variable()
    const test = `${fits} && (${index} = ${this.#source.constant(rowKindIndex)}(${value}[${literal(KIND_KEY)}])) >= 0`
    const stage = (): void => {
      this.#source.add(`var ${index};`)
      this.#putInt(index)
      stageFields()
    }
    return [[test, stage]]
  }

  #pojo({ classes }: PojoSchema, value: string, place: Place): Cases {
    const source = this.#source
    const stageClass = (index: number): void => this.#fields(classes[index].fields, value, place, true, true)
    if (classes.length === 1 && !classes[0].binding) {
      return [[`${isRecord(value)} && ${value}[${literal(CLASS_KEY)}] === undefined`, () => stageClass(0)]]
    }
    const chosen = source.variable()
    const stage = (): void => {
      source.add(`var ${chosen};`)
      if (classes.length > 1) this.#putInt(chosen)
      classes.forEach((_, index) => source.block(`if (${chosen} === ${index})`, () => stageClass(index)))
    }
    return [[`${isRecord(value)} && (${chosen} = ${source.constant(classChooser(classes))}(${value})) >= 0`, stage]]
  }
}

function isObject(value: string): string {
  return `typeof ${value} === 'object' && ${value} !== null`
}

function isRecord(value: string): string {
  return `${isObject(value)} && !Array.isArray(${value})`
}

function isPairs(value: unknown): boolean {
  if (!Array.isArray(value)) return false
  for (const entry of value) if (!Array.isArray(entry) || entry.length !== 2) return false
  return true
}
