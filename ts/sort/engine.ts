// Drives one native sorter: feeds it, finds it memory, reads it, and frees it whatever happens.
import { allocate } from '../allocate.js'
import { RecordAssembler } from '../codec/assembler.js'
import type { Codec } from '../codec/codec.js'
import { withHost } from '../codec/custom.js'
import { FlinkSerdeError, shifted } from '../errors.js'
import type { KeyPlan } from '../keys/plan.js'
import type { MemoryManager, Tenant } from '../memory/memory-manager.js'
import {
  type Added,
  awaitNative,
  callNative,
  native,
  type NativeSorter,
  type SortedChunk,
  type SorterState,
} from '../native.js'
import { managerOf, settingsOf, type SorterOptions, type SortProgress } from './options.js'
import { Pacer } from './pacer.js'

export interface Chunk extends SortedChunk {
  bytes: Buffer
  /** The records as objects. An error gives its place in the whole output. */
  decode: () => unknown[]
}

export interface ReadPlan {
  /** Gives the buffer for the next chunk. */
  target: () => Buffer
  withGroups?: boolean
}

export class SortEngine implements Tenant {
  readonly manager: MemoryManager
  readonly tempDir: string
  readonly pacer = new Pacer()
  readonly progress: SortProgress = {
    phase: 'adding',
    recordsAdded: 0,
    bytesAdded: 0,
    recordsEmitted: 0,
    bytesEmitted: 0,
    spills: 0,
    merges: 0,
    spilledBytes: 0,
  }
  readonly #sorter: NativeSorter
  readonly #ownsManager: boolean
  readonly #signal: AbortSignal | undefined
  readonly #onProgress: SorterOptions['onProgress']
  /** Why the sorter can no longer be used. */
  #end: { error: unknown } | undefined
  readonly #waiting = new Set<(error: unknown) => void>()
  #isClosed = false
  #closing: Promise<void> | undefined

