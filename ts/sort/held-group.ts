import { allocate } from '../allocate.js'
import type { Codec } from '../codec/codec.js'
import { awaitNative, native, type Spool } from '../native.js'
import type { PieceCursor } from './pieces.js'

/** The right side's records of one key, which a join reads once for each left record. The excess waits on disk. */
export class HeldGroup<T> {
  /** The first records. */
  values: T[] = []
  /** The rest. */
  blocks: { offset: number; length: number }[] = []
  #bytes = 0
  #spool: Spool | undefined

  constructor(
    private readonly codec: Codec,
    private readonly tempDir: string,
    private readonly maxBytes: number,
  ) {}

  /** Takes the cursor's piece if it fits in memory. Otherwise gives false, and `spill` must follow. */
  hold(cursor: PieceCursor<T>): boolean {
    this.#bytes += cursor.byteLength
    if (this.#bytes > this.maxBytes) return false
    for (let index = cursor.start; index < cursor.end; index++) this.values.push(cursor.values[index])
    return true
  }

  async spill({ bytes }: PieceCursor<T>): Promise<void> {
    this.#spool ??= new native.Spool(this.tempDir)
    this.blocks.push({ offset: await awaitNative(this.#spool.append(bytes)), length: bytes.length })
  }

  async read({ offset, length }: { offset: number; length: number }): Promise<T[]> {
    const bytes = allocate(length)
    if (this.#spool) await awaitNative(this.#spool.read(offset, bytes))
    return this.codec.deserializeAll(bytes) as T[]
  }

  /** Gives a promise only if there is a file to close. */
  clear(): Promise<void> | undefined {
    const spool = this.#spool
    this.values = []
    this.blocks = []
    this.#bytes = 0
    this.#spool = undefined
    return spool?.close()
  }
}
