// Reads an Avro schema. It refuses what Java's parser refuses, since Flink could not load a snapshot of that.
import { type FlinkSerdeError, within } from '../../errors.js'
import { heap } from '../../heap.js'
import { checkName, invalidType, MAX_DEPTH } from '../../types/build.js'
import { checkDefaults } from './defaults.js'
import { describeJson, isJsonObject, type Json, JsonNumber, type JsonObject } from './json-text.js'
import {
  type AvroField,
  type AvroNamed,
  type AvroRecord,
  type AvroType,
  branchName,
  namespaceOf,
  NO_PROPS,
  partsOf,
  PRIMITIVE_TYPES,
  simpleName,
} from './model.js'

const MAX_JAVA_ARRAY = 2 ** 31 - 9
const RESERVED = ['doc', 'fields', 'items', 'name', 'namespace', 'size', 'symbols', 'values', 'type', 'aliases']
const RESERVED_IN_FIELDS = ['default', 'doc', 'name', 'order', 'type', 'aliases']
const ORDERS = ['ascending', 'descending', 'ignore']

export function parseSchema(json: Json): AvroType {
  const parser = new Parser()
  const root = parser.type(json, '', 0)
  // A default may be of a record that was still being read.
  checkDefaults(parser.defaults)
  return root
}

export function checkAvroName(name: Json | undefined, what: string): string {
  // Java tests each UTF-16 unit, so a letter that takes two is none.
  if (typeof name === 'string' && /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name) && !/[\ud800-\udfff]/.test(name))
    return checkName(name, what)
  throw invalidType(`${what} of letters, digits and underscores, as Avro requires`, describeJson(name))
}

class Parser {
  readonly defaults: [AvroRecord, AvroField][] = []
  readonly #named = new Map<string, AvroNamed>()
  /** The levels in each type. Names can chain types to any depth, however flat the text is. */
  readonly #heights = new Map<AvroType, number>()

  type(json: Json | undefined, namespace: string, depth: number): AvroType {
    if (depth > MAX_DEPTH) throw tooDeep()
    const type = this.#parse(json, namespace, depth)
    if (typeof json === 'string') return type
    const height = partsOf(type).reduce((most, part) => Math.max(most, this.#heights.get(part) ?? 0), 0) + 1
    if (height > MAX_DEPTH) throw tooDeep()
    this.#heights.set(type, height)
    return type
  }

  #parse(json: Json | undefined, namespace: string, depth: number): AvroType {
    const inner = (part: Json | undefined): AvroType => this.type(part, namespace, depth + 1)
    if (typeof json === 'string') return this.#byName(json, namespace, NO_PROPS)
    if (Array.isArray(json)) return union(json.map(inner))
    if (!isJsonObject(json)) throw invalidType('an Avro type', describeJson(json))
    const type = json.get('type')
    const props = without(json, type === 'enum' ? [...RESERVED, 'default'] : RESERVED)
    switch (type) {
      case 'array':
      case 'map':
        return { type, props, items: inner(json.get(type === 'map' ? 'values' : 'items')) }
      case 'fixed':
        return this.#define({ type, props, ...namesOf(json, namespace), size: sizeOf(json.get('size')) })
      case 'enum':
        return this.#define({ type, props, ...namesOf(json, namespace), ...symbolsOf(json) })
      case 'record':
      case 'error': {
        const names = namesOf(json, namespace)
        const record: AvroRecord = this.#define({
          type: 'record',
          props,
          ...names,
          fields: [],
          isError: type === 'error',
        })
        for (const field of list(json, 'fields')) record.fields.push(this.#field(record, field, depth))
        checkDistinct(
          record.fields.map((field) => field.name),
          `field of ${record.name}`,
        )
        return record
      }
      default:
        if (typeof type === 'string') return this.#byName(type, namespace, props)
        throw invalidType('the name of an Avro type as "type"', describeJson(type))
    }
  }

