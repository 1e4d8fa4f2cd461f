// A RocksDB instance in a working folder of its own. Only savepoints outlive it.
import { mkdir, mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { joined } from '../allocate.js'
import { FlinkSerdeError, messageOf } from '../errors.js'
import { requirePeer } from '../formats/optional-peer.js'
import { ioError } from '../io/files.js'
import { bytesOf, FIRST_PAGE_ROWS, PAGE_ROWS, textOf } from './store.js'

const MEMTABLE_BYTES = 32 << 20
/** Of the writes that wait for one batch, and of a scan's page. */
const BATCH_BYTES = 1 << 20
/** About what a waiting write takes on the heap. */
const WRITE_OVERHEAD = 200
const READ_AHEAD_ROWS = 64
const MAX_PAGE_GROWTH = 8

interface Pair {
  readonly key: Buffer
  readonly value: Buffer
}

/** What we use of rocksdb-native. */
interface Database {
  ready(): Promise<void>
  get(key: Buffer): Promise<Buffer | null>
  write(options: { capacity: number }): {
    tryPut(key: Buffer, value: Uint8Array): void
    tryDelete(key: Buffer): void
    flush(): Promise<void>
    destroy(): void
  }
  iterator(range: { gte: Buffer; lt: Buffer; capacity: number; limit: number }): AsyncIterable<Pair>
  deleteRange(start: Buffer, end: Buffer): Promise<void>
  close(): Promise<void>
}

type DatabaseClass = new (path: string, options: object) => Database

interface Page {
  readonly pairs: Pair[]
  readonly bytes: number
  readonly isLast: boolean
}

function loadBinding(): DatabaseClass {
  try {
    return requirePeer('rocksdb-native') as DatabaseClass
  } catch (cause) {
    if (cause instanceof FlinkSerdeError) throw cause
    const problem = `Expected rocksdb-native to load, found an error: ${messageOf(cause).split('\n')[0]}.`
    const advice = "On Linux it needs glibc 2.34, and has no binary for musl. The backend 'heap' runs anywhere."
    throw new FlinkSerdeError('UNSUPPORTED', `${problem} ${advice}`, { cause })
  }
}

/** rocksdb-native copies rows by their count, whatever their size, so each page says how many fit the next. */
function rowsAfter({ pairs, bytes }: Page): number {
  return Math.min(Math.ceil(pairs.length * Math.min(BATCH_BYTES / bytes, MAX_PAGE_GROWTH)), PAGE_ROWS)
}

/** The first key behind all that start with the prefix, which is not all FF. */
function endOf(prefix: Buffer): Buffer {
  const end = Buffer.from(prefix.subarray(0, prefix.findLastIndex((byte) => byte !== 0xff) + 1))
  end[end.length - 1]++
  return end
}

async function inFolder<Result>(folder: string, action: () => Promise<Result>): Promise<Result> {
  try {
    return await action()
  } catch (error) {
    throw ioError(`use RocksDB in ${folder}`, (error as Error).cause ?? error)
  }
}

export class RocksDb {
  /** Each call into RocksDB passes through a thread, so writes go together. Null is a removal. */
  readonly #waiting = new Map<string, Uint8Array | null>()
  #waitingBytes = 0

  private constructor(
    private readonly database: Database,
    private readonly folder: string,
  ) {}

  static async open(parent: string): Promise<RocksDb> {
    const Native = loadBinding()
    const folder = await inFolder(parent, async () => {
      await mkdir(parent, { recursive: true })
      return mkdtemp(join(parent, 'flink-serde-rocksdb-'))
    })
    try {
      const database = new Native(folder, { writeBufferSize: MEMTABLE_BYTES, avoidFlushDuringShutdown: true })
      await inFolder(folder, () => database.ready())
      return new RocksDb(database, folder)
    } catch (error) {
      await rm(folder, { recursive: true, force: true }).catch(() => undefined)
      throw error
    }
  }

  async get(key: Buffer): Promise<Uint8Array | null> {
    const waiting = this.#waiting.get(textOf(key))
    return waiting === undefined ? inFolder(this.folder, () => this.database.get(key)) : waiting
  }

  /** If it fails, the key is as it was. */
  async set(key: Buffer, value: Uint8Array | null): Promise<void> {
    if (this.#waitingBytes >= BATCH_BYTES) await this.#flush()
    this.#waiting.set(textOf(key), value)
    this.#waitingBytes += key.length + (value?.length ?? 0) + WRITE_OVERHEAD
  }

  /** No iterator stays open between two pages, since one that is abandoned would keep RocksDB from closing. */
  async *scan(prefix: Buffer): AsyncGenerator<Pair[], void> {
    const end = endOf(prefix)
    for (let [start, rows] = [prefix, FIRST_PAGE_ROWS]; ;) {
      await this.#flush()
      const page = await inFolder(this.folder, () => this.#page(start, end, rows))
      const { pairs, isLast } = page
      if (pairs.length > 0) yield pairs
      if (isLast) return
      start = joined([pairs[pairs.length - 1].key, Buffer.of(0)])
      rows = rowsAfter(page)
    }
  }

  async removeAll(prefix: Buffer): Promise<void> {
    await this.#flush()
    await inFolder(this.folder, () => this.database.deleteRange(prefix, endOf(prefix)))
  }

  async close(): Promise<void> {
    this.#waiting.clear()
    await inFolder(this.folder, () =>
      this.database.close().finally(() => rm(this.folder, { recursive: true, force: true })),
    )
  }

  async #page(gte: Buffer, lt: Buffer, limit: number): Promise<Page> {
    const pairs: Pair[] = []
    let bytes = 0
    for await (const pair of this.database.iterator({ gte, lt, limit, capacity: Math.min(limit, READ_AHEAD_ROWS) })) {
      bytes += pair.key.length + pair.value.length
      if (pairs.push(pair) === limit || bytes >= BATCH_BYTES) return { pairs, bytes, isLast: false }
    }
    return { pairs, bytes, isLast: true }
  }

  async #flush(): Promise<void> {
    if (this.#waiting.size === 0) return
    await inFolder(this.folder, async () => {
      const batch = this.database.write({ capacity: this.#waiting.size })
      try {
        for (const [key, value] of this.#waiting) {
          if (value) batch.tryPut(bytesOf(key), value)
          else batch.tryDelete(bytesOf(key))
        }
        await batch.flush()
      } finally {
        batch.destroy()
      }
    })
    this.#waiting.clear()
    this.#waitingBytes = 0
  }
}
