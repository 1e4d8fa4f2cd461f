import { checkInteger, checkOptions } from '../arguments.js'
import { FlinkSerdeError } from '../errors.js'
import { ERROR_BYTES, VALUE_BYTES } from '../heap.js'
import { kafkaSourceOf, type KafkaSourceState } from './kafka.js'
import { KeyedPart } from './keyed-part.js'
import type { Excerpt, KeyedHandle, OperatorHandle, OperatorMetadata, SubtaskMetadata } from './metadata.js'
import { OpaquePart, openOpaquePart, placeholder } from './opaque-part.js'
import { OperatorPart } from './operator-part.js'
import { inPlace, isFaultOfState, type Part, type PartContext, type PartSize } from './parts.js'
import { SavepointState, type StatePiece } from './savepoint-state.js'
import { holdsSql, SqlState } from './sql-state.js'

const MAX_LARGEST_KEYS = 100_000
const [UNION_MODE, BROADCAST_MODE] = [1, 2]

const PIECE_BYTES = 64
const UNION = new Map([['OPERATOR_STATE_DISTRIBUTION_MODE', 'UNION']])

/** One parallel instance of an operator. */
export interface SavepointSubtask {
  readonly index: number
  readonly isFinished: boolean
  /** Of its files, as they are stored. */
  readonly bytes: number
  /** Of records that an unaligned checkpoint caught between operators. */
  readonly inFlightBytes: number
}

/** What `measure` finds of one state. */
export interface StateSize {
  readonly state: SavepointState
  /** Before compression, except in RocksDB's files. */
  readonly bytes: number
  /** Absent if they cannot be counted. */
  readonly entries: number | undefined
  /** Whether every entry could be read, and if not, why. */
  readonly readable: boolean
  readonly reason: string | undefined
  readonly largestKeys: readonly { readonly key: unknown; readonly bytes: number }[]
}

function sizeOf({ streams }: Excerpt): number {
  return streams.reduce((sum, { handle }) => sum + handle.size, 0)
}

/** One operator of a savepoint, across its subtasks. */
export class SavepointOperator {
  /** 32 hexadecimal digits. */
  readonly id: string
  /** Flink 2 stores these two. For Flink 1, a uid is known if it is among the option `uids`. */
  readonly uid: string | undefined
  readonly name: string | undefined
  readonly parallelism: number
  readonly maxParallelism: number
  readonly isFinished: boolean
  readonly subtasks: readonly SavepointSubtask[]
  /** What a source's enumerator, for one, has stored. */
  readonly coordinatorState: Buffer | undefined
  readonly states: readonly SavepointState[]
  /** @internal */
  readonly metadata: OperatorMetadata
  /** @internal */
  readonly parts: readonly Part[]

  /** @internal */
  constructor(metadata: OperatorMetadata, parts: readonly Part[], context: PartContext) {
    ;({
      id: this.id,
      uid: this.uid,
      name: this.name,
      parallelism: this.parallelism,
      maxParallelism: this.maxParallelism,
    } = metadata)
    ;[this.metadata, this.parts, this.isFinished] = [metadata, parts, !metadata.subtasks]
    this.subtasks = (metadata.subtasks ?? []).map(({ index, parts: own }) => {
      const stored = own ? [own.operator, own.rawOperator, own.keyed, own.rawKeyed] : []
      const bytes = stored.reduce((sum, { excerpt }) => sum + sizeOf(excerpt), 0)
      return { index, isFinished: !own, bytes, inFlightBytes: own?.channels.handle ?? 0 }
    })
    const coordinator = metadata.coordinator.handle
    this.coordinatorState = coordinator?.kind === 'inline' ? coordinator.bytes : undefined
    this.states = piecesByState(parts).map(
      (pieces) => new (holdsSql(pieces) ? SqlState : SavepointState)(pieces, this.maxParallelism, context.config),
    )
  }

  /** Throws if there is none, with the names that there are. */
  state(name: string): SavepointState {
    const found = this.states.find((state) => state.name === name)
    if (found) return found
    const names = this.states.map((state) => state.name).join(', ') || 'none'
    throw new FlinkSerdeError(
      'INVALID_ARGUMENT',
      `Expected a state of the operator ${this.uid ?? this.id} (${names}), found ${JSON.stringify(name)}.`,
    )
  }

  /** Its partitions and offsets, if it is a KafkaSource that has any. */
  kafkaSource(): Promise<KafkaSourceState | undefined> {
    return kafkaSourceOf(this.states, this.coordinatorState)
  }

