import { FlinkSerdeError } from '../errors.js'
import { DataInputView } from '../io/data-input-view.js'
import { readList, readName } from '../snapshot/frames.js'
import { StateTypes } from '../types/state-types.js'
import {
  type ChangelogHandle,
  type Excerpt,
  type Excerpted,
  FIRST_FLINK_2_VERSION,
  type GroupsHandle,
  KEYED_TAGS,
  type KeyedHandle,
  MAX_KEY_GROUPS,
  type Metadata,
  METADATA_MAGIC,
  OPERATOR_TAGS,
  type OperatorHandle,
  type OperatorMetadata,
  STREAM_TAGS,
  type StreamHandle,
  type SubtaskMetadata,
} from './metadata.js'

/** The offset of a key group in which an operator wrote no raw state. */
const NO_RAW_STATE = -1
const [OLDEST_VERSION, FIRST_WITH_PROPERTIES, FIRST_WITH_CHANNEL_TAGS, NEWEST_VERSION] = [3, 4, 6, 6]
const MASTER_STATE_MAGIC = 0xc96b1696 | 0
const MERGED_CHANNEL_TAGS = [3, 4]
const NO_BYTES: StreamHandle = { kind: 'inline', name: '', bytes: Buffer.alloc(0), size: 0 }
const NO_CHANGES: ChangelogHandle = { kind: 'changelog', materialized: [], changes: [], changeSets: [], size: 0 }

export function readMetadata(bytes: Buffer): Metadata {
  if (bytes.length < 8 || bytes.readInt32BE() !== METADATA_MAGIC) {
    throw new FlinkSerdeError('MALFORMED', "Expected a savepoint's metadata, found other bytes.", { offset: 0 })
  }
  const version = bytes.readInt32BE(4)
  if (version < OLDEST_VERSION || version > NEWEST_VERSION) {
    const advice =
      version < OLDEST_VERSION
        ? 'Restore the job with Flink 1.11 or later, and take a new savepoint.'
        : 'A later flink-serde may read it.'
    throw new FlinkSerdeError(
      'UNSUPPORTED',
      `Expected metadata of version ${OLDEST_VERSION} to ${NEWEST_VERSION}, found ${version}. ${advice}`,
      { offset: 4 },
    )
  }
  return new MetadataReader(bytes, version).read()
}

class MetadataReader {
  readonly #input: DataInputView
  #streams: Excerpt['streams'][number][] = []

  constructor(
    private readonly bytes: Buffer,
    private readonly version: number,
  ) {
    this.#input = new DataInputView(bytes)
    this.#input.seek(8)
  }

  read(): Metadata {
    const input = this.#input
    const checkpointId = input.readLong()
    const masters = this.#excerpted(() => readList(input, () => this.#masterState()))
    const operators = readList(input, () => this.#operator())
    this.#checkDistinct(
      'operator',
      operators.map(({ id }) => id),
    )
    const properties = this.bytes.subarray(input.position)
    if (this.version >= FIRST_WITH_PROPERTIES) StateTypes.JAVA_SERIALIZED.nullable().createSerializer().read(input)
    if (input.remaining > 0) throw this.#malformed('the end', 'more bytes')
    return { version: this.version, checkpointId, masterStates: masters.excerpt.bytes, operators, properties }
  }

