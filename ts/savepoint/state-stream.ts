// The bytes of one stream handle, read in pieces.
import { type FileHandle, open } from 'node:fs/promises'
import { allocate, joined } from '../allocate.js'
import { FlinkSerdeError } from '../errors.js'
import { closeQuietly, ioError } from '../io/files.js'
import { callNative, native } from '../native.js'

const PIECE_BYTES = 256 << 10

interface FilePart {
  readonly path: string
  readonly start: number
  readonly size: number
}

export class StateStream {
  readonly size: number
  /** For messages. */
  readonly name: string

  constructor(private readonly source: Buffer | FilePart) {
    ;[this.size, this.name] = 'path' in source ? [source.size, source.path] : [source.length, '_metadata']
  }

  /** The caller closes it. */
  open(): StreamReader {
    return new StreamReader(this.source, this)
  }

  async read(start: number, end: number): Promise<Buffer> {
    const [reader, pieces] = [this.open(), [] as Buffer[]]
    try {
      for await (const piece of reader.pieces(start, end)) pieces.push(piece)
      return joined(pieces)
    } finally {
      await reader.close()
    }
  }
}

export class StreamReader {
  #file: FileHandle | undefined
  /** Small key groups lie side by side, so one read serves many. */
  #last: { start: number; bytes: Buffer }

  constructor(
    private readonly source: Buffer | FilePart,
    private readonly stream: StateStream,
  ) {
    this.#last = { start: 0, bytes: 'path' in source ? Buffer.alloc(0) : source }
  }

  async *pieces(start: number, end: number): AsyncGenerator<Buffer, void> {
    if (start > end || end > this.stream.size) {
      throw new FlinkSerdeError(
        'MALFORMED',
        `Expected offsets within the ${this.stream.size} bytes of ${this.stream.name}, found ${start} to ${end}.`,
      )
    }
    for (let at = start; at < end;) {
      if (at < this.#last.start || at >= this.#last.start + this.#last.bytes.length) await this.#load(at)
      const piece = this.#last.bytes.subarray(at - this.#last.start, Math.min(end, at + PIECE_BYTES) - this.#last.start)
      at += piece.length
      yield piece
    }
  }

  async *uncompressed(start: number, end: number): AsyncGenerator<Buffer, void> {
    let left: Buffer = Buffer.alloc(0)
    for await (const piece of this.pieces(start, end)) {
      const bytes = left.length === 0 ? piece : joined([left, piece])
      const { output, end: used } = callNative(() => native.uncompressSnappy(bytes))
      left = bytes.subarray(used)
      yield output
    }
    if (left.length > 0) throw new FlinkSerdeError('TRUNCATED', 'Expected a whole chunk of Snappy, found its end.')
  }

  close(): Promise<void> {
    return closeQuietly(this.#file)
  }

  async #load(at: number): Promise<void> {
    const { path, start, size } = this.source as FilePart
    const bytes = allocate(Math.min(PIECE_BYTES, size - at))
    try {
      const { bytesRead } = await (this.#file ??= await open(path)).read(bytes, 0, bytes.length, start + at)
      if (bytesRead === 0) throw new Error('it has been cut short')
      this.#last = { start: at, bytes: bytes.subarray(0, bytesRead) }
    } catch (cause) {
      throw ioError(`read ${path}`, cause)
    }
  }
}
