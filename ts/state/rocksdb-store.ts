// Keeps state as canonical pairs in RocksDB, each behind its table's number. rocksdb-native cannot add a column family
// to an open database, which is where Flink would put a new state.
import { joined } from '../allocate.js'
import { joinElements } from '../savepoint/canonical-keys.js'
import type { Item } from './entry-format.js'
import { RocksDb } from './rocksdb.js'
import type { Address, Entry, Opening, Row, Store, StoredTable, Table } from './store.js'

const NUMBER_BYTES = 4

export async function openRocksDbStore(directory: string): Promise<Store> {
  const database = await RocksDb.open(directory)
  let tables = 0
  const createTable = (): StoredRocksDbTable => {
    const number = Buffer.alloc(NUMBER_BYTES)
    number.writeUInt32BE(tables++)
    return new StoredRocksDbTable(database, number, createTable)
  }
  return { createTable, close: () => database.close() }
}

class StoredRocksDbTable implements StoredTable {
  constructor(
    readonly database: RocksDb,
    readonly number: Buffer,
    private readonly createTable: () => StoredRocksDbTable,
  ) {}

  async load(entries: readonly Entry[]): Promise<void> {
    for (const { key, value } of entries) await this.database.set(joined([this.number, key]), value)
  }

  async *entries(prefix?: Buffer): AsyncGenerator<Entry[], void> {
    for await (const page of this.database.scan(prefix ? joined([this.number, prefix]) : this.number))
      yield page.map(({ key, value }) => ({ key: key.subarray(NUMBER_BYTES), value }))
  }

  /** A migration fills another table, so that a failure leaves this one whole. */
  async open(opening: Opening): Promise<Table> {
    const { rewrite } = opening
    if (!rewrite) return new RocksDbTable(this, opening)
    const target = this.createTable()
    try {
      for await (const page of this.entries())
        await target.load(page.map(({ key, value }) => ({ key, value: rewrite(value) })))
    } catch (error) {
      await target.#drop()
      throw error
    }
    await this.#drop()
    return new RocksDbTable(target, opening)
  }

  /** No number is used twice, so a failure costs only space. */
  async #drop(): Promise<void> {
    await this.database.removeAll(this.number).catch(() => undefined)
  }
}

class RocksDbTable implements Table {
  constructor(
    private readonly stored: StoredRocksDbTable,
    private readonly opening: Opening,
  ) {}

  async get(address: Address): Promise<readonly Item[]> {
    const value = await this.stored.database.get(this.#keyOf(address))
    return value ? this.opening.format.decode(value) : []
  }

  set(address: Address, value: Buffer | undefined): Promise<void> {
    return this.stored.database.set(this.#keyOf(address), value ?? null)
  }

  /** rocksdb-native has no merge operator. */
  async append(address: Address, value: Buffer): Promise<void> {
    const old = await this.stored.database.get(this.#keyOf(address))
    await this.set(address, old?.length ? joinElements([old, value]) : value)
  }

  async *rows(prefix?: Buffer): AsyncGenerator<Row[], void> {
    const { addressOf, format } = this.opening
    for await (const page of this.stored.entries(prefix))
      yield page.map(({ key, value }) => ({ address: addressOf(key), items: () => format.decode(value) }))
  }

  entries(): AsyncGenerator<Entry[], void> {
    return this.stored.entries()
  }

  #keyOf({ prefix, mapKey }: Address): Buffer {
    return joined([this.stored.number, prefix, mapKey])
  }
}