  /** Reads all its states once, for their sizes. */
  async measure(options: { largestKeys?: number } = {}): Promise<StateSize[]> {
    checkOptions(options, ['largestKeys'])
    const count = checkInteger(options.largestKeys ?? 0, 'largestKeys', 0, MAX_LARGEST_KEYS)
    const sizes = new Map<Part, PartSize[]>()
    for (const part of this.parts) {
      const damaged = (error: unknown): PartSize[] => {
        if (!isFaultOfState(error)) throw error
        return part.states.map(() => ({ bytes: 0, entries: undefined, reason: error.message }))
      }
      sizes.set(part, await part.measure(count).catch(damaged))
    }
    return this.states.map((state) => {
      const own = state.pieces.flatMap(({ part, index }) => sizes.get(part)?.[index] ?? [])
      const reason = state.reason ?? own.find((size) => size.reason)?.reason
      return {
        state,
        bytes: own.reduce((sum, size) => sum + size.bytes, 0),
        entries: own.every(({ entries }) => entries !== undefined)
          ? own.reduce((sum, size) => sum + (size.entries ?? 0), 0)
          : undefined,
        readable: reason === undefined,
        reason,
        largestKeys: own
          .flatMap((size) => size.largestKeys ?? [])
          .sort((a, b) => b.bytes - a.bytes)
          .slice(0, count),
      }
    })
  }
}

function piecesByState(parts: readonly Part[]): StatePiece[][] {
  const byName = new Map<string, StatePiece[]>()
  for (const part of parts) {
    for (const [index, { name }] of part.states.entries()) {
      const key = `${Number(part.isKeyed)}${name}`
      const pieces = byName.get(key) ?? []
      pieces.push({ part, index })
      byName.set(key, pieces)
    }
  }
  return [...byName.values()]
}

/** @internal */
export async function openOperator(metadata: OperatorMetadata, context: PartContext): Promise<SavepointOperator> {
  const parts: Part[] = []
  const lost: { subtask: number; bytes: number; failure: FlinkSerdeError }[] = []
  for (const subtask of (metadata.subtasks ?? []).toSorted((a, b) => a.index - b.index)) {
    if (!subtask.parts) continue
    const {
      index,
      parts: { operator, keyed },
    } = subtask
    if (operator.handle) parts.push(await openOperatorPart(operator.handle, index, context))
    try {
      if (keyed.handle) parts.push(await openKeyedPart(keyed.handle, index, metadata.maxParallelism, context))
    } catch (error) {
      lost.push({ subtask: index, bytes: sizeOf(keyed.excerpt), failure: failureIn(error, index) })
    }
    parts.push(...rawParts(subtask))
    context.watch.count(4 * ERROR_BYTES)
  }
  // A part whose header is lost may hold entries of every keyed state, so none of those is whole.
  const known = new Map(
    parts.flatMap((part) =>
      (part.isKeyed ? part.states : []).filter((meta) => meta.snapshots.size > 0).map((meta) => [meta.name, meta]),
    ),
  )
  for (const { subtask, bytes, failure } of lost) {
    context.watch.count(VALUE_BYTES * known.size)
    const states = [placeholder('(keyed state)', bytes), ...[...known.values()].map((meta) => ({ meta, bytes: 0 }))]
    parts.push(new OpaquePart(subtask, true, undefined, states, failure))
  }
  // Subtasks share a header, and each still has a piece of every state in it.
  context.watch.reserve(PIECE_BYTES * parts.reduce((sum, { states }) => sum + states.length, 0))
  context.watch.count(ERROR_BYTES * (1 + known.size))
  return new SavepointOperator(metadata, parts, context)
}

function failureIn(error: unknown, subtask: number): FlinkSerdeError {
  const failure = inPlace(error, `subtask ${subtask}`)
  if (isFaultOfState(failure)) return failure
  throw failure
}

function openKeyedPart(
  handle: KeyedHandle,
  subtask: number,
  maxParallelism: number,
  context: PartContext,
): Promise<Part> {
  return handle.kind === 'groups'
    ? KeyedPart.open(handle, subtask, maxParallelism, context)
    : openOpaquePart(handle, subtask, maxParallelism, context)
}

async function openOperatorPart(handle: OperatorHandle, subtask: number, context: PartContext): Promise<Part> {
  try {
    return await OperatorPart.open(handle, subtask, context)
  } catch (error) {
    const states = handle.states.map(({ name, mode }) =>
      placeholder(name, 0, mode === BROADCAST_MODE ? 'broadcast' : 'operator', mode === UNION_MODE ? UNION : undefined),
    )
    return new OpaquePart(subtask, false, undefined, states, failureIn(error, subtask))
  }
}

function rawParts({ index, parts }: SubtaskMetadata): Part[] {
  const problem =
    'Expected state that Flink manages, found raw state: bytes that the operator wrote itself, such as timers kept on the heap beside RocksDB.'
  return (parts ? [parts.rawOperator, parts.rawKeyed] : []).flatMap(({ handle, excerpt }, isKeyed) => {
    const state = placeholder(`(raw ${isKeyed ? 'keyed' : 'operator'} state)`, sizeOf(excerpt))
    return handle
      ? new OpaquePart(index, isKeyed === 1, undefined, [state], new FlinkSerdeError('UNSUPPORTED', problem))
      : []
  })
}
