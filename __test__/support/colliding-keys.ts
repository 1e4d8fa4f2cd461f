// Keys that V8 puts into one bucket of a Map or Set. The numbers come from undoing its two integer hashes step by step.
import { range } from './random.js'

/** Each is `x = x * factor + addend; x ^= x >> shift`. */
const STEPS = {
  32: [
    [32_767n, -1n, 12n],
    [5n, 0n, 4n],
    [2057n, 0n, 16n],
  ],
  64: [
    [262_143n, -1n, 31n],
    [21n, 0n, 11n],
    [65n, 0n, 22n],
  ],
}

function inverseOf(odd: bigint, bits: number): bigint {
  return range(0, 6).reduce((inverse) => BigInt.asUintN(bits, inverse * (2n - odd * inverse)), 1n)
}

/** The first keys that `convert` takes, of those whose hash ends in so many zero bits. */
function preimages<Key>(bits: 32 | 64, zeros: number, count: number, convert: (key: bigint) => Key | undefined): Key[] {
  const steps = STEPS[bits].map(([factor, ...rest]) => [inverseOf(factor, bits), ...rest]).reverse()
  const keys: Key[] = []
  for (let hash = 0n; keys.length < count; hash += 1n << BigInt(zeros)) {
    let key = hash
    for (const [inverse, addend, shift] of steps) {
      for (let rest = key >> shift; rest > 0n; rest >>= shift) key ^= rest
      key = BigInt.asUintN(bits, (key - addend) * inverse)
    }
    const converted = convert(key)
    if (converted !== undefined) keys.push(converted)
  }
  return keys
}

export const collidingInts = (count: number, zeros = 15): number[] =>
  preimages(32, zeros, count, (key) => Number(BigInt.asIntN(32, key)))

/** The sign is no part of the hash. */
export const collidingLongs = (count: number): bigint[] =>
  preimages(64, 30, count, (key) => (key >= 2n ** 63n ? undefined : key & 1n ? key : -key))

export const collidingDoubles = (count: number): number[] =>
  preimages(64, 30, count, (key) => [...new Float64Array(BigUint64Array.of(key).buffer)].find(Number.isFinite))

export const collidingBigInts = (count: number): bigint[] => range(1, count).map((index) => BigInt(index) << 64n)

export const collidingStrings = (count: number): string[] =>
  range(1, count).map((index) => `${index} `.padEnd(16_384, 'x'))
