// Takes stretches of the metadata into a new folder, with copies of their files.
import { joined } from '../../allocate.js'
import type {
  Excerpt,
  Excerpted,
  OperatorHandle,
  OperatorMetadata,
  StreamHandle,
  SubtaskMetadata,
} from '../metadata.js'
import type { StateFiles } from '../state-files.js'
import type { StateStream } from '../state-stream.js'
import { fileHandleOf, type HandleWriter, NO_OPERATOR_STATE, operatorHandleOf } from './write-handles.js'
import type { SubtaskPlan } from './write-savepoint.js'

async function* contentOf(stream: StateStream): AsyncGenerator<Buffer, void> {
  const reader = stream.open()
  try {
    yield* reader.pieces(0, stream.size)
  } finally {
    await reader.close()
  }
}

/** Its methods find the files, and throw if one is missing. What they give copies them. */
export class Carrier {
  readonly #copies = new Map<string, HandleWriter>()

  constructor(private readonly files: StateFiles) {}

  /** All but the parts that `replaced` has. */
  async subtask(
    { index, parts }: SubtaskMetadata,
    replaced: { operator?: HandleWriter | undefined; keyed?: HandleWriter | undefined } = {},
  ): Promise<SubtaskPlan> {
    if (!parts) return { index }
    return {
      index,
      parts: {
        operator: replaced.operator ?? (await this.#operatorHandle(parts.operator)),
        rawOperator: await this.#operatorHandle(parts.rawOperator),
        keyed: replaced.keyed ?? (await this.#excerpt(parts.keyed.excerpt)),
        rawKeyed: await this.#excerpt(parts.rawKeyed.excerpt),
        channels: await this.#excerpt(parts.channels.excerpt),
      },
    }
  }

  coordinator({ coordinator }: OperatorMetadata): Promise<HandleWriter> {
    return this.#excerpt(coordinator.excerpt)
  }

  /** A handle into merged files names the old job's folders, so it becomes a plain one. */
  async #operatorHandle({ handle, excerpt }: Excerpted<OperatorHandle | undefined>): Promise<HandleWriter> {
    if (!handle || (handle.stream.size === 0 && handle.states.length === 0)) return NO_OPERATOR_STATE
    const stored = excerpt.streams.at(0)
    if (!stored) return this.#excerpt(excerpt)
    const stream = await this.#stream(stored.handle, excerpt.bytes.subarray(stored.start, stored.end))
    return async (draft) => operatorHandleOf(handle.states, await stream(draft))
  }

  async #excerpt({ bytes, streams }: Excerpt): Promise<HandleWriter> {
    const writers: HandleWriter[] = []
    for (const { start, end, handle } of streams) writers.push(await this.#stream(handle, bytes.subarray(start, end)))
    return async (draft) => {
      const pieces: Uint8Array[] = []
      let position = 0
      for (const [index, { start, end }] of streams.entries()) {
        pieces.push(bytes.subarray(position, start), await writers[index](draft))
        position = end
      }
      return joined([...pieces, bytes.subarray(position)])
    }
  }

  /** A file that several handles name is copied once. */
  async #stream(handle: StreamHandle, stored: Buffer): Promise<HandleWriter> {
    if (handle.kind === 'inline') return () => Promise.resolve(stored)
    const id = JSON.stringify(handle)
    const known = this.#copies.get(id)
    if (known) return known
    const stream = await this.files.streamOf(handle)
    let copy: Promise<Buffer> | undefined
    const writer: HandleWriter = (draft) => (copy ??= draft.add(contentOf(stream)).then(fileHandleOf))
    this.#copies.set(id, writer)
    return writer
  }
}