  #malformed(expected: string, found: string | number): FlinkSerdeError {
    return new FlinkSerdeError('MALFORMED', `Expected ${expected} in the metadata, found ${found}. It is damaged.`, {
      offset: this.#input.position,
    })
  }

  #checkDistinct(what: string, names: readonly (string | number)[]): void {
    const seen = new Set<unknown>()
    const twice = names.find((name, index) => seen.add(name).size === index)
    if (twice !== undefined) throw this.#malformed(`each ${what} once`, `${twice} twice`)
  }

  #excerpted<Handle>(read: () => Handle): Excerpted<Handle> {
    const start = this.#input.position
    this.#streams = []
    const handle = read()
    const streams = this.#streams.map((each) => ({ ...each, start: each.start - start, end: each.end - start }))
    return { handle, excerpt: { bytes: this.bytes.subarray(start, this.#input.position), streams } }
  }

  #take(length: number): Buffer {
    const start = this.#input.position
    if (length < 0 || length > this.#input.remaining) throw this.#malformed(`${length} bytes`, this.#input.remaining)
    this.#input.seek(start + length)
    return this.bytes.subarray(start, start + length)
  }

  #size(least = 0): number {
    const size = Number(this.#input.readLong())
    if (size < least || !Number.isSafeInteger(size)) throw this.#malformed('a size or an offset', size)
    return size
  }

  #masterState(): Buffer {
    if (this.#input.readInt() !== MASTER_STATE_MAGIC) throw this.#malformed('a master state', 'other bytes')
    return this.#take(this.#input.readInt())
  }

  #operator(): OperatorMetadata {
    const input = this.#input
    const [name, uid] = [0, 1].map(() => (this.version >= FIRST_FLINK_2_VERSION && input.readUTF()) || undefined)
    const [id, parallelism, maxParallelism] = [this.#take(16).toString('hex'), input.readInt(), input.readInt()]
    if (parallelism < 1 || parallelism > maxParallelism || maxParallelism > MAX_KEY_GROUPS) {
      throw this.#malformed('a parallelism and its maximum', `${parallelism} and ${maxParallelism}`)
    }
    const coordinator = this.#excerpted(() => this.#optionalStream())
    const isFinished = input.readInt() < 0
    if (!isFinished) input.seek(input.position - 4)
    const subtasks = isFinished ? undefined : readList(input, () => this.#subtask(parallelism))
    this.#checkDistinct('subtask', subtasks?.map(({ index }) => index) ?? [])
    return { id, name, uid, parallelism, maxParallelism, coordinator, subtasks }
  }

  #subtask(parallelism: number): SubtaskMetadata {
    const stored = this.#input.readInt()
    const index = stored < 0 ? -stored - 1 : stored
    if (index >= parallelism) throw this.#malformed(`a subtask below ${parallelism}`, index)
    if (stored < 0) return { index }
    const [operator, rawOperator] = [0, 1].map(() =>
      this.#excerpted(() => (this.#input.readInt() === 0 ? undefined : this.#operatorHandle())),
    )
    const [keyed, rawKeyed] = [0, NO_RAW_STATE].map((least) => this.#excerpted(() => this.#keyedHandle(true, least)))
    const channels = this.#excerpted(() =>
      [0, 1].flatMap(() => readList(this.#input, () => this.#channel())).reduce((a, b) => a + b, 0),
    )
    return { index, parts: { operator, rawOperator, keyed, rawKeyed, channels } }
  }

  /** Gives its size. */
  #channel(): number {
    const isMerged = this.version >= FIRST_WITH_CHANNEL_TAGS && MERGED_CHANNEL_TAGS.includes(this.#input.readByte())
    this.#take(isMerged ? 4 : 12)
    if (!isMerged) readList(this.#input, () => this.#size())
    const size = this.#size()
    this.#stream()
    if (isMerged) this.#take(this.#input.readInt())
    return size
  }

  #operatorHandle(): OperatorHandle | undefined {
    const input = this.#input
    const tag = input.readByte()
    if (tag === STREAM_TAGS.none) return undefined
    if (tag !== OPERATOR_TAGS.plain && tag !== OPERATOR_TAGS.merged)
      throw this.#malformed('a kind of operator state', tag)
    const states = readList(input, () => ({
      name: readName(input),
      mode: input.readByte(),
      offsets: readList(input, () => this.#size()),
    }))
    if (tag === OPERATOR_TAGS.merged) {
      // Two folders, and whether it is empty.
      input.readUTF()
      input.readUTF()
      input.readBoolean()
    }
    return { states, stream: this.#stream() }
  }

  #keyedHandle(mayNest: boolean, leastOffset = 0): KeyedHandle | undefined {
    const input = this.#input
    const tag = input.readByte()
    const thenId = <Handle>(handle: Handle, hasId = true): Handle => (hasId && input.readUTF(), handle)
    switch (tag) {
      case KEYED_TAGS.none:
        return undefined
      case KEYED_TAGS.groups:
      case KEYED_TAGS.groups2:
      case KEYED_TAGS.canonical:
        return thenId(this.#groups(tag === KEYED_TAGS.canonical, leastOffset), tag === KEYED_TAGS.groups2)
      case KEYED_TAGS.incremental:
      case KEYED_TAGS.incremental2: {
        // The checkpoint, the backend, the key groups and perhaps a size.
        input.readLong()
        input.readUTF()
        this.#take(tag === KEYED_TAGS.incremental2 ? 16 : 8)
        const header = this.#stream()
        const files = [0, 1].flatMap(() => readList(input, () => ({ name: input.readUTF(), stream: this.#stream() })))
        return thenId({ kind: 'incremental', header, files }, tag === KEYED_TAGS.incremental2)
      }
      case KEYED_TAGS.changes: {
        this.#take(24)
        const changes = readList(input, () => ({ group: input.readInt(), bytes: this.#take(input.readInt()) }))
        return thenId({ ...NO_CHANGES, changes, size: changes.reduce((sum, { bytes }) => sum + bytes.length, 0) })
      }
      case KEYED_TAGS.changeFiles:
      case KEYED_TAGS.changeFiles2: {
        this.#take(8)
        const [changeSets, size] = [
          readList(input, () => ({ offset: this.#size(), stream: this.#stream() })),
          this.#size(),
        ]
        input.readLong()
        return thenId(thenId({ ...NO_CHANGES, changeSets, size }), tag === KEYED_TAGS.changeFiles2)
      }
      default:
        if (!mayNest || (tag !== KEYED_TAGS.changelog && tag !== KEYED_TAGS.changelog2))
          throw this.#malformed('a kind of keyed state', tag)
        return thenId(this.#changelog(tag))
    }
  }

  #changelog(tag: number): ChangelogHandle {
    this.#take(16)
    const [materialized, deltas] = [0, 1].map(() => readList(this.#input, () => this.#keyedHandle(false) ?? []).flat())
    this.#take(tag === KEYED_TAGS.changelog2 ? 16 : 8)
    const logs = deltas.filter((delta) => delta.kind === 'changelog')
    const size = logs.reduce((sum, log) => sum + log.size, 0)
    return {
      kind: 'changelog',
      materialized,
      changes: logs.flatMap((log) => log.changes),
      changeSets: logs.flatMap((log) => log.changeSets),
      size,
    }
  }

  #groups(isCanonical: boolean, leastOffset: number): GroupsHandle {
    const [firstGroup, offsets] = [this.#input.readInt(), readList(this.#input, () => this.#size(leastOffset))]
    if (firstGroup < 0 || firstGroup + offsets.length > MAX_KEY_GROUPS)
      throw this.#malformed('a range of key groups', firstGroup)
    return { kind: 'groups', isCanonical, firstGroup, offsets, stream: this.#stream() }
  }

  #stream(): StreamHandle {
    return this.#optionalStream() ?? NO_BYTES
  }

  #optionalStream(): StreamHandle | undefined {
    let start = this.#input.position
    let tag = this.#input.readByte()
    if (tag === STREAM_TAGS.groups) {
      this.#input.readInt()
      readList(this.#input, () => this.#size())
      start = this.#input.position
      tag = this.#input.readByte()
    }
    if (tag === STREAM_TAGS.none) return undefined
    const handle = this.#streamBody(tag)
    this.#streams.push({ start, end: this.#input.position, handle })
    return handle
  }

  #streamBody(tag: number): StreamHandle {
    const input = this.#input
    switch (tag) {
      case STREAM_TAGS.inline: {
        const [name, bytes] = [input.readUTF(), this.#take(input.readInt())]
        return { kind: 'inline', name, bytes, size: bytes.length }
      }
      case STREAM_TAGS.file:
        return { kind: 'file', size: this.#size(), path: input.readUTF(), isRelative: false, start: undefined }
      case STREAM_TAGS.relative:
        return { kind: 'file', path: input.readUTF(), size: this.#size(), isRelative: true, start: undefined }
      case STREAM_TAGS.segment: {
        const [start, size, , path] = [this.#size(), this.#size(), input.readInt(), input.readUTF(), input.readUTF()]
        return { kind: 'file', path, isRelative: false, start, size }
      }
      case STREAM_TAGS.emptySegment:
        return NO_BYTES
      default:
        throw this.#malformed('a kind of stream', tag)
    }
  }
}
