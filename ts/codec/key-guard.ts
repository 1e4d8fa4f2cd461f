// V8 hashes numbers, bigints and long strings without a secret, so input can choose keys that all meet in one bucket of a
// Map or Set, which then takes quadratic time. This works out the same buckets, and counts the steps that V8 will take.
import { allocate } from '../allocate.js'
import { FlinkSerdeError } from '../errors.js'
import { heap } from '../heap.js'

/** V8's limit on the size of a Map or Set. */
export const MAX_KEYS = 2 ** 24
/** A longer string's hash is its length. */
export const LONGEST_HASHED_STRING = 16_383
/** On average. Keys that do not collide take one or two. */
const MAX_STEPS_PER_KEY = 512
/** So few cannot take more. */
export const UNGUARDED_KEYS = 2 * MAX_STEPS_PER_KEY
const UNPREDICTABLE = -1
const ADVICE = 'Declare the type with .asEntries() or .asArray().'

/** For a Map or Set that is to get `count` keys. */
export function guardKeys(count: number, path: string): KeyGuard | undefined {
  if (count <= UNGUARDED_KEYS) return undefined
  if (count <= MAX_KEYS) return new KeyGuard(count, path)
  const problem = `Expected at most ${MAX_KEYS} keys, which a Map or Set holds, found ${count}.`
  throw new FlinkSerdeError('UNREPRESENTABLE', `${problem} ${ADVICE}`, { path })
}

class KeyGuard {
  #size = 0
  #steps = 0
  /** Of the keys whose hash is known. */
  #hashes: Int32Array | undefined
  #hashed = 0
  /** How many of those each bucket has. There is one for every two keys that the table has room for. */
  #buckets: Int32Array = new Int32Array(UNGUARDED_KEYS / 2)

  constructor(
    private readonly count: number,
    private readonly path: string,
  ) {}

  /** Call it before the key is added. */
  add(key: unknown): void {
    heap.reserveForKey(this.#size++)
    const hash = hashOf(key)
    if (hash === UNPREDICTABLE) return
    const hashes = (this.#hashes ??= intsOf(this.count))
    if (this.#size > 2 * this.#buckets.length) this.#rehash(hashes)
    hashes[this.#hashed++] = hash
    this.#steps += this.#buckets[hash & (this.#buckets.length - 1)]++
    if (this.#steps <= MAX_STEPS_PER_KEY * Math.max(this.#size, UNGUARDED_KEYS)) return
    const problem = 'Expected keys that a Map or Set takes in good time, found many that collide in its table.'
    throw new FlinkSerdeError('UNREPRESENTABLE', `${problem} ${ADVICE}`, { path: this.path })
  }

  #rehash(hashes: Int32Array): void {
    const buckets = (this.#buckets = intsOf(2 ** Math.ceil(Math.log2(this.#size)) / 2).fill(0))
    for (let index = 0; index < this.#hashed; index++) buckets[hashes[index] & (buckets.length - 1)]++
  }
}

function intsOf(length: number): Int32Array {
  return new Int32Array(allocate(4 * length).buffer)
}

const HASH_BITS = 0x3fff_ffff
const halves = new Uint32Array(2)
const [asDouble, asLong] = [new Float64Array(halves.buffer), new BigUint64Array(halves.buffer)]

function hashOf(key: unknown): number {
  if (typeof key === 'string') return key.length > LONGEST_HASHED_STRING ? key.length : UNPREDICTABLE
  if (typeof key === 'bigint') asLong[0] = key < 0n ? -key : key
  else if (typeof key !== 'number') return UNPREDICTABLE
  else if ((key | 0) === key) return hashOfInt(key)
  else asDouble[0] = key
  return hashOfHalves()
}

/** Thomas Wang's hash of 32 bits. */
function hashOfInt(key: number): number {
  let hash = (Math.imul(key, 32_767) - 1) | 0
  hash = Math.imul(hash ^ (hash >>> 12), 5)
  hash = Math.imul(hash ^ (hash >>> 4), 2057)
  return (hash ^ (hash >>> 16)) & HASH_BITS
}

/** His hash of 64 bits. */
function hashOfHalves(): number {
  mixHalves(262_143, -1, 31)
  mixHalves(21, 0, 11)
  mixHalves(65, 0, 22)
  return halves[0] & HASH_BITS
}

/** `x = x * factor + addend; x ^= x >>> shift`, without the cost of bigints. */
function mixHalves(factor: number, addend: number, shift: number): void {
  const low = halves[0] * factor + addend
  const high = (Math.imul(halves[1], factor) + Math.floor(low / 2 ** 32)) | 0
  halves[0] = low ^ ((low >>> shift) | (high << (32 - shift)))
  halves[1] = high ^ (high >>> shift)
}