  constructor(
    readonly codec: Codec,
    plan: KeyPlan,
    options: Omit<SorterOptions, 'by'>,
  ) {
    const settings = settingsOf(options)
    this.tempDir = settings.tempDir
    this.manager = managerOf(options)
    this.#ownsManager = this.manager !== options.memory
    this.#sorter = new native.Sorter(plan.handle, this.manager.pool, settings)
    this.#onProgress = options.onProgress
    this.#signal = options.signal
    this.manager.admit(this)
    if (this.#signal?.aborted) this.#onAbort()
    else this.#signal?.addEventListener('abort', this.#onAbort)
  }

  throwIfEnded(): void {
    if (this.#end) throw this.#end.error
  }

  /** Unlike `throwIfEnded`, it lets the records that are already out be used after the last chunk. */
  throwIfFailed(): void {
    if (this.progress.phase !== 'done') this.throwIfEnded()
    else if (this.#signal?.aborted) throw abortError(this.#signal)
  }

  /** Stops waiting for `work`, which may be waiting for a user's stream, once the sorter ends. */
  async unlessEnded<Result>(work: Promise<Result>): Promise<Result> {
    let stop!: (error: unknown) => void
    const stopped = new Promise<never>((_, reject) => (stop = reject))
    if (this.#end) stop(this.#end.error)
    this.#waiting.add(stop)
    try {
      return await Promise.race([stopped, work])
    } finally {
      this.#waiting.delete(stop)
      if (this.#end) await this.dispose()
    }
  }

  /** Takes in chunks that are cut anywhere, and together are whole records. */
  async add(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    const assembler = new RecordAssembler(this.codec, (bytes, moreFollows) => {
      this.throwIfEnded()
      const added = withHost(this.codec.customs, bytes, moreFollows, (host) =>
        this.#sorter.add(bytes, moreFollows, host),
      )
      return { ...added, output: added, isBlocked: added.needsSpill || added.needsSegments > 0 }
    })
    const take = (steps: Iterable<Added>): Promise<void> => this.manager.inTurn(() => this.#addSteps(steps))
    let received = 0
    // An unfinished record waits outside the budget, and a damaged length could make it swallow the whole input.
    const isOverlong = (): boolean => received - assembler.offset > this.manager.budget
    for await (const chunk of chunks) {
      received += chunk.length
      await take(assembler.push(chunk))
      if (isOverlong() && assembler.isHoldingBack) await take(assembler.retry())
      if (isOverlong()) throw overlongError(this.manager.budget, assembler)
    }
    await take(assembler.end())
  }

  /** The sorted records, each chunk read while the one before is in use. The sorter is disposed afterwards. */
  async *chunks(plan: ReadPlan): AsyncGenerator<Chunk, void> {
    const readAhead = (): Promise<Omit<Chunk, 'decode'>> => {
      const reading = this.manager.inTurn(() => this.#read(plan))
      // If the consumer stops first, nobody waits for it.
      reading.catch(() => undefined)
      return reading
    }
    try {
      for (let next = readAhead(); ;) {
        const chunk = await next
        this.throwIfEnded()
        if (chunk.records === 0) break
        next = readAhead()
        const { recordsEmitted, bytesEmitted } = this.progress
        this.progress.recordsEmitted += chunk.records
        this.progress.bytesEmitted += chunk.length
        this.#report('emitting')
        yield { ...chunk, decode: () => this.#decode(chunk.bytes, recordsEmitted, bytesEmitted) }
      }
      this.#report('done')
    } finally {
      await this.dispose()
    }
  }

  reclaimable(): number {
    return this.#isClosed ? 0 : this.#state().reclaimable
  }

  async spill(): Promise<void> {
    await this.#run('spilling', () => this.#sorter.spill()).catch(() => undefined)
  }

  dispose(): Promise<void> {
    if (!this.#end)
      this.#stop(
        new FlinkSerdeError('INVALID_STATE', 'Expected a sorter in use, found a disposed one. Create another.'),
      )
    return (this.#closing ??= this.manager.inTurn(() => this.#close()))
  }

  #decode(bytes: Buffer, recordsBefore: number, bytesBefore: number): unknown[] {
    try {
      return this.codec.deserializeAll(bytes)
    } catch (error) {
      throw shifted(error, recordsBefore, bytesBefore)
    }
  }

  readonly #onAbort = (): void => {
    this.#stop(abortError(this.#signal))
    void this.dispose()
  }

  #stop(error: unknown): void {
    this.#end ??= { error }
    this.#sorter.cancel()
    this.#signal?.removeEventListener('abort', this.#onAbort)
    for (const stop of this.#waiting) stop(this.#end.error)
  }

  /** Within a turn, as are all methods below. */
  async #close(): Promise<void> {
    if (this.#isClosed) return
    this.#isClosed = true
    await this.#sorter.close()
    this.manager.dismiss(this)
    if (this.#ownsManager) await this.manager.dispose()
  }

  /** A task that fails has lost records, so it ends the sorter. */
  async #run<Result>(phase: SortProgress['phase'] | undefined, task: () => Promise<Result>): Promise<Result> {
    try {
      this.throwIfEnded()
      if (phase) this.#report(phase)
      const result = await awaitNative(task())
      if (phase) this.#state()
      return result
    } catch (error) {
      this.#stop(error)
      await this.#close()
      throw this.#end?.error
    }
  }

  async #addSteps(steps: Iterable<Added>): Promise<void> {
    this.throwIfEnded()
    for (const { records, end, needsSpill, needsSegments } of steps) {
      this.progress.recordsAdded += records
      this.progress.bytesAdded += end
      if (needsSpill) await this.spill()
      while (await this.manager.spillFor(needsSegments)) this.throwIfEnded()
      this.throwIfEnded()
      this.#report('adding')
      await this.pacer.pause()
    }
  }

  async #read({ target, withGroups = false }: ReadPlan): Promise<Omit<Chunk, 'decode'>> {
    this.throwIfEnded()
    // Another sorter may have made this one spill since the last chunk.
    for (let state = this.#state(); !state.isReading; state = this.#state()) {
      const share = Math.max(this.manager.fairShare, state.segmentsNeeded)
      const madeRoom = await this.manager.spillFor(Math.min(state.segmentsWanted, share))
      if (!madeRoom) await this.#run('merging', () => this.#sorter.prepareOutput(share))
      this.throwIfEnded()
    }
    for (let bytes = target(); ;) {
      const chunk = await this.#run(undefined, () => this.#sorter.read(bytes, withGroups))
      if (chunk.records > 0 || chunk.wanted === 0) return { ...chunk, bytes: bytes.subarray(0, chunk.length) }
      bytes = allocate(chunk.wanted)
    }
  }

  #state(): SorterState {
    const state = callNative(() => this.#sorter.state())
    Object.assign(this.progress, { spills: state.spills, merges: state.merges, spilledBytes: state.spilledBytes })
    return state
  }

  #report(phase: SortProgress['phase']): void {
    this.progress.phase = phase
    try {
      this.#onProgress?.({ ...this.progress })
    } catch (error) {
      this.#stop(error)
      void this.dispose()
      throw error
    }
  }
}

function overlongError(budget: number, { records, offset }: { records: number; offset: number }): FlinkSerdeError {
  const problem =
    `Expected a record that takes under half of the memory, found one of more than all its ${budget} bytes. ` +
    'Check that the input is whole and of this type, or give the sort more memory.'
  return new FlinkSerdeError('OUT_OF_MEMORY', problem, { record: records, offset })
}

/** Named as Node's own are, so that the usual test for an abort finds it. */
function abortError(signal: AbortSignal | undefined): FlinkSerdeError {
  return Object.assign(new FlinkSerdeError('ABORTED', 'The sort was aborted.', { cause: signal?.reason }), {
    name: 'AbortError',
  })
}
