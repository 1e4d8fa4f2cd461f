// What the values of a schema take of V8's heap, for ts/heap.ts.
import { VALUE_BYTES } from '../heap.js'
import { childrenOf, type Schema, unwrapped } from './schema.js'

export const POINTER_BYTES = 8
/** A pair, or a place in a small Map. */
export const ENTRY_BYTES = 64
/** V8 keeps a wide object's fields in a hash table. */
const FIELD_BYTES = 32
const BOXED_NUMBER_BYTES = 16

const WITHOUT_OBJECT: readonly Schema['kind'][] = ['boolean', 'byte', 'short', 'int', 'enum', 'void']
const FRACTIONAL: readonly Schema['kind'][] = ['float', 'double', 'safe-long']
const OF_ANY_TYPE: readonly Schema['kind'][] = ['custom', 'embedded', 'either']

/** More than one value takes, without its collections' elements and its long text. */
export function estimateOf(schema: Schema): number {
  if (WITHOUT_OBJECT.includes(schema.kind)) return 0
  if ('element' in schema || 'key' in schema) return VALUE_BYTES
  return childrenOf(schema).reduce((sum, child) => sum + FIELD_BYTES + estimateOf(child), VALUE_BYTES)
}

/**
 * What an array may take in one piece. V8 copies it at the first number that is no small integer, and again, with an
 * object for each number, at the first element that is no number.
 */
export function bytesPerElement(element: Schema): number {
  if (isUnboxed(element)) return 2 * POINTER_BYTES
  const mayMix = [...FRACTIONAL, ...OF_ANY_TYPE].includes(unwrapped(element).kind)
  return mayMix ? 2 * POINTER_BYTES + BOXED_NUMBER_BYTES : POINTER_BYTES
}

export function estimateInArray(element: Schema): number {
  return isUnboxed(element) ? 0 : estimateOf(element)
}

function isUnboxed(element: Schema): boolean {
  return FRACTIONAL.includes(element.kind) && !element.nullable
}
