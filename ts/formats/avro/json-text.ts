// The JSON of Avro schemas. Numbers stay text: a long's default need not fit a double, and to Java 1.0 is not 1.
import { isObject } from '../../arguments.js'
import { describeValue, messageOf } from '../../errors.js'
import { HeapWatch } from '../../heap.js'
import { invalidType } from '../../types/build.js'
import { checkLongStrings, endOfString } from '../../types/json-text.js'

/** A record in a union in a field takes four levels. */
const MAX_JSON_DEPTH = 500
/** The start of a string, the comments that Java's parser allows, and numbers. */
const TOKENS = /"|\/\*[^]*?(?:\*\/|$)|\/\/.*|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g

export class JsonNumber {
  constructor(readonly text: string) {}

  get integer(): bigint | undefined {
    return /^-?\d+$/.test(this.text) ? BigInt(this.text) : undefined
  }
}

export type JsonObject = ReadonlyMap<string, Json>
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject

export function isJsonObject(json: Json | undefined): json is JsonObject {
  return json instanceof Map
}

export function parseJson(text: string): Json {
  new HeapWatch().reserveForJson(text)
  const [indexed, numbers] = withNumbersIndexed(text.replace(/^\ufeff/, ''))
  checkLongStrings(indexed)
  let parsed: unknown
  try {
    parsed = JSON.parse(indexed)
  } catch (cause) {
    throw invalidType(
      'an Avro schema as JSON',
      describeValue(text),
      `${messageOf(cause).replace(/ at position.*/, '')}.`,
    )
  }
  return toJson(parsed, (index) => numbers[index])
}

/** The text without its comments and with an index in place of each number, and those numbers. */
function withNumbersIndexed(text: string): [string, string[]] {
  const [tokens, pieces, numbers] = [new RegExp(TOKENS), [] as string[], [] as string[]]
  let copied = 0
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index } = match
    if (token === '"') {
      tokens.lastIndex = endOfString(text, index)
      continue
    }
    pieces.push(text.slice(copied, index), token.startsWith('/') ? ' ' : ` ${numbers.push(token) - 1} `)
    copied = tokens.lastIndex
  }
  return [pieces.join('') + text.slice(copied), numbers]
}

export function toJson(value: unknown, textOf = numberText, depth = 0): Json {
  if (depth > MAX_JSON_DEPTH) throw invalidType(`an Avro schema of at most ${MAX_JSON_DEPTH} levels of JSON`, 'more')
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value
  if (typeof value === 'bigint') return new JsonNumber(String(value))
  if (typeof value === 'number') return Number.isFinite(value) ? new JsonNumber(textOf(value)) : String(value)
  if (Array.isArray(value)) return Array.from(value, (item) => toJson(item, textOf, depth + 1))
  if (!isObject(value)) throw invalidType('only JSON values in an Avro schema', describeValue(value))
  const members = Object.entries(value).filter(([, member]) => member !== undefined)
  return new Map(members.map(([name, member]) => [name, toJson(member, textOf, depth + 1)]))
}

function numberText(value: number): string {
  return Object.is(value, -0) ? '-0.0' : String(value)
}

export function printJson(json: Json): string {
  if (json instanceof JsonNumber) return json.text
  if (Array.isArray(json)) return `[${json.map(printJson).join()}]`
  // Jackson writes the digits of an escape as capitals.
  if (!isJsonObject(json))
    return JSON.stringify(json).replace(/\\(?:u(.{4})|.)/g, (all, hex?: string) =>
      hex ? `\\u${hex.toUpperCase()}` : all,
    )
  return `{${[...json].map(([name, member]) => `${printJson(name)}:${printJson(member)}`).join()}}`
}

/** The "found" half of a message. */
export function describeJson(json: Json | undefined): string {
  return json === undefined ? 'none' : printJson(json).replace(/^(.{60}).{4,}/s, '$1…')
}

/** As Jackson compares trees. */
export function isSameJson(a: Json | undefined, b: Json | undefined): boolean {
  if (a instanceof JsonNumber && b instanceof JsonNumber)
    return a.integer === b.integer && (a.integer !== undefined || Object.is(Number(a.text), Number(b.text)))
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isSameJson(item, b[index]))
  if (isJsonObject(a) && isJsonObject(b))
    return a.size === b.size && [...a].every(([name, member]) => isSameJson(member, b.get(name)))
  return a === b
}
