// Takes a state's serializer and its values apart, down to what a descriptor's types describe.
import { joined } from '../allocate.js'
import { Codec } from '../codec/codec.js'
import { childrenOf, type Schema, withChildren } from '../codec/schema.js'
import { FlinkSerdeError } from '../errors.js'
import { DataInputView } from '../io/data-input-view.js'
import {
  joinElements,
  nextRecord,
  readElements,
  TIME_BYTES,
  withLastAccess,
  withNullFlag,
  withoutNullFlag,
} from './canonical-keys.js'
import { splitEntries } from './operator-part.js'
import { type StateKind, structOf } from './state-layout.js'

export type Rewrite = (value: Uint8Array) => Uint8Array

const COUNT_BYTES = 4
/** For the kinds of operator state. */
export const DESCRIPTOR_KINDS: Partial<Record<StateKind, StateKind>> = {
  'operator-list': 'list',
  'union-list': 'list',
  broadcast: 'map',
}

/** A state's serializer, taken apart. */
export interface Shape {
  readonly mapKey: Schema | undefined
  /** Of a value, an element or a map's value, without the time of last access. */
  readonly value: Schema
  readonly hasTtl: boolean
  /** What VALUE_SERIALIZER is with other parts. */
  rebuild(value: Schema, mapKey: Schema | undefined): Schema
}

export function shapeOf(kind: StateKind, whole: Schema, broadcastKey: Schema | undefined): Shape {
  if (DESCRIPTOR_KINDS[kind]) return { mapKey: broadcastKey, value: whole, hasTtl: false, rebuild: (value) => value }
  const isCollection = kind === 'list' || kind === 'map'
  if (isCollection && whole.kind !== kind)
    throw new FlinkSerdeError('UNSUPPORTED', `Expected Flink's own serializer for a ${kind} state, found another.`)
  const item = isCollection ? childrenOf(whole)[kind === 'map' ? 1 : 0] : whole
  const hasTtl = item.role === 'ttl'
  const value = hasTtl ? childrenOf(item)[1] : item
  return {
    mapKey: kind === 'map' ? childrenOf(whole)[0] : undefined,
    // Here the null of a map's value is the flag's, not the serializer's.
    value: kind === 'map' && !hasTtl ? { ...value, nullable: false } : value,
    hasTtl,
    rebuild(own, mapKey) {
      const inner = hasTtl ? withChildren(item, [childrenOf(item)[0], own]) : { ...own, nullable: item.nullable }
      return isCollection ? withChildren(whole, mapKey ? [mapKey, inner] : [inner]) : inner
    },
  }
}

export interface PartMigration {
  readonly schema: Schema
  readonly rewrite: Rewrite | undefined
}

const keep: Rewrite = (bytes) => bytes

/** For a canonical value or an operator state's element. */
export function rewriteOf(
  kind: StateKind,
  old: Shape,
  hasTtl: boolean,
  value: PartMigration,
  rewriteKey = keep,
): Rewrite {
  const [now, rewrite] = [BigInt(Date.now()), value.rewrite ?? keep]
  const rewriteItem: Rewrite = (item) => {
    const time = old.hasTtl ? new DataInputView(item).readLong() : now
    const own = rewrite(old.hasTtl ? item.subarray(TIME_BYTES) : item)
    return hasTtl ? withLastAccess(time, own) : own
  }
  if (kind === 'map') {
    // With TTL a null lies behind the time, where only the serializer can write it.
    const ofNull = (): Buffer | null => (hasTtl ? withLastAccess(now, new Codec(value.schema).serialize(null)) : null)
    return (bytes) => {
      const item = withoutNullFlag(bytes)
      return withNullFlag(item ? rewriteItem(item) : ofNull())
    }
  }
  if (kind === 'list') {
    const codec = new Codec(childrenOf(old.rebuild(old.value, undefined))[0])
    return (bytes) => joinElements(readElements(bytes, (input) => rewriteItem(nextRecord(codec, input))))
  }
  if (!old.mapKey) return rewriteItem
  const [keys, entries] = [new Codec(old.mapKey), new Codec(structOf({ key: old.mapKey, value: old.value }))]
  return (bytes) => {
    const rewritten = splitEntries(entries, joined([bytes])).flatMap((entry) => {
      const key = nextRecord(keys, new DataInputView(entry))
      return [rewriteKey(key), rewrite(entry.subarray(key.length))]
    })
    return joined([bytes.subarray(0, COUNT_BYTES), ...rewritten])
  }
}
