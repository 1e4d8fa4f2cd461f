// A POJO's snapshot: its fields, and the whole snapshots of its subclasses.
import type { ClassSchema, FieldSchema, PojoSchema, Schema } from '../codec/schema.js'
import { FlinkSerdeError, within } from '../errors.js'
import type { DataInputView } from '../io/data-input-view.js'
import { MAX_DEPTH } from '../types/build.js'
import { CLASS_KEY } from '../values/row-kind.js'
import { malformed, readName, readOptionalMap } from './frames.js'
import { withNamedTwins, withSharedSubclasses } from './subclass-listings.js'

const MAX_TAGS = 256

/** `parseNested` reads the next snapshot from the same input. */
export function parsePojo(input: DataInputView, parseNested: () => Schema): PojoSchema {
  const className = readName(input)
  const fields = parseFields(input, className, parseNested)
  const [registered, unregistered] = [parseSubclasses(input, parseNested), parseSubclasses(input, parseNested)]
  if (registered.length > MAX_TAGS) throw malformed(`at most ${MAX_TAGS} registered subclasses`, 'more', input.position)

  const own = plainClass(
    className,
    fields.flatMap((field) => field.declaringClass ?? []),
    fields,
  )
  const listed = [...registered, ...unregistered]
  const listers = listersOf(listed)
  const checkLineage = (lineage: readonly string[]): readonly string[] => {
    if (lineage.length <= MAX_DEPTH) return lineage
    throw malformed(`at most ${MAX_DEPTH} classes in the hierarchy of ${lineage[0]}`, 'more', input.position)
  }
  checkLineage(own.lineage)
  const subclasses = listed.map(({ classes: [subclass] }, index): ClassSchema => {
    const lineage = new Set([...subclass.lineage, ...(listers.get(subclass.className) ?? []), ...own.lineage])
    return { ...subclass, tag: index < registered.length ? index : undefined, lineage: checkLineage([...lineage]) }
  })
  const [distinct, twins] = [new Map([[className, own]]), [] as ClassSchema[]]
  for (const each of subclasses) {
    if (!distinct.has(each.className)) distinct.set(each.className, each)
    else if (each.tag === undefined) twins.push(each)
  }
  return { kind: 'pojo', nullable: true, classes: withSharedSubclasses(withNamedTwins([...distinct.values()], twins)) }
}

/** For each class, those that list it as a subclass. One with no fields of its own shows as an ancestor only so. */
function listersOf(pojos: readonly PojoSchema[]): Map<string, Set<string>> {
  const listers = new Map<string, Set<string>>()
  for (const [lister, ...subclasses] of pojos.map(({ classes }) => classes.map((each) => each.className))) {
    for (const name of subclasses) listers.set(name, (listers.get(name) ?? new Set<string>()).add(lister))
  }
  return listers
}

/** A class as a snapshot knows it: unregistered, and with no code. */
export function plainClass(
  className: string,
  ancestors: readonly string[],
  fields: readonly FieldSchema[],
): ClassSchema {
  return {
    className,
    lineage: [...new Set([className, ...ancestors])],
    fields,
    tag: undefined,
    propertyOrder: [...fields.keys()],
    binding: undefined,
    hashCode: undefined,
  }
}

function parseFields(input: DataInputView, className: string, parseNested: () => Schema): FieldSchema[] {
  const readKey = (): { declaringClass: string; name: string } => ({
    declaringClass: readName(input),
    name: readName(input),
  })
  const entries = readOptionalMap(input, readKey, (name) => {
    try {
      return parseNested()
    } catch (error) {
      throw within(error, name)
    }
  })
  let previous = ''
  const fields = entries.map(({ name, key, value }): FieldSchema => {
    if (!value) throw lost(`the field ${name} of ${className}`, input)
    // A field that the class had lost still has its bytes. This name keeps it in its place when fields are sorted.
    previous = key?.name ?? `${previous}$removed`
    return { name: previous, schema: value, declaringClass: key?.declaringClass }
  })
  const names = new Set(fields.map((field) => field.name))
  if (names.size < fields.length || names.has(CLASS_KEY))
    throw malformed(`distinct Java names for the fields of ${className}`, 'others', input.position)
  return fields
}

function parseSubclasses(input: DataInputView, parseNested: () => Schema): PojoSchema[] {
  return readOptionalMap(input, () => undefined, parseNested).map(({ name, value }) => {
    if (!value) throw lost(`the subclass ${name}`, input)
    if (value.kind === 'pojo' && value.classes[0].className === name) return value
    const problem = `Expected the subclass ${name} to be a POJO, found that it has another serializer, which is not supported.`
    throw new FlinkSerdeError('UNSUPPORTED', problem, { path: '', offset: input.position })
  })
}

function lost(what: string, input: DataInputView): FlinkSerdeError {
  const problem = `Expected a snapshot for ${what}, found none: Flink could not load it. Its bytes cannot be read.`
  return new FlinkSerdeError('UNSUPPORTED', problem, { path: '', offset: input.position })
}
