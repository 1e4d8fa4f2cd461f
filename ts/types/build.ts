// Checked constructors of descriptors. `Types` and the JSON loader both go through them.
import { isObject } from '../arguments.js'
import { describeValue, FlinkSerdeError } from '../errors.js'
import { KIND_KEY } from '../values/row-kind.js'
import {
  type CustomDescriptor,
  type CustomSerializer,
  type Descriptor,
  type EitherDescriptor,
  type EnumDescriptor,
  type MapDescriptor,
  type NullableDescriptor,
  partsOf,
  PRIMITIVES,
  type SequenceDescriptor,
  type TupleDescriptor,
} from './descriptor.js'
import { isNullable, requireNullSlot } from './nulls.js'
import { nameOf } from './properties.js'
import { ROLES } from './state-roles.js'

const MAX_TUPLE_ARITY = 25
/** Longer ones would collide in V8's tables. So many also fit the 65,535 bytes of Java's writeUTF. */
export const MAX_NAME_UNITS = 16_383
export const MAX_ENUM_CONSTANTS = 65_535
/** Types are walked recursively, in both languages. */
export const MAX_DEPTH = 100
export const MAX_NESTING = 2 * MAX_DEPTH
/** A type that uses one part twice at each level grows exponentially once it is spelt out. */
export const MAX_PARTS = 100_000
/** What these count as. Kryo has a table of classes for each type, and a state that repeats a part has a large layout. */
export const KRYO_PARTS = 50
const REPEATING_STATE_PARTS = 16

export function invalidType(expected: string, found: string, advice = ''): FlinkSerdeError {
  return new FlinkSerdeError('INVALID_TYPE', `Expected ${expected}, found ${found}. ${advice}`.trim())
}

export function checkName(name: unknown, what: string): string {
  if (typeof name === 'string' && name !== '' && name.length <= MAX_NAME_UNITS) return name
  throw invalidType(`${what} to be a string of 1 to ${MAX_NAME_UNITS} characters`, describeValue(name))
}

export function checkNames(names: unknown, what: string): string[] {
  if (!Array.isArray(names)) throw invalidType(`an array of names`, describeValue(names))
  const seen = new Set<string>()
  for (const name of names) {
    if (seen.has(checkName(name, what))) throw invalidType(`${what} to be unique`, `${describeValue(name)} twice`)
    seen.add(name as string)
  }
  return [...seen]
}

interface Size {
  depth: number
  /** As in the JSON form, where a superclass lies within its subclass. */
  nesting: number
  parts: number
}

const sizes = new WeakMap<Descriptor, Size>()

export function checkSize(type: Descriptor): Size {
  const known = sizes.get(type)
  if (known) return known
  const repeated = type.kind === 'state' && 'repeatsFirst' in ROLES[type.role] ? [type.parts[0]] : []
  const size = {
    depth: 1,
    nesting: type.kind === 'pojo' && type.extends ? checkSize(type.extends).nesting + 1 : 1,
    parts: type.kind === 'generic' ? KRYO_PARTS : repeated.length > 0 ? REPEATING_STATE_PARTS : 1,
  }
  for (const { depth, nesting, parts } of [...partsOf(type), ...repeated].map(checkSize)) {
    size.depth = Math.max(size.depth, depth + 1)
    size.nesting = Math.max(size.nesting, nesting + 1)
    size.parts += parts
  }
  if (size.depth > MAX_DEPTH || size.parts > MAX_PARTS) {
    throw invalidType(
      `a type of at most ${MAX_DEPTH} levels and ${MAX_PARTS} parts`,
      `${size.depth} levels and ${size.parts} parts`,
    )
  }
  if (size.nesting > MAX_NESTING) throw tooNested()
  sizes.set(type, size)
  return size
}

export function tooNested(): FlinkSerdeError {
  return invalidType(`a type of at most ${MAX_DEPTH} levels, or ${MAX_NESTING} with its superclasses`, 'more')
}

