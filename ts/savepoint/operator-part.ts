// A subtask's list and broadcast states.
import { concat, eachAfter } from '../allocate.js'
import { Codec } from '../codec/codec.js'
import type { Schema } from '../codec/schema.js'
import { FlinkSerdeError } from '../errors.js'
import { DataInputView } from '../io/data-input-view.js'
import { checkLimit } from '../limits.js'
import { readList } from '../snapshot/frames.js'
import type { OperatorHandle } from './metadata.js'
import {
  attempt,
  cachedHeader,
  drain,
  inPlace,
  isFaultOfState,
  type Part,
  type PartContext,
  type PartSize,
  type Records,
} from './parts.js'
import { type MetaInfo, readOperatorHeader, type StateHeader } from './state-header.js'
import { roleOf, structOf } from './state-layout.js'
import type { StateStream } from './state-stream.js'

const COUNT_BYTES = 4

function fieldsOf(meta: MetaInfo): Record<string, Schema> {
  const value = roleOf(meta, 'VALUE_SERIALIZER')
  return meta.backendKind === 'broadcast' ? { key: roleOf(meta, 'KEY_SERIALIZER'), value } : { value }
}

export class OperatorPart implements Part {
  readonly isKeyed = false
  readonly key = undefined
  readonly states: readonly MetaInfo[]
  /** Every offset, sorted, and then the end. */
  readonly #bounds: Float64Array

  private constructor(
    readonly subtask: number,
    private readonly handle: OperatorHandle,
    private readonly stream: StateStream,
    private readonly header: StateHeader,
    bounds: Float64Array,
  ) {
    ;[this.states, this.#bounds] = [header.states, bounds]
  }

  static async open(handle: OperatorHandle, subtask: number, context: PartContext): Promise<OperatorPart> {
    const stream = await context.files.streamOf(handle.stream)
    const bounds = Float64Array.from([...handle.states.flatMap(({ offsets }) => offsets), stream.size]).sort()
    const header =
      stream.size === 0
        ? { isCompressed: false, states: [] }
        : cachedHeader(context, await stream.read(0, bounds[0]), readOperatorHeader)
    return new OperatorPart(subtask, handle, stream, header, bounds)
  }

  failureOf(state: number): FlinkSerdeError | undefined {
    const fields = attempt(() => fieldsOf(this.states[state]))
    return fields instanceof FlinkSerdeError ? fields : undefined
  }

  /** The bytes of each element of a list, uncompressed. A broadcast state has one: its count and its entries. */
  async *elements(state: number): AsyncGenerator<Buffer, void> {
    const offsets = this.handle.states.find(({ name }) => name === this.states[state].name)?.offsets ?? []
    const reader = this.stream.open()
    try {
      for (const [index, start] of offsets.entries()) {
        const end = offsets.at(index + 1) ?? this.#bounds.find((bound) => bound > start) ?? start
        const pieces: Buffer[] = []
        let length = 0
        for await (const piece of this.header.isCompressed
          ? reader.uncompressed(start, end)
          : reader.pieces(start, end)) {
          checkLimit('expandedBytes', (length += piece.length))
          pieces.push(piece)
        }
        yield concat(pieces)
      }
    } finally {
      await reader.close()
    }
  }

  async *records(state: number): AsyncGenerator<Records, void> {
    const meta = this.states[state]
    const fields = fieldsOf(meta)
    const [stored, codec] = [
      new Codec(structOf(fields)),
      new Codec(structOf({ subtask: { kind: 'int', nullable: false }, ...fields })),
    ]
    const subtask = Buffer.alloc(4)
    subtask.writeInt32BE(this.subtask)
    try {
      for await (const element of this.elements(state)) {
        const entries =
          meta.backendKind === 'broadcast' ? splitEntries(stored, element) : (stored.deserialize(element), [element])
        yield { codec, bytes: eachAfter(subtask, entries) }
      }
    } catch (error) {
      throw inPlace(error, `the state ${meta.name} of ${this.stream.name}`)
    }
  }

  async measure(): Promise<PartSize[]> {
    const sizes: PartSize[] = []
    for (const [state, { backendKind }] of this.states.entries()) {
      let [bytes, entries] = [0, 0]
      for await (const element of this.elements(state)) {
        bytes += element.length
        entries += backendKind === 'broadcast' && element.length >= COUNT_BYTES ? element.readInt32BE() : 1
      }
      sizes.push({ bytes, entries, reason: await this.#whyUnreadable(state) })
    }
    return sizes
  }

  async #whyUnreadable(state: number): Promise<string | undefined> {
    try {
      await drain(this.records(state))
      return undefined
    } catch (error) {
      if (isFaultOfState(error)) return error.message
      throw error
    }
  }
}

/** The bytes of each key with its value. */
export function splitEntries(codec: Codec, element: Buffer): Buffer[] {
  const input = new DataInputView(element)
  const entries = readList(input, (index) => {
    const start = input.position
    codec.read(input)
    // Only the count would end such a list, and a map has each key once.
    if (index > 0 && input.position === start)
      throw new FlinkSerdeError('MALFORMED', 'Expected at most one broadcast entry that takes no bytes, found more.')
    return element.subarray(start, input.position)
  })
  if (input.remaining === 0) return entries
  throw new FlinkSerdeError(
    'TRAILING_BYTES',
    `Expected the end of a broadcast state, found ${input.remaining} more bytes.`,
  )
}
