// State whose entries are not read: RocksDB's files, changelogs, raw state, and parts whose files are missing.
import { FlinkSerdeError } from '../errors.js'
import { ChangeTally, tallyChanges } from './changelog.js'
import { KeyedPart } from './keyed-part.js'
import type { ChangelogHandle, IncrementalHandle } from './metadata.js'
import { cachedHeader, isFaultOfState, type Part, type PartContext, type PartSize } from './parts.js'
import { columnFamilyOf } from './sst-files.js'
import { type MetaInfo, readKeyedHeader, type StoredSnapshot } from './state-header.js'

export interface OpaqueState {
  readonly meta: MetaInfo
  readonly bytes: number
  /** If it has another reason than its part. */
  readonly failure?: FlinkSerdeError | undefined
}

export class OpaquePart implements Part {
  readonly states: readonly MetaInfo[]

  constructor(
    readonly subtask: number,
    readonly isKeyed: boolean,
    readonly key: StoredSnapshot | undefined,
    private readonly listed: readonly OpaqueState[],
    private readonly failure: FlinkSerdeError,
    /** Parts whose sizes add to those listed. */
    private readonly materialized: readonly Part[] = [],
  ) {
    this.states = listed.map(({ meta }) => meta)
  }

  failureOf(state = 0): FlinkSerdeError {
    return this.listed.at(state)?.failure ?? this.failure
  }

  records(state: number): never {
    throw this.failureOf(state)
  }

  async measure(): Promise<PartSize[]> {
    const sizes = new Map(this.listed.map(({ meta, bytes }) => [meta.name, bytes]))
    for (const part of this.materialized) {
      for (const [index, { bytes }] of (await part.measure(0)).entries()) {
        const { name } = part.states[index]
        sizes.set(name, (sizes.get(name) ?? 0) + bytes)
      }
    }
    return this.states.map(({ name }, index) => ({
      bytes: sizes.get(name) ?? 0,
      entries: undefined,
      reason: this.failureOf(index).message,
    }))
  }
}

/** Stands for states whose names or serializers are not known. */
export function placeholder(
  name: string,
  bytes: number,
  backendKind: MetaInfo['backendKind'] = 'keyed',
  options: MetaInfo['options'] = new Map(),
): OpaqueState {
  return { meta: { name, backendKind, options, snapshots: new Map() }, bytes }
}

export function notRead(what: string): FlinkSerdeError {
  return new FlinkSerdeError(
    'UNSUPPORTED',
    `Expected entries in a canonical or heap layout, found ${what}. Take a canonical savepoint to read them.`,
  )
}

export function openOpaquePart(
  handle: IncrementalHandle | ChangelogHandle,
  subtask: number,
  maxParallelism: number,
  context: PartContext,
): Promise<Part> {
  return handle.kind === 'changelog'
    ? openChangelog(handle, subtask, maxParallelism, context)
    : openSstFiles(handle, subtask, context)
}

function ownError(error: unknown): FlinkSerdeError {
  if (isFaultOfState(error)) return error
  throw error
}

async function openSstFiles(handle: IncrementalHandle, subtask: number, context: PartContext): Promise<OpaquePart> {
  const header = await context.files.streamOf(handle.header)
  const { key, states } = cachedHeader(context, await header.read(0, header.size), readKeyedHeader)
  const sizes = new Map(states.map(({ name }) => [name, 0]))
  let stray: OpaqueState | undefined
  for (const { stream } of handle.files.filter(({ name }) => /\.(sst|blob)$/.test(name))) {
    const family = await context.files.streamOf(stream).then(columnFamilyOf).catch(ownError)
    if (typeof family === 'string' && sizes.has(family)) {
      sizes.set(family, (sizes.get(family) ?? 0) + stream.size)
      continue
    }
    const failure = stray?.failure ?? (typeof family === 'string' ? undefined : family)
    stray = { ...placeholder('(other RocksDB files)', (stray?.bytes ?? 0) + stream.size), failure }
  }
  const listed = states.map((meta) => ({ meta, bytes: sizes.get(meta.name) ?? 0 }))
  return new OpaquePart(subtask, true, key, stray ? [...listed, stray] : listed, notRead("RocksDB's SST files"))
}

/** A state's size is that of its last materialization, and of its changes since. */
async function openChangelog(
  handle: ChangelogHandle,
  subtask: number,
  maxParallelism: number,
  context: PartContext,
): Promise<Part> {
  const materialized: Part[] = []
  for (const each of handle.materialized) {
    materialized.push(
      await (each.kind === 'groups'
        ? KeyedPart.open(each, subtask, maxParallelism, context)
        : openOpaquePart(each, subtask, maxParallelism, context)),
    )
  }
  const tally = new ChangeTally(context)
  const failure = await tallyChanges(handle, tally, context).then(() => undefined, ownError)
  const states = new Map<string, OpaqueState>([
    ...materialized.flatMap((part) => part.states.map((meta) => [meta.name, { meta, bytes: 0 }] as const)),
    ...tally.states,
  ])
  const counted = [...tally.states.values()].reduce((sum, { bytes }) => sum + bytes, 0)
  const stray = {
    ...placeholder('(changelog)', failure ? Math.max(0, handle.size - counted) : tally.strayBytes),
    failure,
  }
  const listed = [...states.values(), ...(failure || stray.bytes > 0 ? [stray] : [])]
  return new OpaquePart(subtask, true, materialized.at(0)?.key, listed, notRead('a changelog'), materialized)
}
