// What stands before the entries of a subtask's states: their names and their serializers' snapshots.
import type { Schema } from '../codec/schema.js'
import type { SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import { ERROR_BYTES, heap } from '../heap.js'
import { DataInputView } from '../io/data-input-view.js'
import { readList, readName } from '../snapshot/frames.js'
import { parseWithConfig } from '../snapshot/parse.js'
import { OUTERMOST_VERSION } from '../snapshot/snapshot.js'
import { isFaultOfState } from './parts.js'

export const KEYED_HEADER_VERSION = 6
export const OPERATOR_HEADER_VERSIONS = { plain: 5, withCompression: 6 } as const
export const BACKEND_KINDS = ['keyed', 'operator', 'broadcast', 'timers', 'keyed-async'] as const
const ROLES = ['KEY_SERIALIZER', 'NAMESPACE_SERIALIZER', 'VALUE_SERIALIZER', 'USER_KEY_SERIALIZER'] as const
export type SerializerRole = (typeof ROLES)[number]

/** How far before its first role a state's name and options are looked for. */
const MAX_META_INFO_START = 70_000

export type StoredSnapshot = { readonly bytes: Buffer } & (
  | { readonly schema: Schema; readonly failure?: undefined }
  | { readonly schema?: undefined; readonly failure: FlinkSerdeError }
)

export interface MetaInfo {
  readonly name: string
  readonly backendKind: (typeof BACKEND_KINDS)[number]
  readonly options: ReadonlyMap<string, string>
  readonly snapshots: ReadonlyMap<SerializerRole, StoredSnapshot>
}

export interface StateHeader {
  readonly isCompressed: boolean
  /** Only keyed state has one. */
  readonly key?: StoredSnapshot
  /** A keyed state's number is its index. */
  readonly states: readonly MetaInfo[]
}

function malformed(expected: string, offset: number): FlinkSerdeError {
  return new FlinkSerdeError('MALFORMED', `Expected ${expected} in the header of the states, found other bytes.`, {
    offset,
  })
}

function readVersion(input: DataInputView, known: readonly number[]): number {
  const version = input.readInt()
  if (known.includes(version)) return version
  throw new FlinkSerdeError('UNSUPPORTED', `Expected a header of version ${known.join(' or ')}, found ${version}.`, {
    offset: 0,
  })
}

/** Each parser takes the bytes up to the first entry. */
export function readKeyedHeader(bytes: Buffer, config: SerializerConfig): StateHeader {
  const reader = new MetaInfoReader(bytes, config)
  readVersion(reader.input, [KEYED_HEADER_VERSION])
  const isCompressed = reader.input.readBoolean()
  const key = reader.snapshot(() => reader.nextMetaInfo() - 2)
  return { isCompressed, key, states: reader.metaInfos(0) }
}

export function readOperatorHeader(bytes: Buffer, config: SerializerConfig): StateHeader {
  const reader = new MetaInfoReader(bytes, config)
  const version = readVersion(reader.input, Object.values(OPERATOR_HEADER_VERSIONS))
  const isCompressed = version === OPERATOR_HEADER_VERSIONS.withCompression && reader.input.readBoolean()
  // Snappy's own header comes before the first offset.
  const padding = isCompressed && bytes.subarray(-6).toString('latin1') === 'sNaPpY' ? 10 : 0
  return { isCompressed, states: [...reader.metaInfos(2, padding), ...reader.metaInfos(0, padding)] }
}

/** A snapshot has no length. The end of one that cannot be read is found from the names of what follows it. */
export class MetaInfoReader {
  readonly input: DataInputView

  constructor(
    private readonly bytes: Buffer,
    private readonly config: SerializerConfig,
  ) {
    this.input = new DataInputView(bytes)
  }

  /** `gap` bytes follow the last one, and `padding` bytes the whole header. */
  metaInfos(gap: number, padding = 0): MetaInfo[] {
    const count = this.input.readUnsignedShort()
    const end = (isLast: boolean): number =>
      Math.min(this.nextMetaInfo(), this.bytes.length - padding) - (isLast ? gap : 0)
    return Array.from({ length: count }, (_, index) => this.metaInfo(() => end(index === count - 1)))
  }

  metaInfo(findEnd: () => number): MetaInfo {
    const { input } = this
    const { count, ...start } = this.#start()
    const snapshots = new Map<SerializerRole, StoredSnapshot>()
    for (let index = 0; index < count; index++) {
      const role = input.readUTF() as SerializerRole
      if (!ROLES.includes(role)) throw malformed("a serializer's role", input.position)
      snapshots.set(role, this.snapshot(index === count - 1 ? findEnd : () => this.#nextRole()))
    }
    return { ...start, snapshots }
  }

  snapshot(findEnd: () => number): StoredSnapshot {
    const { input, bytes } = this
    const start = input.position
    if (input.readInt() !== OUTERMOST_VERSION) throw malformed('a snapshot', start)
    try {
      return { schema: parseWithConfig(input, this.config), bytes: bytes.subarray(start, input.position) }
    } catch (error) {
      if (!isFaultOfState(error)) throw error
      heap.count(ERROR_BYTES)
      input.seek(start + 4)
      input.seek(Math.max(start + 4, findEnd()))
      return { failure: error.at({ offset: undefined }), bytes: bytes.subarray(start, input.position) }
    }
  }

  /** Where the next state's name starts, or else the header ends. */
  nextMetaInfo(): number {
    const [from, role] = [this.input.position, this.#nextRole()]
    for (
      let start = role - 14;
      role < this.bytes.length && start >= Math.max(from, role - MAX_META_INFO_START);
      start--
    ) {
      if (this.#leadsTo(start, role)) return start
    }
    return this.bytes.length
  }

  #nextRole(): number {
    const markOf = (role: string): Buffer =>
      Buffer.from(`\0${String.fromCharCode(role.length)}${role}\0\0\0\x02`, 'latin1')
    const places = ROLES.map((role) => this.bytes.indexOf(markOf(role), this.input.position))
    return Math.min(this.bytes.length, ...places.filter((place) => place >= 0))
  }

  #leadsTo(start: number, role: number): boolean {
    const kindAt = start + 2 + this.bytes.readUInt16BE(start)
    if (kindAt === start + 2 || kindAt + 12 > role || this.bytes.readUInt32BE(kindAt) >= BACKEND_KINDS.length)
      return false
    const reader = new MetaInfoReader(this.bytes.subarray(0, role), this.config)
    reader.input.seek(start)
    try {
      reader.#start()
      return reader.input.remaining === 0
    } catch {
      return false
    }
  }

  #start(): Omit<MetaInfo, 'snapshots'> & { count: number } {
    const { input } = this
    const [name, kind] = [readName(input), input.readInt()]
    if (kind < 0 || kind >= BACKEND_KINDS.length) throw malformed('a kind of state', input.position - 4)
    const options = new Map(readList(input, () => [readName(input), input.readUTF()] as const))
    return { name, backendKind: BACKEND_KINDS[kind], options, count: input.readInt() }
  }
}
