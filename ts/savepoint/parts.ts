// A part is what one subtask stored of one kind of state. Each kind of part has a file of its own.
import { createHash } from 'node:crypto'
import type { Codec } from '../codec/codec.js'
import { asOneCall } from '../codec/lane.js'
import type { SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import { type HeapWatch, VALUE_BYTES } from '../heap.js'
import type { StateFiles } from './state-files.js'
import type { MetaInfo, StateHeader, StoredSnapshot } from './state-header.js'

export interface PartContext {
  readonly files: StateFiles
  /** With the Flink version that the metadata implies. */
  readonly config: SerializerConfig
  /** Subtasks mostly have the same header, which is then parsed once. */
  readonly headers: Map<string, StateHeader>
  /** Over all that opening the savepoint builds. */
  readonly watch: HeapWatch
}

export interface PartSize {
  /** Before compression, except in RocksDB's files. */
  readonly bytes: number
  readonly entries: number | undefined
  /** Set if a scan met an entry that cannot be read. */
  readonly reason?: string | undefined
  readonly largestKeys?: readonly { key: unknown; bytes: number }[]
}

/** Whole records, with the codec that makes entries of them. */
export interface Records {
  readonly codec: Codec
  readonly bytes: Buffer
}

export interface KeyFilter {
  readonly bytes: Buffer
  /** Unknown if the key has no known hash. */
  readonly group: number | undefined
}

export interface Part {
  readonly subtask: number
  readonly isKeyed: boolean
  readonly key: StoredSnapshot | undefined
  readonly states: readonly MetaInfo[]
  /** Why the entries of that state cannot be read, as far as is known before a scan. */
  failureOf(state: number): FlinkSerdeError | undefined
  records(state: number, key?: KeyFilter): AsyncIterable<Records>
  /** Of each state, in one pass. */
  measure(largestKeys: number): Promise<PartSize[]>
}

export function cachedHeader(
  { headers, config, watch }: PartContext,
  bytes: Buffer,
  read: (bytes: Buffer, config: SerializerConfig) => StateHeader,
): StateHeader {
  // With damaged offsets the header can be a whole file, which is too long for a key.
  const key = read.name + createHash('sha256').update(bytes).digest('base64')
  const known = headers.get(key)
  if (known) return known
  const header = asOneCall(() => read(bytes, config))
  watch.count(VALUE_BYTES * bytes.length)
  headers.set(key, header)
  return header
}

/** Whether an error is the fault of the state that was being read, so that the other states can still be listed. */
export function isFaultOfState(error: unknown): error is FlinkSerdeError {
  return error instanceof FlinkSerdeError && error.code !== 'OUT_OF_MEMORY'
}

/** The result, or our own error in its place. */
export function attempt<Result>(action: () => Result): Result | FlinkSerdeError {
  try {
    return action()
  } catch (error) {
    if (isFaultOfState(error)) return error
    throw error
  }
}

/** Runs a scan for its checks and tallies alone. */
export async function drain(scan: AsyncIterator<unknown>): Promise<void> {
  while (!(await scan.next()).done);
}

/** Says where in the savepoint an error lies. An offset into a passing buffer would only mislead. */
export function inPlace(error: unknown, place: string): unknown {
  if (!(error instanceof FlinkSerdeError)) return error
  const { code, message, cause } = error.at({ record: undefined, offset: undefined })
  return Object.assign(new FlinkSerdeError(code, `In ${place}: ${message}`, { cause }), { path: error.path })
}
