// Writes a schema as the words that crates/core/src/schema/parse.rs reads.
import { allocate } from '../allocate.js'
import type { CaseClassLayout, CustomSchema, EitherSchema, FieldSchema, Schema, TupleSchema } from './schema.js'

export class FlatSchema {
  // Outside the heap, since each character of each name is a word.
  #words: Uint32Array = new Uint32Array(16)
  #length = 0

  constructor(
    private readonly marks?: ReadonlyMap<Schema, number>,
    /** A custom serializer's id is its index here. */
    readonly customs: CustomSchema[] = [],
  ) {}

  toWords(): Uint32Array {
    return this.#words.subarray(0, this.#length)
  }

  number(value: number | boolean): void {
    if (this.#length === this.#words.length) {
      const grown = new Uint32Array(allocate(4 * this.#words.byteLength).buffer)
      grown.set(this.#words)
      this.#words = grown
    }
    this.#words[this.#length++] = Number(value)
  }

  optional(value: number | undefined): void {
    this.number((value ?? -1) + 1)
  }

  list<Item>(items: readonly Item[], each: (item: Item) => void): void {
    this.number(items.length)
    for (const item of items) each(item)
  }

  name(name: string): void {
    this.number(name.length)
    for (let index = 0; index < name.length; index++) this.number(name.charCodeAt(index))
  }

  node(schema: Schema): void {
    this.name(nativeKindOf(schema))
    this.number(schema.nullable)
    this.optional(this.marks?.get(schema))
    switch (schema.kind) {
      case 'enum':
        return this.list([...schema.constants.entries()], ([index, constant]) => {
          if (schema.ids) this.number(schema.ids[index])
          this.name(constant)
        })
      case 'primitive-array':
        return this.name(schema.primitive)
      case 'custom':
        this.number(this.customs.push(schema) - 1)
        return this.optional(schema.length)
      case 'embedded':
        return schema.embedding.flatten(this)
      case 'list':
      case 'set':
      case 'object-array':
      case 'string-array':
        return this.node(schema.element)
      case 'map':
        this.node(schema.key)
        return this.node(schema.value)
      case 'nullable':
        this.number(schema.padding)
        return this.node(schema.inner)
      case 'either':
        if (!schema.tags) return schema.fields.forEach((side) => this.#field(side))
        this.list(schema.tags, (tag) => this.number(tag))
        this.#shape(schema)
        return this.#fields(schema.fields)
      case 'tuple':
        if (schema.caseClass) this.#caseClass(schema, schema.caseClass)
        else if (schema.named) this.optional(schema.marker)
        return this.#fields(schema.fields)
      case 'row':
        this.number(schema.named)
        return this.#fields(schema.fields)
      case 'pojo':
        return this.list(schema.classes, (each) => {
          this.name(each.className)
          this.optional(each.tag)
          this.#fields(each.fields)
        })
    }
  }

  #shape({ option, sealed }: EitherSchema): void {
    if (sealed) {
      this.name('sealed')
      this.name(sealed.discriminator)
      this.number(sealed.reportsLength)
    } else if (option && option !== 'explicit') {
      this.name('option')
      this.number(option === 'boxed')
    } else {
      this.name('keyed')
    }
  }

  #caseClass({ named, fields }: TupleSchema, { writesArity, nullArity, nullPadding }: CaseClassLayout): void {
    this.number(named)
    this.number(writesArity)
    if (!writesArity) return
    this.number(nullArity)
    this.number(nullPadding)
    const optional = fields.filter((field) => field.makeDefault)
    this.list(optional, (field) => this.name(field.default ?? ''))
  }

  #field({ name, schema }: FieldSchema): void {
    this.name(name)
    this.node(schema)
  }

  #fields(fields: readonly FieldSchema[]): void {
    this.list(fields, (field) => this.#field(field))
  }
}

function nativeKindOf(schema: Schema): string {
  if (schema.kind === 'tuple' && schema.caseClass) return 'case-class'
  if (schema.kind === 'enum' && schema.ids) return 'enumeration'
  if (schema.kind === 'tuple' && schema.named) return 'struct'
  if (schema.kind === 'either' && schema.tags) return 'union'
  if (schema.kind === 'nullable' && schema.oneIsPresent) return 'optional'
  return schema.role === 'legacy-row' ? schema.role : schema.kind
}

/** `marks` numbers the nodes whose position a key needs. */
export function flatten(schema: Schema, marks?: ReadonlyMap<Schema, number>): FlatSchema {
  const flat = new FlatSchema(marks)
  flat.node(schema)
  return flat
}
