// Which states a changelog declares, and how many bytes of changes each has.
import { concat } from '../allocate.js'
import { FlinkSerdeError } from '../errors.js'
import { VALUE_BYTES } from '../heap.js'
import { checkLimit } from '../limits.js'
import type { ChangelogHandle, StreamHandle } from './metadata.js'
import type { PartContext } from './parts.js'
import { type MetaInfo, MetaInfoReader } from './state-header.js'
import type { StateStream, StreamReader } from './state-stream.js'

const DECLARING_GROUP = -1
/** A change starts with its operation and its state's number. */
const CHANGE_HEAD_BYTES = 3
/** A declaration starts with its operation and a version, and ends with the state's number and kind. */
const [DECLARATION_HEAD_BYTES, DECLARATION_TAIL_BYTES] = [5, 3]

export class ChangeTally {
  readonly states = new Map<string, { meta: MetaInfo; bytes: number }>()
  /** Of changes whose state is not declared. */
  strayBytes = 0
  readonly #names = new Map<number, string>()

  constructor(private readonly context: PartContext) {}

  declare(change: Buffer): void {
    const body = change.subarray(DECLARATION_HEAD_BYTES)
    const meta = new MetaInfoReader(body, this.context.config).metaInfo(() => body.length)
    this.context.watch.count(VALUE_BYTES * body.length)
    this.states.set(meta.name, { meta, bytes: this.states.get(meta.name)?.bytes ?? 0 })
    this.#names.set(change.readInt16BE(change.length - DECLARATION_TAIL_BYTES), meta.name)
  }

  count(head: Buffer, length: number): void {
    const name = head.length < CHANGE_HEAD_BYTES ? undefined : this.#names.get(head.readInt16BE(1))
    const state = name === undefined ? undefined : this.states.get(name)
    if (state) state.bytes += length
    else this.strayBytes += length
  }
}

export async function tallyChanges(handle: ChangelogHandle, tally: ChangeTally, context: PartContext): Promise<void> {
  for (const { group, bytes } of handle.changes) {
    if (group === DECLARING_GROUP) tally.declare(bytes)
    else tally.count(bytes, bytes.length)
  }
  let file: ChangeFile | undefined
  try {
    for (const { offset, stream } of handle.changeSets) {
      if (!file || nameOf(file.handle) !== nameOf(stream) || file.position > offset) {
        await file?.close()
        file = new ChangeFile(stream, await context.files.wholeFileOf(stream))
      }
      await file.take(offset - file.position, 0)
      await tallySet(file, tally)
    }
  } finally {
    await file?.close()
  }
}

function nameOf(handle: StreamHandle): string {
  return handle.kind === 'file' ? handle.path : handle.name
}

async function tallySet(file: ChangeFile, tally: ChangeTally): Promise<void> {
  for (let groups = await file.int(); groups > 0; groups--) {
    const [count, group] = [await file.int(), await file.int()]
    for (let left = count; left > 0; left--) {
      const length = (await file.int()) >>> 0
      if (group === DECLARING_GROUP) tally.declare(await file.take(length))
      else tally.count(await file.take(length, CHANGE_HEAD_BYTES), length)
    }
  }
}

/** Its first byte says whether the rest is compressed. Offsets count the uncompressed bytes after it. */
class ChangeFile {
  position = 0
  readonly #reader: StreamReader
  readonly #pieces: AsyncGenerator<Buffer, void>
  #piece: Buffer = Buffer.alloc(0)

  constructor(
    readonly handle: StreamHandle,
    private readonly stream: StateStream,
  ) {
    this.#reader = stream.open()
    this.#pieces = this.#read()
  }

  async int(): Promise<number> {
    return (await this.take(4)).readInt32BE()
  }

  /** Passes `length` bytes, and gives the first `kept` of them. */
  async take(length: number, kept = length): Promise<Buffer> {
    const parts: Buffer[] = []
    for (let done = 0; done < length;) {
      if (this.#piece.length === 0) this.#piece = await this.#next()
      const part = this.#piece.subarray(0, length - done)
      if (done < kept) {
        checkLimit('expandedBytes', done)
        parts.push(part.subarray(0, kept - done))
      }
      this.#piece = this.#piece.subarray(part.length)
      done += part.length
    }
    this.position += length
    return concat(parts)
  }

  close(): Promise<void> {
    return this.#reader.close()
  }

  async #next(): Promise<Buffer> {
    const { done, value } = await this.#pieces.next()
    if (!done) return value
    throw new FlinkSerdeError('TRUNCATED', `Expected more changes in ${this.stream.name}, found its end.`)
  }

  async *#read(): AsyncGenerator<Buffer, void> {
    const [[isCompressed], { size }] = [await this.stream.read(0, 1), this.stream]
    yield* isCompressed === 1 ? this.#reader.uncompressed(1, size) : this.#reader.pieces(1, size)
  }
}
