// Streams of JSON records. Each chunk of output is valid only until the next is asked for.
import { allocate, joined } from '../allocate.js'
import { FlinkSerdeError } from '../errors.js'
import { fromNative, native } from '../native.js'
import { RecordAssembler } from './assembler.js'
import type { Codec } from './codec.js'
import { withHost } from './custom.js'
import { readBack } from './json.js'

/** Left out, it is decided from the text and the type, and a doubt is an error. `lines` also takes values that span lines. */
export type JsonLayout = 'lines' | 'array' | 'lines-in-doubt'

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>

/** A piece and its output stay in the processor's cache. */
const PIECE_BYTES = 1 << 17
const FRAME_BYTES = 16

/** One buffer for all of a converter's output. */
class Output {
  #buffer: Buffer = Buffer.alloc(0)

  take(converter: { copyTo(target: Uint8Array): void }, length: number): Buffer {
    if (length > this.#buffer.length) this.#buffer = allocate(length + (length >>> 2))
    const output = this.#buffer.subarray(0, length)
    converter.copyTo(output)
    return output
  }
}

async function* piecesOf(chunks: Chunks): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) yield chunk.subarray(start, start + PIECE_BYTES)
  }
}

export function decodeToJsonLines(codec: Codec, chunks: Chunks): AsyncIterable<Buffer> {
  const [writer, output] = [new native.JsonWriter(), new Output()]
  const assembler = new RecordAssembler(codec, (bytes, moreFollows) =>
    withHost(codec.customs, bytes, moreFollows, (host) => {
      const { length, records, end } = writer.convert(codec.handle, bytes, moreFollows, host)
      return { output: output.take(writer, length), records, end }
    }),
  )
  return assembler.convertAll(piecesOf(chunks))
}

/** The chunks are UTF-8. */
export async function* encodeJson(codec: Codec, chunks: Chunks, layout?: JsonLayout): AsyncGenerator<Buffer, void> {
  if (codec.customs.length === 0) return yield* read(codec, chunks, layout, false)
  // Only its own serializer knows whether the bytes given for a custom value are one, so each record is read back.
  for await (const frames of read(codec, chunks, layout, true)) {
    const records: Buffer[] = []
    forEachFrame(frames, (record) => {
      readBack(codec, record)
      records.push(record)
    })
    yield joined(records)
  }
}

/** Gives the text of each record, which is valid JSON and repeats no member. */
export async function forEachJsonRecord(
  chunks: Chunks,
  layout: JsonLayout | undefined,
  use: (json: string) => void,
): Promise<void> {
  for await (const frames of read(undefined, chunks, layout, true)) forEachFrame(frames, (text) => use(text.toString()))
}

async function* read(
  codec: Codec | undefined,
  chunks: Chunks,
  layout: JsonLayout | undefined,
  isFramed: boolean,
): AsyncGenerator<Buffer, void> {
  const [reader, output] = [new native.JsonReader(layout, isFramed), new Output()]
  const push = (piece: Buffer, isLast: boolean): Buffer => {
    try {
      return output.take(reader, reader.push(codec?.handle, piece, isLast))
    } catch (thrown) {
      const error = fromNative(thrown)
      throw error instanceof FlinkSerdeError ? onLine(error, error.record, error.offset) : error
    }
  }
  for await (const piece of piecesOf(chunks)) yield push(piece, false)
  yield push(Buffer.alloc(0), true)
}

function forEachFrame(frames: Buffer, use: (record: Buffer) => void): void {
  for (let start = 0; start < frames.length;) {
    const end = start + FRAME_BYTES + frames.readDoubleLE(start + 8)
    try {
      use(frames.subarray(start + FRAME_BYTES, end))
    } catch (error) {
      throw error instanceof FlinkSerdeError ? onLine(error, frames.readDoubleLE(start)) : error
    }
    start = end
  }
}

/** People find their way in text by line and column, counted from 1. */
function onLine(error: FlinkSerdeError, line: number | undefined, column?: number): FlinkSerdeError {
  if (line === undefined) return error
  const { message } = error.at({ record: undefined, offset: undefined })
  const place = `Line ${line + 1}${column === undefined ? '' : `, column ${column + 1}`}`
  return new FlinkSerdeError(error.code, `${place}: ${message}`, { cause: error.cause })
}
