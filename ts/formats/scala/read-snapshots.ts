// The libraries' snapshots as schemas. They name no fields, so case classes are positional.
import type { Schema } from '../../codec/schema.js'
import type { SerializerConfig } from '../../config/serializer-config.js'
import { within } from '../../errors.js'
import { heap, VALUE_BYTES } from '../../heap.js'
import type { DataInputView } from '../../io/data-input-view.js'
import type { SnapshotReader } from '../../snapshot/formats.js'
import {
  malformed,
  readCompositeHeader,
  readList,
  readName,
  readNested,
  readSimpleBody,
  SIMPLE_VERSION,
  unknownVersion,
} from '../../snapshot/frames.js'
import { flagged, parseAs, parseVersioned, parseWithConfig } from '../../snapshot/parse.js'
import { type Descriptor, partsOf } from '../../types/descriptor.js'
import { TypeInformation } from '../../types/type-information.js'
import { Types } from '../../types/types.js'
import { CLASS_KEY } from '../../values/row-kind.js'
import { formHasNull, isScala, MAX_VARIANTS, type ScalaDescriptor } from './descriptor.js'
import { ADT_COLLECTIONS, type Dialect, isAdt, type Library, LIBRARIES, mapperClass } from './libraries.js'
import { collectionIn } from './names.js'
import { failureConfig } from './resolve.js'
import { dataOf, type NodeData, type ScalaSchema, scalaSchema } from './schemas.js'
import { SIMPLE_TYPES, simpleFormsOf } from './simple-types.js'
import {
  CASE_CLASS_WITH_FLAG,
  ENUMERATION_VERSION,
  inLibrary,
  OUTER_VERSIONS,
  SNAPSHOTS,
  UNVERSIONED_PARTS,
  VERSIONED_PARTS,
} from './snapshot-classes.js'

/** For a sealed trait or a mapped type, whose snapshot does not name its class. */
const UNKNOWN_CLASS = 'java.lang.Object'

const IN_VERSION_2 = /[.$](Pojo|Kryo|Value|CopyableValue|Writable)SerializerSnapshot$/

type Name = keyof typeof SNAPSHOTS

const EVERYWHERE: Name[] = ['case-class', 'option', 'either']
const FLINK_OWN: Name[] = ['pair', 'try', 'enumeration', 'traversable']
const ADT: Name[] = ['case-object', 'sealed', 'collection', 'map', 'mapped']

export const READERS = new Map((Object.keys(LIBRARIES) as Library[]).flatMap(readersOf))

function readersOf(library: Library): [string, SnapshotReader][] {
  const dialect: Dialect = library === 'flink-scala-api' ? { library, layout: 'arity-2.0.5' } : { library }
  const names: Name[] = [
    ...EVERYWHERE,
    ...(isAdt(dialect) ? ADT : FLINK_OWN),
    ...(dialect.layout ? ['mutable-map' as const] : []),
  ]
  const others = names.map((name): [string, SnapshotReader] => {
    const className = inLibrary(dialect, SNAPSHOTS[name])
    return [className, (version, input, config) => new Reader(dialect, className, version, input).read(name, config)]
  })
  const simple = simpleFormsOf(dialect).map((form): [string, SnapshotReader] => {
    const className = inLibrary(dialect, SIMPLE_TYPES[form].snapshotClass)
    const read: SnapshotReader = (version, input) => {
      readSimpleBody(className, version, input)
      return restored({ form, ...dialect }, [])
    }
    return [className, read]
  })
  return [...others, ...simple]
}

function restored(data: NodeData, parts: readonly Schema[]): Schema {
  const schema = scalaSchema(data, parts)
  return { ...schema, nullable: schema.nullable || formHasNull(data) }
}

/** The snapshot around it knows the class. */
function withClass(schema: Schema, className: string): Schema {
  if (schema.format !== 'scala' || dataOf(schema).className !== UNKNOWN_CLASS) return schema
  const named: ScalaSchema = { ...schema, format: 'scala', scala: { ...dataOf(schema), className } }
  return named
}