export function nullable<Type extends Descriptor>(type: Type): Type {
  return isNullable(type) ? type : { ...type, nullable: true }
}

export function enumeration(className: unknown, constants: unknown): EnumDescriptor {
  const name = checkName(className, 'a class name, the first argument,')
  const names = checkNames(constants, 'an enum constant')
  if (names.length === 0 || names.length > MAX_ENUM_CONSTANTS) {
    throw invalidType(`1 to ${MAX_ENUM_CONSTANTS} enum constants`, String(names.length))
  }
  return { kind: 'enum', className: name, constants: names }
}

export function sequence(kind: SequenceDescriptor['kind'], element: Descriptor): SequenceDescriptor {
  if (kind === 'primitive-array') {
    const isPrimitive = PRIMITIVES.some((primitive) => primitive === element.kind)
    if (!isPrimitive || element.nullable || 'asNumber' in element) {
      const found = nameOf(element) + (isPrimitive ? ' with .nullable() or .asNumber()' : '')
      throw invalidType(`an element of ${PRIMITIVES.join(', ')}`, found, 'Use Types.OBJECT_ARRAY.')
    }
  }
  if (kind === 'list') requireNullSlot(element, 'the element of a list')
  return { kind: kind === 'generic-array' && element.kind !== 'string' ? 'object-array' : kind, element }
}

export function map(kind: MapDescriptor['kind'], key: Descriptor, value: Descriptor): MapDescriptor {
  if (kind === 'map') requireNullSlot(key, 'the key of a map')
  return { kind, key, value }
}

export function wrapper(inner: Descriptor, padded: unknown): NullableDescriptor {
  if (typeof padded !== 'boolean') throw invalidType('padded to be true or false', describeValue(padded))
  return { kind: 'nullable', inner, ...(padded && { padded }) }
}

export function either(left: Descriptor, right: Descriptor): EitherDescriptor {
  // Types.GENERIC() is nullable without being asked.
  if ([left, right].some(({ kind, nullable }) => kind === 'void' || (nullable && kind !== 'generic'))) {
    throw invalidType('sides that are not null', 'a nullable one', "Java's Either cannot hold a null.")
  }
  return { kind: 'either', left, right }
}

export function tuple(fields: readonly Descriptor[]): TupleDescriptor {
  if (fields.length > MAX_TUPLE_ARITY) {
    throw invalidType(`at most ${MAX_TUPLE_ARITY} fields in a tuple`, String(fields.length), 'Use Types.ROW.')
  }
  fields.forEach((field, index) => requireNullSlot(field, `field f${index} of a tuple`))
  return { kind: 'tuple', fields }
}

export function row(fields: readonly Descriptor[], fieldNames?: unknown): TupleDescriptor {
  if (fieldNames === undefined) return { kind: 'row', fields }
  const names = checkNames(fieldNames, 'a field name')
  if (names.length !== fields.length)
    throw invalidType(`${names.length} types, one for each name`, String(fields.length))
  if (names.includes(KIND_KEY)) {
    const advice = "That property holds a row's kind. Choose another name: names are not in the bytes."
    throw invalidType('a field name', `"${KIND_KEY}"`, advice)
  }
  return { kind: 'row', fields, names }
}

export function custom(name: unknown, serializer: unknown): CustomDescriptor {
  if (!isObject(serializer) || typeof serializer.write !== 'function' || typeof serializer.read !== 'function') {
    throw invalidType('a serializer with write and read methods', describeValue(serializer))
  }
  const { length = -1 } = serializer
  if (typeof length !== 'number' || (length | 0) !== length || length < -1) {
    throw invalidType("the serializer's length to be a number of bytes, or -1", describeValue(length))
  }
  const checked = serializer as unknown as CustomSerializer<unknown>
  return { kind: 'custom', name: checkName(name, 'the name of a custom type'), serializer: checked }
}
