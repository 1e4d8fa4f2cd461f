// The rules for JavaScript's objects, maps and sets that the interpreter and generated code share.
import { describeValue, FlinkSerdeError } from '../errors.js'
import { CLASS_KEY, ROW_KINDS } from '../values/row-kind.js'
import { type ClassSchema, type Schema, unwrapped } from './schema.js'

export type Properties = Record<string, unknown>

export function setProperty(target: Properties, name: string, value: unknown): void {
  if (name === '__proto__') {
    Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true })
  } else {
    target[name] = value
  }
}

/** For an instance of a user's class, which may name its variant by itself. */
export function withDiscriminator(instance: Properties, discriminator: string, name: string): Properties {
  if (instance[discriminator] !== name) setProperty(instance, discriminator, name)
  return instance
}

/** -1 if it is no kind. */
export function rowKindIndex(kind: unknown): number {
  return kind === undefined ? 0 : (ROW_KINDS as readonly unknown[]).indexOf(kind)
}

/**
 * Gives a function from an object to the index of its class. That is -1 for a subclass that is not listed or not named,
 * whose own fields would be lost.
 */
export function classChooser(classes: readonly ClassSchema[]): (value: Properties) => number {
  const byName = new Map<unknown, number>(classes.map((each, index) => [each.className, index]))
  const bound = classes.flatMap(({ binding }, index) => (binding ? { Class: binding.class, index } : []))
  const byPrototype = new Map<unknown, number>(bound.map(({ Class, index }) => [Class.prototype, index]))
  const subclassFields = subclassFieldsOf(classes)
  return (value) => {
    const name = value[CLASS_KEY]
    if (name !== undefined) return byName.get(name) ?? -1
    const index = bound.length === 0 ? undefined : byPrototype.get(Object.getPrototypeOf(value))
    if (index !== undefined) return index
    const isSubclass =
      bound.some(({ Class }) => value instanceof Class) || subclassFields.some((field) => Object.hasOwn(value, field))
    return isSubclass ? -1 : 0
  }
}

function subclassFieldsOf([declared, ...subclasses]: readonly ClassSchema[]): string[] {
  const names = new Set(subclasses.flatMap((each) => each.fields.map((field) => field.name)))
  return [...names].filter((name) => !declared.fields.some((field) => field.name === name))
}

export function unknownSubclassError(classes: readonly ClassSchema[], value: Properties): FlinkSerdeError {
  const known = classes.map((each) => each.className).join(' or ')
  const isUnlisted =
    value[CLASS_KEY] !== undefined || classes.some(({ binding }) => binding && value instanceof binding.class)
  const field = subclassFieldsOf(classes).find((name) => Object.hasOwn(value, name))
  const problem = isUnlisted
    ? `found ${describeValue(value[CLASS_KEY] ?? value)}. List subclasses in withSubclasses.`
    : `found an object with a subclass's field ${String(field)}. Name its class in the property '${CLASS_KEY}'.`
  return new FlinkSerdeError('UNKNOWN_SUBCLASS', `Expected ${known}, ${problem}`, { path: '' })
}

/** For key types where two JavaScript values can be one Java value, such as 1 and 1n: gives the one that is read. */
export function keyNormalizer(key: Schema): ((key: unknown) => unknown) | undefined {
  const inner = unwrapped(key)
  if (inner.kind === 'either' && inner.option === 'bare') return keyNormalizer(inner.fields[1].schema)
  switch (inner.kind) {
    case 'long':
    case 'big-int':
      return (value) => (Number.isSafeInteger(value) ? BigInt(value as number) : value)
    case 'safe-long':
      return (value) => (typeof value === 'bigint' ? Number(value) : value)
    case 'uuid':
      return (value) => (typeof value === 'string' ? value.toLowerCase() : value)
    case 'float':
      return (value) => (typeof value === 'number' ? Math.fround(value) : value)
    default:
      return undefined
  }
}

type Keyed = ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>

/** A key that would be written as another key of the same collection is, or as the -0 that cannot be read again. */
export function findMergingKey(collection: Keyed, normalize: (key: unknown) => unknown): unknown {
  // As text, whose hash no input can choose.
  let changed: Set<string> | undefined
  for (const key of collection.keys()) {
    const normal = normalize(key)
    if (Object.is(normal, key)) continue
    if (Object.is(normal, -0) || collection.has(normal)) return key
    // No two numbers become one bigint.
    if (typeof normal === 'bigint') continue
    const text = ` ${String(normal)}`
    if (changed?.has(text)) return key
    changed = (changed ?? new Set<string>()).add(text)
  }
  return undefined
}

/** Whether the `index`th key, just added, did not arrive as it was: it was there already, or was -0. */
export function wasMerged(collection: Keyed, index: number, key: unknown): boolean {
  return collection.size === index || (key === 0 && Object.is(key, -0))
}

export function mergedKeyError(collection: Keyed, key: unknown, path: string): FlinkSerdeError {
  const [holder, method] = collection instanceof Map ? ['Map', 'asEntries'] : ['Set', 'asArray']
  const fate = Object.is(key, -0) ? 'would turn into 0' : 'already has'
  return new FlinkSerdeError(
    'UNREPRESENTABLE',
    `Expected keys that a ${holder} keeps apart, found ${describeValue(key)}, which it ${fate}. ` +
      `Declare the type with .${method}().`,
    { path },
  )
}
