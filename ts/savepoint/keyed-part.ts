// A subtask's keyed state, in the canonical layout or the heap's.
import { concat } from '../allocate.js'
import { Codec } from '../codec/codec.js'
import { withHost } from '../codec/custom.js'
import { FlatSchema } from '../codec/flatten.js'
import { fixedLengthOf } from '../codec/resolve.js'
import { FlinkSerdeError } from '../errors.js'
import { checkLimit, getLimits } from '../limits.js'
import { callNative, native, type StateScanner } from '../native.js'
import type { GroupsHandle } from './metadata.js'
import {
  attempt,
  cachedHeader,
  drain,
  inPlace,
  isFaultOfState,
  type KeyFilter,
  type Part,
  type PartContext,
  type PartSize,
  type Records,
} from './parts.js'
import { type MetaInfo, readKeyedHeader, type StateHeader, type StoredSnapshot } from './state-header.js'
import { hasTtl, type KeyedLayout, keyedLayoutOf, recordSchemaOf } from './state-layout.js'
import type { StateStream, StreamReader } from './state-stream.js'

const MAX_GROUPS_IN_A_BYTE = 128
const GROUP_NUMBER_BYTES = 4

interface Group {
  readonly number: number
  readonly start: number
  readonly end: number
}

/** Canonical pairs of one key group: each is an i16 state number, then a key and a value with their i32 lengths. */
export interface Pairs {
  readonly group: number
  readonly bytes: Buffer
}

export function groupBytesOf(maxParallelism: number): 1 | 2 {
  return maxParallelism > MAX_GROUPS_IN_A_BYTE ? 2 : 1
}

/** Whether a canonical key has the lengths of its key and its namespace. */
export function hasLengths({ key, namespace }: Pick<KeyedLayout, 'key' | 'namespace'>): boolean {
  return fixedLengthOf(key) < 0 && fixedLengthOf(namespace) < 0
}

/** One state's part of the plan that crates/core/src/state/plan.rs reads. */
export function flattenLayout(flat: FlatSchema, layout: KeyedLayout): void {
  flat.node(layout.key)
  flat.node(layout.namespace)
  flat.name(layout.shape)
  if (layout.shape === 'map') flat.node(layout.mapKey)
  if (layout.shape !== 'timers') flat.node(layout.value)
  if (layout.shape === 'map') flat.number(hasTtl(layout))
  flat.number(hasLengths(layout))
}

interface Plan {
  readonly flat: FlatSchema
  readonly words: Uint32Array
}

// Subtasks share these, as they share a header.
const plans = new WeakMap<StateHeader, Map<string, Plan>>()
const codecs = new WeakMap<MetaInfo, Codec>()

export class KeyedPart implements Part {
  readonly isKeyed = true
  readonly key: StoredSnapshot | undefined
  readonly states: readonly MetaInfo[]
  readonly layouts: readonly (KeyedLayout | FlinkSerdeError)[]

  private constructor(
    readonly subtask: number,
    private readonly maxParallelism: number,
    private readonly stream: StateStream,
    private readonly header: StateHeader,
    private readonly groups: readonly Group[],
    readonly isHeap: boolean,
  ) {
    ;({ key: this.key, states: this.states } = header)
    this.layouts = header.states.map((meta) => attempt(() => keyedLayoutOf(meta, header.key)))
  }

  static async open(
    handle: GroupsHandle,
    subtask: number,
    maxParallelism: number,
    context: PartContext,
  ): Promise<KeyedPart> {
    const stream = await context.files.streamOf(handle.stream)
    // An empty canonical group has the offset 0.
    const starts = handle.offsets
      .map((start, index) => ({ number: handle.firstGroup + index, start }))
      .filter(({ start }) => start > 0)
    const groups = starts.map((group, index) => ({ ...group, end: starts.at(index + 1)?.start ?? stream.size }))
    const header = cachedHeader(context, await stream.read(0, groups.at(0)?.start ?? stream.size), readKeyedHeader)
    const mayBeHeap = !handle.isCanonical && groups.length > 0 && groups.length === handle.offsets.length
    const isHeap = mayBeHeap && (await hasHeapLayout(stream, groups[groups.length - 1], header.isCompressed))
    return new KeyedPart(subtask, maxParallelism, stream, header, groups, isHeap)
  }

  failureOf(state: number): FlinkSerdeError | undefined {
    const layout = this.layouts[state]
    return layout instanceof FlinkSerdeError ? layout : undefined
  }

