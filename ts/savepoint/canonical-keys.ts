// Composes the keys and values of Flink's canonical layout from serialized parts. crates/core/src/state reads them.
import { eachAfter, joined } from '../allocate.js'
import type { Decoder } from '../codec/codec.js'
import { asOneCall } from '../codec/lane.js'
import { FlinkSerdeError } from '../errors.js'
import { heap } from '../heap.js'
import { DataInputView } from '../io/data-input-view.js'
import { groupBytesOf, hasLengths } from './keyed-part.js'
import type { KeyedLayout } from './state-layout.js'

export const NO_BYTES = Buffer.alloc(0)
/** The namespace of every state that is not a window's. */
export const VOID_NAMESPACE = Buffer.of(0)
export const TIME_BYTES = 8
const NO_TIME = Buffer.alloc(TIME_BYTES)
const LIST_DELIMITER = Buffer.from(',')
const [PRESENT, ABSENT] = [Buffer.of(0), Buffer.of(1)]

/** The keys of one state. */
export class CanonicalKeys {
  readonly groupBytes: 1 | 2
  readonly #hasLengths: boolean

  constructor(layout: Pick<KeyedLayout, 'key' | 'namespace'>, maxParallelism: number) {
    ;[this.groupBytes, this.#hasLengths] = [groupBytesOf(maxParallelism), hasLengths(layout)]
  }

  /** A map has a pair for each `mapKey`. */
  compose(group: number, key: Uint8Array, namespace: Uint8Array, mapKey: Uint8Array = NO_BYTES): Buffer {
    return joined([this.#prefixOf(group), key, this.#lengthOf(key), namespace, this.#lengthOf(namespace), mapKey])
  }

  /** `timer` is what the state's own serializer writes: the time, the key and the namespace. Its value is empty. */
  composeTimer(group: number, timer: Uint8Array): Buffer {
    return joined([this.#prefixOf(group), timer])
  }

  #prefixOf(group: number): Buffer {
    return this.groupBytes === 1 ? Buffer.of(group) : Buffer.of(group >> 8, group & 0xff)
  }

  /** The fewest little-endian bytes that hold it, and at least one. */
  #lengthOf({ length }: Uint8Array): Buffer {
    if (!this.#hasLengths) return NO_BYTES
    const bytes = [length & 0xff]
    for (let rest = length >>> 8; rest > 0; rest >>>= 8) bytes.push(rest & 0xff)
    return Buffer.from(bytes)
  }
}

/** A list's value. An empty list has no pair. */
export function joinElements(elements: readonly Uint8Array[]): Buffer {
  return eachAfter(LIST_DELIMITER, elements).subarray(1)
}

/** An element may hold the delimiter's byte, so only `read` can find its end. */
export function readElements<Element>(value: Uint8Array, read: (input: DataInputView) => Element): Element[] {
  const [input, elements] = [new DataInputView(value), [] as Element[]]
  asOneCall(() => {
    while (input.remaining > 0) {
      if (elements.length > 0 && input.readUnsignedByte() !== LIST_DELIMITER[0]) {
        throw new FlinkSerdeError('MALFORMED', "Expected a comma between a list's elements, found another byte.", {
          offset: input.position - 1,
        })
      }
      heap.append(elements, read(input))
    }
  })
  return elements
}

/** The bytes of the next record. */
export function nextRecord(decoder: Pick<Decoder, 'read'>, input: DataInputView): Uint8Array {
  const start = input.position
  decoder.read(input)
  return input.bytes.subarray(start, input.position)
}

/** The value of a map's pair. */
export function withNullFlag(value: Uint8Array | null): Buffer {
  return joined(value ? [PRESENT, value] : [ABSENT])
}

/** Flink may write more behind the flag of a null, and never reads that. */
export function withoutNullFlag(value: Uint8Array): Uint8Array | null {
  return new DataInputView(value).readBoolean() ? null : value.subarray(1)
}

/** A value, a list's element or a map's value, in a state with TTL. */
export function withLastAccess(time: bigint, value: Uint8Array): Buffer {
  const bytes = joined([NO_TIME, value])
  bytes.writeBigInt64BE(time)
  return bytes
}
