// Keeps state as JavaScript values, which become bytes again only in a savepoint.
import { joined } from '../allocate.js'
import { MAX_KEYS } from '../codec/key-guard.js'
import { asOneCall } from '../codec/lane.js'
import { FlinkSerdeError } from '../errors.js'
import { heap, HeapWatch, VALUE_BYTES } from '../heap.js'
import type { EntryFormat, Item } from './entry-format.js'
import {
  type Address,
  bytesOf,
  type Entry,
  FIRST_PAGE_ROWS,
  type Opening,
  PAGE_ROWS,
  type Row,
  type Store,
  type StoredTable,
  type Table,
  textOf,
} from './store.js'

/** Two views of bytes, or a key and an item. */
const ENTRY_BYTES = 2 * VALUE_BYTES

export function createHeapStore(): Store {
  const restoring = new HeapWatch()
  return { createTable: () => new StoredHeapTable(restoring), close: () => undefined }
}

class StoredHeapTable implements StoredTable {
  readonly #pages: (readonly Entry[])[] = []

  constructor(private readonly watch: HeapWatch) {}

  load(entries: readonly Entry[]): void {
    this.watch.append(this.#pages, entries, ENTRY_BYTES * entries.length)
  }

  entries(): (readonly Entry[])[] {
    return this.#pages
  }

  open({ format, addressOf, rewrite }: Opening): Table {
    const table = new HeapTable(format)
    asOneCall(() => {
      for (const page of this.#pages) {
        for (const { key, value } of page) table.set(addressOf(key), rewrite?.(value) ?? value)
      }
    })
    return table
  }
}

export class HeapTable implements Table {
  /** By prefix. A state uses one of the two. */
  readonly #items = new Map<string, Item[]>()
  readonly #maps = new Map<string, Map<string, Item[]>>()

  constructor(private readonly format: EntryFormat) {}

  get({ prefix, mapKey }: Address): readonly Item[] {
    return (
      (this.format.mapKeys ? this.#maps.get(textOf(prefix))?.get(textOf(mapKey)) : this.#items.get(textOf(prefix))) ??
      []
    )
  }

  set(address: Address, value: Uint8Array | undefined): void {
    heap.count(ENTRY_BYTES + address.prefix.length + address.mapKey.length + (value?.length ?? 0))
    const [prefix, items] = [textOf(address.prefix), value && this.format.decode(value)]
    if (!this.format.mapKeys) return setOrDelete(this.#items, prefix, items)
    const map = this.#maps.get(prefix) ?? new Map<string, Item[]>()
    setOrDelete(map, textOf(address.mapKey), items)
    setOrDelete(this.#maps, prefix, map.size > 0 ? map : undefined)
  }

  append(address: Address, value: Buffer): void {
    const items = this.#items.get(textOf(address.prefix))
    if (!items) return this.set(address, value)
    for (const item of this.format.decode(value)) items.push(item)
  }

  rows(prefix?: Buffer): Iterable<Row[]> {
    return prefix ? this.#rowsOfMap(prefix) : inPages(this.#allRows())
  }

  *entries(): Generator<Entry[], void> {
    for (const rows of this.rows()) {
      yield rows.map((row) => ({
        key: joined([row.address.prefix, row.address.mapKey]),
        value: this.format.encode(row.items()),
      }))
    }
  }

  /** The keys are copied, so that a scan ends however the map changes; but not for a scan of one page. */
  *#rowsOfMap(prefix: Buffer): Generator<Row[], void> {
    const keys = (): Iterable<string> => this.#maps.get(textOf(prefix))?.keys() ?? []
    const first = new Set<string>()
    for (const key of keys()) if (first.add(key).size === FIRST_PAGE_ROWS) break
    yield [...this.#rowsAt(prefix, first)]
    if (first.size < FIRST_PAGE_ROWS) return
    const rest = [...keys()].filter((key) => !first.has(key))
    yield* inPages(this.#rowsAt(prefix, rest))
  }

  *#allRows(): Generator<Row, void> {
    for (const prefix of [...this.#items.keys(), ...this.#maps.keys()].sort())
      yield* this.#rowsAt(bytesOf(prefix), [...(this.#maps.get(prefix)?.keys() ?? [''])].sort())
  }

  *#rowsAt(prefix: Buffer, mapKeys: Iterable<string>): Generator<Row, void> {
    for (const mapKey of mapKeys) {
      const address = { prefix, mapKey: bytesOf(mapKey) }
      const items = this.get(address)
      if (items.length > 0) yield { address, items: () => items }
    }
  }
}

function setOrDelete<Value>(map: Map<string, Value>, key: string, value: Value | undefined): void {
  if (value === undefined) {
    map.delete(key)
    return
  }
  const { size } = map
  if ((size & (size - 1)) === 0 && !map.has(key)) makeRoom(size)
  map.set(key, value)
}

function makeRoom(size: number): void {
  if (size < MAX_KEYS) return heap.reserveForKey(size)
  const problem = `Expected at most ${MAX_KEYS} keys in a state on the heap, found more. Use the backend 'rocksdb'.`
  throw new FlinkSerdeError('OUT_OF_MEMORY', problem)
}

function* inPages(rows: Iterable<Row>): Generator<Row[], void> {
  let page: Row[] = []
  for (const row of rows) {
    if (page.push(row) < PAGE_ROWS) continue
    yield page
    page = []
  }
  if (page.length > 0) yield page
}