  #byName(name: string, namespace: string, props: JsonObject): AvroType {
    const primitive = PRIMITIVE_TYPES.find((each) => each === name)
    if (primitive) return { type: primitive, props }
    const named = this.#named.get(qualified(name, namespace)) ?? this.#named.get(name)
    if (named) return named
    throw invalidType('an Avro type', describeJson(name), 'A name must be defined before it is used.')
  }

  #define<Type extends AvroNamed>(type: Type): Type {
    if (this.#named.has(type.name) || PRIMITIVE_TYPES.some((each) => each === type.name))
      throw invalidType('one definition of each Avro name', `another of ${type.name}`, 'Refer to it by its name.')
    this.#named.set(type.name, type)
    return type
  }

  #field(record: AvroRecord, json: Json, depth: number): AvroField {
    if (!isJsonObject(json)) throw invalidType(`a field of ${record.name} as an object`, describeJson(json))
    const name = checkAvroName(json.get('name'), 'a field name')
    try {
      const type = this.type(json.get('type'), namespaceOf(record.name), depth + 1)
      const order = json.has('order') ? text(json, 'order')?.toLowerCase() : ORDERS[0]
      if (order === undefined || !ORDERS.includes(order))
        throw invalidType(`an order among ${ORDERS.join(', ')}`, describeJson(json.get('order')))
      const field: AvroField = {
        name,
        type,
        aliases: aliasesOf(json),
        props: without(json, RESERVED_IN_FIELDS),
        doc: text(json, 'doc'),
        default: json.get('default'),
        order: order === ORDERS[0] ? undefined : order,
      }
      if (field.default !== undefined) this.defaults.push([record, field])
      return field
    } catch (error) {
      throw within(error, name)
    }
  }
}

function tooDeep(): FlinkSerdeError {
  return invalidType(`an Avro schema of at most ${MAX_DEPTH} levels`, 'more')
}

function union(branches: AvroType[]): AvroType {
  if (branches.some((branch) => branch.type === 'union')) throw invalidType("a union's branch", 'another union')
  checkDistinct(branches.map(branchName), 'branch of a union')
  return { type: 'union', props: NO_PROPS, branches }
}

function qualified(name: string, namespace: string): string {
  if (name.includes('.') || namespace === '') return name.replace(/^\.(?=[^.]*$)/, '')
  // The text has a namespace once, and every name in it gets a copy.
  heap.reserve(2 * namespace.length)
  return checkName(`${namespace}.${name}`, 'a name with its namespace')
}

function namesOf(json: JsonObject, enclosing: string): Pick<AvroNamed, 'name' | 'aliases' | 'doc'> {
  const given = text(json, 'name')
  checkAvroName(given === undefined ? json.get('name') : simpleName(given), 'a name')
  const name = qualified(given ?? '', text(json, 'namespace') ?? enclosing)
  const aliases = aliasesOf(json)
  for (const alias of aliases) checkAvroName(simpleName(alias), 'an alias')
  return { name, aliases: aliases.map((alias) => qualified(alias, namespaceOf(name))), doc: text(json, 'doc') }
}

function aliasesOf(json: JsonObject): string[] {
  const aliases = json.has('aliases') ? list(json, 'aliases') : []
  if (aliases.every((alias) => typeof alias === 'string')) return [...new Set(aliases)]
  throw invalidType('aliases to be strings', describeJson(aliases))
}

function symbolsOf(json: JsonObject): { symbols: string[]; default: string | undefined } {
  const symbols = list(json, 'symbols').map((symbol) => checkAvroName(symbol, 'a symbol'))
  checkDistinct(symbols, 'symbol')
  const fallback = text(json, 'default')
  if (fallback === undefined || symbols.includes(fallback)) return { symbols, default: fallback }
  throw invalidType("an enum's default to be one of its symbols", describeJson(fallback))
}

function sizeOf(json: Json | undefined): number {
  const size = naturalOf(json)
  if (size === undefined || size > MAX_JAVA_ARRAY) throw invalidType('the size of a fixed', describeJson(json))
  return size
}

/** The number, if it is an int of 0 or more. */
export function naturalOf(json: Json | undefined): number | undefined {
  const number = json instanceof JsonNumber ? json.integer : undefined
  return number !== undefined && number >= 0n && number < 2n ** 31n ? Number(number) : undefined
}

function checkDistinct(names: readonly string[], what: string): void {
  const seen = new Set<string>()
  const twice = names.find((name, index) => seen.add(name).size === index)
  if (twice !== undefined) throw invalidType(`each ${what} once`, `${twice} twice`)
}

function text(json: JsonObject, name: string): string | undefined {
  const member = json.get(name)
  return typeof member === 'string' ? member : undefined
}

function list(json: JsonObject, name: string): Json[] {
  const member = json.get(name)
  if (!Array.isArray(member)) throw invalidType(`"${name}" to be an array`, describeJson(member))
  return member
}

function without(json: JsonObject, reserved: readonly string[]): JsonObject {
  return new Map([...json].filter(([name]) => !reserved.includes(name)))
}
