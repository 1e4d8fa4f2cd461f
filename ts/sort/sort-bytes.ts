import { allocate, type OwnBuffer } from '../allocate.js'
import { checkWholeBytes, checkOptions, unshared } from '../arguments.js'
import { withHost } from '../codec/custom.js'
import { resolveSchema } from '../codec/resolve.js'
import { resolveConfig, type SerializerConfig } from '../config/serializer-config.js'
import { KeyPlan, resolveKey } from '../keys/plan.js'
import type { Checked, KeySpec } from '../keys/spec.js'
import { awaitNative, native } from '../native.js'
import { descriptorOf, type KeyOf, type TypeInformation } from '../types/type-information.js'
import { threadsOf } from './options.js'

/** For `sortBytes`. */
export interface SortBytesOptions<By = KeySpec> {
  by: By
  /** The default is one for each core. */
  threads?: number | undefined
  config?: SerializerConfig | undefined
}

const SCRATCH_KEPT_MS = 10_000
let release: NodeJS.Timeout | undefined

/** A sort that soon follows reuses the working memory of this one. */
function keepScratchBriefly(): void {
  clearTimeout(release)
  release = setTimeout(() => native.releaseScratch(), SCRATCH_KEPT_MS).unref()
}

/** Sorts records that lie back to back, stably and in memory, into a new buffer. The input may be reused at once. */
export async function sortBytes<Type extends TypeInformation, const By extends KeySpec>(
  type: Type,
  bytes: Uint8Array,
  options: SortBytesOptions<Checked<By, KeyOf<Type>>>,
): Promise<OwnBuffer> {
  checkOptions(options, ['by', 'threads', 'config'])
  checkWholeBytes(bytes)
  const schema = resolveSchema(descriptorOf(type), resolveConfig(options.config))
  const plan = new KeyPlan(schema, resolveKey(schema, options.by).leaves)
  const threads = threadsOf(options)
  const output = allocate(bytes.length)
  // Rust makes a copy, and custom serializers must see the same bytes as that has.
  const input = plan.customs.length > 0 ? unshared(bytes) : bytes
  const sorting = withHost(plan.customs, input, false, (host) =>
    native.sortBytes(plan.handle, input, output, threads, host),
  )
  await awaitNative(sorting).finally(keepScratchBriefly)
  return output
}