function declaredIn(types: readonly Descriptor[], className: string): ScalaDescriptor | undefined {
  for (const type of types) {
    const isIt = isScala(type) && type.form === 'case-class' && type.className === className
    const found = isIt ? type : declaredIn(partsOf(type), className)
    if (found) return found
  }
  return undefined
}

/** What the class's own `getCurrentVersion` gave when a snapshot left the version out. */
function impliedVersionOf(className: string): number {
  if (ADT.some((name) => className.endsWith(`.${SNAPSHOTS[name]}`)) && READERS.has(className)) return UNVERSIONED_PARTS
  return IN_VERSION_2.test(className) ? 2 : SIMPLE_VERSION
}

class Reader {
  constructor(
    private dialect: Dialect,
    private readonly className: string,
    private readonly version: number,
    private readonly input: DataInputView,
  ) {}

  read(name: Name, config: SerializerConfig): Schema {
    const { input } = this
    switch (name) {
      case 'case-class':
      case 'pair':
        return this.#caseClass(config)
      case 'option':
      case 'either':
        this.#header(OUTER_VERSIONS[name])
        return this.#make({ form: name }, this.#nested(name === 'option' ? 1 : 2))
      case 'try':
        this.#header(OUTER_VERSIONS.try)
        return this.#make(
          { form: name },
          this.#nested(2, (index) =>
            parseWithConfig(input, index === 0 ? config : failureConfig(this.dialect, config)),
          ),
        )
      case 'traversable': {
        this.#header(OUTER_VERSIONS.traversable)
        const canBuildFrom = input.readUTF()
        const element = flagged(this.#nested(1)[0])
        return this.#make({ form: 'seq', collection: collectionIn(canBuildFrom), canBuildFrom }, [element])
      }
      case 'enumeration':
        return this.#enumeration()
      case 'case-object':
        this.#expectVersion(1)
        return this.#make({ form: name, className: input.readUTF() }, [])
      case 'mutable-map':
        this.#expectVersion(1)
        return this.#make({ form: 'map', collection: 'mutable.Map', asEntries: true }, [
          parseVersioned(input),
          parseVersioned(input),
        ])
      case 'map':
        this.#ownVersion()
        return this.#make({ form: name, collection: 'Map', asEntries: true }, [this.#part(), this.#part()])
      case 'collection':
        return this.#collection()
      case 'mapped':
        return this.#mapped()
      case 'sealed':
        return this.#sealed()
    }
  }

  #make(data: Omit<NodeData, 'library'>, parts: readonly Schema[]): Schema {
    return restored({ ...this.dialect, ...data }, parts)
  }

  #expectVersion(known: number): void {
    if (this.version !== known) throw unknownVersion(this.className, this.version, this.input)
  }

  #header(latest: number): number {
    const version = readCompositeHeader(this.className, this.version, this.input)
    if (version < 1 || version > latest) throw unknownVersion(this.className, version, this.input)
    return version
  }

  /** For flink-adt's own snapshots, whose first version is that of flink-scala-api's older layouts. */
  #ownVersion(): void {
    if (this.version !== UNVERSIONED_PARTS)
      this.#expectVersion(this.dialect.layout ? VERSIONED_PARTS : UNVERSIONED_PARTS)
    else if (this.dialect.layout) this.dialect = { ...this.dialect, layout: 'arity-1.1.5' }
  }

  #nested(count: number, parse: (index: number) => Schema = () => parseVersioned(this.input)): Schema[] {
    const parts = readNested(this.input, parse)
    if (parts.length !== count)
      throw malformed(`${count} nested snapshots of ${this.className}`, String(parts.length), this.input.position)
    return parts
  }

  #part(): Schema {
    if (this.version !== UNVERSIONED_PARTS) return parseVersioned(this.input)
    const className = this.input.readUTF()
    return parseAs(className, impliedVersionOf(className), this.input)
  }

  #caseClass(config: SerializerConfig): Schema {
    const { input, dialect } = this
    const version = this.#header(dialect.layout ? CASE_CLASS_WITH_FLAG : OUTER_VERSIONS['case-class'])
    const className = input.readUTF()
    const flag = version === CASE_CLASS_WITH_FLAG && { isImmutable: input.readBoolean() }
    const parts = readNested(input, (index) => {
      try {
        return parseVersioned(input)
      } catch (error) {
        throw within(error, `_${index + 1}`)
      }
    })
    const data = { form: 'case-class', className, ...flag } as const
    if (!dialect.layout) return this.#make(data, parts)
    const types = config.classes.flatMap((each) => (each instanceof TypeInformation ? each.descriptor : []))
    const layout = declaredIn(types, className)?.layout
    return this.#make(
      { ...data, ...(layout ? { layout } : { layout: flag ? 'arity-2.0.5' : 'arity-1.1.5', isGuessed: true }) },
      parts,
    )
  }

  #enumeration(): Schema {
    const { input } = this
    this.#expectVersion(ENUMERATION_VERSION)
    const className = input.readUTF()
    const values = readList(input, () => ({ name: readName(input), id: input.readInt() })).sort((a, b) => a.id - b.id)
    heap.reserve(values.length * VALUE_BYTES)
    const [names, ids] = [values.map(({ name }) => name), values.map(({ id }) => id)]
    if (new Set(names).size < values.length || new Set(ids).size < values.length)
      throw malformed(`distinct values of ${className}`, 'one twice', input.position)
    return this.#make({ form: 'enumeration', className, names, ids }, [])
  }

  #collection(): Schema {
    this.#ownVersion()
    const [start, serializerClass, elementClass] = [this.input.position, this.input.readUTF(), this.input.readUTF()]
    const collection = [...ADT_COLLECTIONS].find(
      ([name, { serializer }]) =>
        !name.endsWith('Map') && inLibrary(this.dialect, `${serializer}Serializer`) === serializerClass,
    )?.[0]
    if (collection === undefined) throw malformed("a collection's serializer", serializerClass, start)
    return this.#make({ form: 'seq', collection, elementClass }, [withClass(this.#part(), elementClass)])
  }

  #mapped(): Schema {
    this.#ownVersion()
    const mapper = this.input.readUTF()
    const part = this.version === UNVERSIONED_PARTS ? this.#serializerByName() : parseVersioned(this.input)
    const isUuid = this.dialect.layout && mapper === mapperClass(this.dialect, 'Uuid')
    if (isUuid && part.kind === 'primitive-array' && part.primitive === 'byte') return this.#make({ form: 'uuid' }, [])
    const number = (['BigInt', 'BigDec'] as const).find((name) => mapper === mapperClass(this.dialect, name))
    const className = number ? `scala.math.${number.replace('Dec', 'Decimal')}` : UNKNOWN_CLASS
    return this.#make({ form: 'mapped', className, mapper }, [part])
  }

  /** A serializer with no parts has its snapshot class inside it. */
  #serializerByName(): Schema {
    const serializer = this.input.readUTF()
    return parseAs(
      `${serializer}$${serializer.slice(serializer.lastIndexOf('.') + 1)}Snapshot`,
      SIMPLE_VERSION,
      this.input,
    )
  }

  #sealed(): Schema {
    const { input } = this
    const isComposite = this.dialect.layout !== undefined && this.version > VERSIONED_PARTS
    if (isComposite) this.#header(OUTER_VERSIONS.sealed)
    else this.#ownVersion()
    const names = isComposite
      ? Types.OBJECT_ARRAY(Types.STRING).createSerializer().read(input)
      : readList(input, () => readName(input))
    if (names.length === 0 || names.length > MAX_VARIANTS || new Set(names).size < names.length)
      throw malformed(`1 to ${MAX_VARIANTS} distinct variants`, `${names.length} names`, input.position)
    const parts = isComposite ? this.#nested(names.length) : names.map(() => this.#part())
    const data = { form: 'sealed', className: UNKNOWN_CLASS, names, discriminator: CLASS_KEY } as const
    return this.#make(
      { ...data, ...(isComposite && { isComposite }) },
      parts.map((part, index) => withClass(part, names[index])),
    )
  }
}
