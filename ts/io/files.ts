// Reads files in chunks, and writes them whole or not at all.
import { constants, createReadStream, existsSync, renameSync, type Stats, unlinkSync } from 'node:fs'
import { access, type FileHandle, open, realpath, rename, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { getSystemErrorMap } from 'node:util'
import { allocate } from '../allocate.js'
import { invalidArgument } from '../arguments.js'
import { FlinkSerdeError, messageOf } from '../errors.js'
import { native } from '../native.js'

const CHUNK_BYTES = 1 << 20
const FLUSH_BYTES = 64 << 20
/** Linux's flag for a file with no name, which even a killed process cannot leave behind. */
const O_TMPFILE = 0o20000000 | constants.O_DIRECTORY

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

export function ioError(action: string, cause: unknown): FlinkSerdeError {
  const { errno } = cause as NodeJS.ErrnoException
  const reason = (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? messageOf(cause)
  return new FlinkSerdeError('IO', `Could not ${action}: ${reason}.`, { cause })
}

/** For a file whose closing can lose nothing, so that a failure of it would only hide the real outcome. */
export async function closeQuietly(file: FileHandle | undefined): Promise<void> {
  await file?.close().catch(() => undefined)
}

export async function* readChunks(path: string): AsyncGenerator<Buffer, void> {
  try {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>
  } catch (cause) {
    throw ioError(`read ${path}`, cause)
  }
}

/** Like `readChunks`, and leaves no garbage: a chunk is valid only until the next is asked for. */
export async function* readReusingBuffers(path: string): AsyncGenerator<Buffer, void> {
  const fail = (cause: unknown): never => {
    throw ioError(`read ${path}`, cause)
  }
  const file = await open(path).catch(fail)
  // One is filled while the other is in use.
  const buffers = [allocate(CHUNK_BYTES), allocate(CHUNK_BYTES)]
  const readAhead = (): Promise<{ buffer: Buffer; bytesRead: number }> => {
    const reading = file.read(buffers.reverse()[0], 0, CHUNK_BYTES, null)
    // If the consumer stops first, nobody waits for it.
    reading.catch(() => undefined)
    return reading
  }
  try {
    for (let next = readAhead(); ;) {
      const { buffer, bytesRead } = await next.catch(fail)
      if (bytesRead === 0) return
      next = readAhead()
      yield buffer.subarray(0, bytesRead)
    }
  } finally {
    await closeQuietly(file)
  }
}

export function pathOf(path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path)
  if (typeof path === 'string' && path !== '') return path
  throw invalidArgument('a path or file URL', path)
}

/** The path changes only once every chunk is on disk, so it may be the file that the chunks come from. */
export function writeWholeFile(path: string, chunks: Chunks): Promise<void> {
  return writeWholeFiles([{ path, chunks }])
}

/** For files that belong together: none changes until all are on disk, and then they change in this order. */
export async function writeWholeFiles(files: readonly { path: string; chunks: Chunks }[]): Promise<void> {
  const attempt = async <Result>(action: string, step: () => Result | Promise<Result>): Promise<Result> => {
    try {
      return await step()
    } catch (cause) {
      throw ioError(action, cause)
    }
  }
  const drafts: { draft: Draft; path: string; chunks: Chunks }[] = []
  try {
    for (const file of files)
      drafts.push({ ...file, draft: await attempt(`write ${file.path}`, () => Draft.open(file.path)) })
    for (const { draft, path, chunks } of drafts) {
      for await (const chunk of chunks) await attempt(`write ${path}`, () => draft.write(chunk))
      await attempt(`write ${path}`, () => draft.finish())
    }
    // Unnamed files take these two steps in one turn of the event loop, so that a kill can hardly leave a hidden name.
    for (const { draft, path } of drafts) await attempt(`write ${path}`, () => draft.takeHiddenName())
    for (const [index, { draft, path }] of drafts.entries()) {
      const written = index > 0 ? ` after ${drafts[index - 1].path} was written` : ''
      await attempt(`write ${path}${written}`, () => draft.takeName())
    }
  } finally {
    for (const { draft } of drafts) await draft.close()
  }
}

const namedDrafts = new Set<string>()

function removeDraft(name: string): void {
  try {
    unlinkSync(name)
  } catch {
    // It is gone already, or the disk has failed, which the step before has reported.
  }
}

function removeNamedDrafts(): void {
  namedDrafts.forEach(removeDraft)
}

/** A failure to look is no proof of absence: what is there may be a link, a device or a protected file. */
async function statIfPresent(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw error
  }
}

class Draft {
  #unflushedBytes = 0
  #flushing: Promise<void> | undefined
  #replaced: FileHandle | undefined

  private constructor(
    private readonly file: FileHandle,
    /** Absent for a device or pipe, which cannot be replaced and is written directly. */
    private readonly move?: { from: string; to: string; isUnnamed: boolean },
  ) {}

  static async open(path: string): Promise<Draft> {
    const existing = await statIfPresent(path)
    if (existing && !existing.isFile()) return new Draft(await open(path, 'w'))
    // A rename would replace even a file that is protected, and the link itself in place of its target.
    if (existing) await access(path, constants.W_OK)
    const to = existing ? await realpath(path) : path
    const from = join(dirname(to), `.${basename(to).slice(0, 50)}.${crypto.randomUUID().slice(-12)}.tmp`)
    const canBeUnnamed = process.platform === 'linux' && existsSync('/proc/self/fd')
    const unnamed = canBeUnnamed && (await open(dirname(to), O_TMPFILE | constants.O_WRONLY).catch(() => undefined))
    const file = unnamed || (await open(from, 'wx'))
    if (namedDrafts.size === 0) process.once('exit', removeNamedDrafts)
    namedDrafts.add(from)
    if (existing) await file.chmod(existing.mode & 0o7777).catch(() => undefined)
    return new Draft(file, { from, to, isUnnamed: Boolean(unnamed) })
  }

  /** The disk gets what is written meanwhile, so that little is left to wait for at the end. */
  async write(chunk: Uint8Array): Promise<void> {
    await this.file.writeFile(chunk)
    this.#unflushedBytes += chunk.length
    if (!this.move || this.#flushing || this.#unflushedBytes < FLUSH_BYTES) return
    this.#unflushedBytes = 0
    // A failed flush is reported only once, so it stays here for `finish`.
    this.#flushing = this.file.datasync().then(() => (this.#flushing = undefined))
    this.#flushing.catch(() => undefined)
  }

  async finish(): Promise<void> {
    if (!this.move) return
    await this.#flushing
    await this.file.datasync()
    if (!this.move.isUnnamed) return this.file.close()
    // While it is open, the rename need not free the replaced file's blocks, which would hold up the event loop.
    this.#replaced = await open(this.move.to).catch(() => undefined)
  }

  takeHiddenName(): void {
    if (this.move?.isUnnamed && !native.linkUnnamedFile(this.file.fd, this.move.from))
      throw new Error('the finished file could not be given a name')
  }

  async takeName(): Promise<void> {
    if (this.move?.isUnnamed) renameSync(this.move.from, this.move.to)
    else if (this.move) await rename(this.move.from, this.move.to)
  }

  async close(): Promise<void> {
    // The file is on disk or given up by now.
    await Promise.all([this.file, this.#replaced].map(closeQuietly))
    if (!this.move) return
    removeDraft(this.move.from)
    namedDrafts.delete(this.move.from)
    if (namedDrafts.size === 0) process.off('exit', removeNamedDrafts)
  }
}
