import { createReadStream } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { checkOptions, invalidArgument, isObject } from '../arguments.js'
import { resolveConfig, SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError } from '../errors.js'
import { HeapWatch } from '../heap.js'
import { ioError, pathOf } from '../io/files.js'
import { FIRST_FLINK_2_VERSION, type Metadata, METADATA_FILE } from './metadata.js'
import { operatorIdOf } from './operator-id.js'
import type { PartContext } from './parts.js'
import { readMetadata } from './read-metadata.js'
import { openOperator, type SavepointOperator } from './savepoint-operator.js'
import { type FileOptions, sizeOfFile, StateFiles } from './state-files.js'

/** For `openSavepoint`. */
export interface OpenSavepointOptions extends FileOptions {
  /** For the classes that Kryo, Values and Writables need. The Flink version follows from the savepoint. */
  config?: SerializerConfig | undefined
  /** Flink 1 stores only the hash of a uid. An operator whose id is that of one of these gets it as its `uid`. */
  uids?: readonly string[] | undefined
}

/** A savepoint or checkpoint. It holds no file open. */
export class Savepoint {
  /** Of its metadata file. */
  readonly path: string
  readonly checkpointId: bigint
  /** 3 from Flink 1.11, 4 from 1.16, and 5 or more from 2.0. */
  readonly metadataVersion: number
  readonly operators: readonly SavepointOperator[]
  /** @internal */
  readonly metadata: Metadata
  /** @internal */
  readonly context: PartContext

  /** @internal */
  constructor(path: string, metadata: Metadata, operators: readonly SavepointOperator[], context: PartContext) {
    ;[this.path, this.metadata, this.operators, this.context] = [path, metadata, operators, context]
    ;[this.checkpointId, this.metadataVersion] = [metadata.checkpointId, metadata.version]
  }

  /** By its uid or its id. Throws if there is none. */
  operator(uidOrId: string): SavepointOperator {
    const found = this.findOperator(uidOrId)
    if (found) return found
    const known = this.operators.map(({ uid, id }) => uid ?? id).join(', ') || 'none'
    throw new FlinkSerdeError(
      'INVALID_ARGUMENT',
      `Expected an operator of the savepoint (${known}), found ${JSON.stringify(uidOrId)}.`,
    )
  }

  /** @internal */
  findOperator(uidOrId: string): SavepointOperator | undefined {
    const id = operatorIdOf(uidOrId)
    return (
      this.operators.find((each) => each.id === id || each.uid === uidOrId) ??
      this.operators.find((each) => each.id === uidOrId.toLowerCase())
    )
  }
}

/** Takes a savepoint's folder or its `_metadata`. Of a job's folder, it opens the latest `chk-N`. */
export async function openSavepoint(path: string | URL, options: OpenSavepointOptions = {}): Promise<Savepoint> {
  checkOptions(options, ['config', 'pathMappings', 'followPaths', 'uids'])
  const { pathMappings = {}, followPaths = false, uids = [] } = options
  if (!Array.isArray(uids)) throw invalidArgument('uids to be an array of strings', uids)
  const uidsById = new Map((uids as string[]).map((uid) => [operatorIdOf(uid), uid]))
  if (typeof followPaths !== 'boolean') throw invalidArgument('followPaths to be true or false', followPaths)
  if (
    !isObject(pathMappings) ||
    Symbol.iterator in pathMappings ||
    Object.values(pathMappings).some((to) => typeof to !== 'string')
  ) {
    throw invalidArgument('pathMappings to be an object of paths and folders', pathMappings)
  }
  const given = resolveConfig(options.config)
  const { root, file, bytes } = await loadMetadata(resolve(pathOf(path)), followPaths)
  const metadata = readMetadataOf(file, bytes)
  const isFlink2 = metadata.version >= FIRST_FLINK_2_VERSION
  const config =
    given.atLeast(2, 0) === isFlink2
      ? new SerializerConfig(given)
      : new SerializerConfig(Object.assign({}, given, { flinkVersion: isFlink2 ? '2.x' : '1.20' }))
  const context = {
    files: new StateFiles(dirname(file), root, options),
    config: resolveConfig(config),
    headers: new Map(),
    watch: new HeapWatch(),
  }
  const operators: SavepointOperator[] = []
  for (const operator of metadata.operators) {
    operators.push(await openOperator({ ...operator, uid: operator.uid ?? uidsById.get(operator.id) }, context))
  }
  return new Savepoint(file, metadata, operators, context)
}

function readMetadataOf(file: string, bytes: Buffer): Metadata {
  try {
    return readMetadata(bytes)
  } catch (error) {
    if (!(error instanceof FlinkSerdeError)) throw error
    throw Object.assign(new FlinkSerdeError(error.code, `In ${file}: ${error.message}`), { offset: error.offset })
  }
}

/** It throws if it cannot look, or an older checkpoint would be opened in place of an unreadable one. */
async function isFile(path: string): Promise<boolean> {
  return (await sizeOfFile(path, undefined)) !== undefined
}

/** Node 20's `readFile` puts the pieces of a short read in the wrong places. */
function readWhole(path: string): Promise<Buffer> {
  return buffer(createReadStream(path))
}

async function loadMetadata(
  path: string,
  followPaths: boolean,
): Promise<{ root: string; file: string; bytes: Buffer }> {
  try {
    if (await isFile(path)) return { root: dirname(path), file: path, bytes: await readWhole(path) }
    const checkpoints = (await readdir(path))
      .filter((name) => /^chk-\d+$/.test(name))
      .sort((a, b) => Number(b.slice(4)) - Number(a.slice(4)))
    for (const file of ['', ...checkpoints].map((name) => join(path, name, METADATA_FILE))) {
      if (!(await isFile(file))) continue
      if (!followPaths && (await sizeOfFile(file, path)) === undefined)
        throw new Error(`${file} is a link out of that folder`)
      return { root: path, file, bytes: await readWhole(file) }
    }
  } catch (cause) {
    throw ioError(`read ${path}`, cause)
  }
  throw new FlinkSerdeError(
    'IO',
    `Expected a savepoint in ${path}, found no ${METADATA_FILE}. Flink writes that last, so it may be unfinished.`,
  )
}