  async *records(state: number, key?: KeyFilter): AsyncGenerator<Records, void> {
    const [layout, meta] = [this.layouts[state], this.states[state]]
    if (layout instanceof FlinkSerdeError) throw layout
    const groups = this.groups.filter(({ number }) => number === (key?.group ?? number))
    if (groups.length === 0) return
    const codec = codecs.get(meta) ?? new Codec(recordSchemaOf(layout))
    codecs.set(meta, codec)
    for await (const { bytes } of this.#scan(this.#scanner([], state, key?.bytes), groups)) yield { codec, bytes }
  }

  /** Every state's entries, by ascending group. From the canonical layout, also those that cannot be read. */
  pairs(): AsyncGenerator<Pairs, void> {
    return this.#scan(this.#scanner([]), this.groups)
  }

  async measure(largestKeys: number): Promise<PartSize[]> {
    // A user's serializer that fails ends a scan, so the next one goes without it.
    const failures = new Map<number, string>()
    for (;;) {
      const scan = this.#scanner([...failures.keys()], undefined, undefined, largestKeys)
      try {
        await drain(this.#scan(scan, this.groups))
      } catch (error) {
        if (!(error instanceof FlinkSerdeError) || scan.failedState === undefined || failures.has(scan.failedState))
          throw error
        failures.set(scan.failedState, error.message)
        continue
      }
      return callNative(() => scan.native.tallies()).map(({ bytes, entries, failure, largestKeys: keys }, state) => {
        const layout = this.layouts[state]
        const reason =
          layout instanceof FlinkSerdeError ? layout.message : (failures.get(state) ?? failure?.replace(/^e/, 'E'))
        const codec = keys.length > 0 && 'key' in layout ? new Codec(layout.key) : undefined
        const largest = keys.map(([key, size]) => ({ key: codec?.deserialize(key), bytes: size }))
        return {
          bytes,
          entries: reason && this.isHeap ? undefined : entries,
          reason,
          largestKeys: reason ? [] : largest,
        }
      })
    }
  }

  #scanner(ignored: readonly number[], state?: number, key?: Buffer, largestKeys?: number): Scan {
    // Pairs have lengths, so one state's are found without the others' serializers.
    const skipped =
      state === undefined || this.isHeap ? ignored : [...this.states.keys()].filter((each) => each !== state)
    const known = plans.get(this.header) ?? new Map<string, Plan>()
    const name = [this.maxParallelism, ...skipped].join()
    const { flat, words } = known.get(name) ?? this.#plan(skipped)
    plans.set(this.header, known.set(name, { flat, words }))
    return { flat, native: callNative(() => new native.StateScanner(words, this.subtask, state, key, largestKeys)) }
  }

  #plan(ignored: readonly number[]): Plan {
    const flat = new FlatSchema()
    flat.number(groupBytesOf(this.maxParallelism) === 2)
    flat.list([...this.layouts.entries()], ([index, layout]) => {
      flat.name(this.states[index].name)
      const isKnown = !(layout instanceof FlinkSerdeError) && !ignored.includes(index)
      flat.number(isKnown)
      if (isKnown) flattenLayout(flat, layout)
    })
    return { flat, words: flat.toWords() }
  }

  async *#scan(scan: Scan, groups: readonly Group[]): AsyncGenerator<Pairs, void> {
    const reader = this.stream.open()
    try {
      for (const group of groups) {
        try {
          scan.native.begin(group.number, this.isHeap)
          for await (const bytes of feed(scan, this.#piecesOf(reader, group))) yield { group: group.number, bytes }
        } catch (error) {
          scan.failedState = error instanceof FlinkSerdeError ? error.record : undefined
          const state = scan.failedState === undefined ? '' : `the state ${this.states[scan.failedState].name}, `
          throw inPlace(error, `${state}key group ${group.number} of ${this.stream.name}`)
        }
      }
    } finally {
      await reader.close()
    }
  }

  async *#piecesOf(reader: StreamReader, { start, end }: Group): AsyncGenerator<Buffer, void> {
    // The heap layout leaves a group's number uncompressed.
    const plainEnd = this.header.isCompressed ? start + (this.isHeap ? GROUP_NUMBER_BYTES : 0) : end
    yield* reader.pieces(start, plainEnd)
    yield* reader.uncompressed(plainEnd, end)
  }
}

interface Scan {
  readonly flat: FlatSchema
  readonly native: StateScanner
  failedState?: number | undefined
}

async function* feed({ flat, native: scanner }: Scan, pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  let [waiting, length, wanted] = [[] as Buffer[], 0, 0]
  const { expandedBytes } = getLimits()
  const run = (isLast: boolean): Buffer[] => {
    const bytes = concat(waiting)
    const { output, end } = withHost(flat.customs, bytes, !isLast, (host) => scanner.feed(bytes, isLast, host))
    ;[waiting, length] = [end < bytes.length ? [bytes.subarray(end)] : [], bytes.length - end]
    // An entry that is not whole is tried again at twice the length, which keeps the time linear.
    wanted = Math.min(2 * length, expandedBytes + 1)
    checkLimit('expandedBytes', length)
    return output.length > 0 ? [output] : []
  }
  for await (const piece of pieces) {
    waiting.push(piece)
    length += piece.length
    if (length >= wanted) yield* run(false)
  }
  yield* run(true)
}

/** Older handles do not say. A heap group starts with its number, which only in group 0 a canonical one may seem to. */
async function hasHeapLayout(
  stream: StateStream,
  { number, start, end }: Group,
  isCompressed: boolean,
): Promise<boolean> {
  if ((await stream.read(start, start + GROUP_NUMBER_BYTES)).readInt32BE() !== number) return false
  if (number > 0 || isCompressed) return true
  // Pairs that fit their lengths and end with the group are canonical, whatever their states are.
  const flat = new FlatSchema()
  flat.number(false)
  flat.list(Array.from({ length: 0x7fff }), () => [0, 0].forEach((word) => flat.number(word)))
  const [scan, reader] = [
    { flat, native: new native.StateScanner(flat.toWords(), 0, undefined, undefined, 0) },
    stream.open(),
  ]
  try {
    scan.native.begin(0, false)
    await drain(feed(scan, reader.pieces(start, end)))
    return false
  } catch (error) {
    if (isFaultOfState(error) && error.code !== 'IO') return true
    throw error
  } finally {
    await reader.close()
  }
}
