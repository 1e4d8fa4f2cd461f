// How each value without parts is checked, staged and built. The interpreter and generated code both use these.
import { isDate } from 'node:util/types'
import { heap, VALUE_BYTES } from '../heap.js'
import { BigDecimal, Instant, LocalDate, LocalDateTime, LocalTime } from '../values/index.js'
import { customLeaf } from './custom.js'
import { javaLeaf } from './java-values.js'
import type { Lane } from './lane.js'
import { primitiveArrayLeaf } from './primitive-arrays.js'
import type { EnumSchema, LeafSchema, ScalarSchemaKind } from './schema.js'
import { uuidLeaf } from './uuid.js'

export interface Leaf<T = unknown> {
  /** Completes "Expected …". */
  readonly expected: string
  accepts(value: unknown): boolean
  stage(lane: Lane, value: T): void
  build(lane: Lane): T
}

export function leafOf(schema: LeafSchema): Leaf {
  if (schema.kind === 'embedded') return schema.embedding.leaf
  if (schema.kind === 'enum') return enumLeaf(schema)
  if (schema.kind === 'primitive-array') return primitiveArrayLeaf(schema.primitive)
  return schema.kind === 'custom' ? customLeaf(schema) : SCALAR_LEAVES[schema.kind]
}

/** What is written for each constant. */
export function enumIndexes({ constants, ids }: EnumSchema): ReadonlyMap<unknown, number> {
  heap.reserve(constants.length * VALUE_BYTES)
  return new Map(constants.map((constant, index) => [constant, ids?.[index] ?? index]))
}

function enumLeaf(schema: EnumSchema): Leaf<string> {
  const [{ constants, ids }, indexes] = [schema, enumIndexes(schema)]
  const byId = ids && new Map(ids.map((id, index) => [id, constants[index]]))
  return {
    expected: `one of ${constants.slice(0, 20).join(', ')}${constants.length > 20 ? ', …' : ''}`,
    accepts: (value) => indexes.has(value),
    stage: (lane, value) => lane.putInt(indexes.get(value) ?? 0),
    build: (lane) => (byId ? (byId.get(lane.takeInt()) ?? '') : constants[lane.takeInt()]),
  }
}

function integer(name: string, bits: number): Leaf<number> {
  const limit = 2 ** (bits - 1)
  return {
    expected: `${name}: an integer from ${-limit} to ${limit - 1}`,
    accepts: (value) => typeof value === 'number' && Number.isInteger(value) && value >= -limit && value < limit,
    stage: (lane, value) => lane.putInt(value),
    build: (lane) => lane.takeInt(),
  }
}

const double: Leaf<number> = {
  expected: 'a number',
  accepts: (value) => typeof value === 'number',
  stage: (lane, value) => lane.putDouble(value),
  build: (lane) => lane.doubles[lane.slot++],
}

const long: Leaf<bigint | number> = {
  expected: 'a long: a bigint from -2^63 to 2^63 - 1, or a safe integer',
  accepts: (value) => (typeof value === 'bigint' ? BigInt.asIntN(64, value) === value : Number.isSafeInteger(value)),
  stage: (lane, value) => (typeof value === 'bigint' ? lane.putLong(value) : lane.putSafeLong(value)),
  build: (lane) => lane.longs[lane.slot++],
}

function stageBigInt(lane: Lane, value: bigint | number): void {
  if (typeof value === 'number' || BigInt.asIntN(64, value) === value) {
    lane.putInt(0)
    return long.stage(lane, value)
  }
  // Hexadecimal is the one form that V8 converts in linear time.
  const length = (value.toString(16).length >> 1) + 1
  const hex = BigInt.asUintN(8 * length, value).toString(16)
  lane.putInt(length)
  lane.putBytes(Buffer.from(hex.padStart(2 * length, '0'), 'hex'))
}

function buildBigInt(lane: Lane): bigint {
  const length = lane.takeInt()
  if (length === 0) return lane.longs[lane.slot++]
  const start = lane.takeBytes(length)
  // Its digits twice, and itself twice.
  heap.reserve(6 * length)
  return BigInt.asIntN(8 * length, BigInt(`0x${lane.bytes.toString('hex', start, start + length)}`))
}

const date: Leaf<Date> = {
  expected: 'a valid Date',
  accepts: (value) => isDate(value) && !Number.isNaN(value.getTime()),
  stage: (lane, value) => lane.putSafeLong(value.getTime()),
  build: (lane) => new Date(lane.takeSafeLong()),
}

const instant: Leaf<Instant> = {
  expected: 'an Instant, such as Instant.fromDate(date)',
  accepts: (value) => value instanceof Instant,
  stage(lane, value) {
    lane.putLong(value.epochSecond)
    lane.putInt(value.nano)
  },
  build: (lane) => new Instant(lane.longs[lane.slot++], lane.takeInt()),
}

const localDate: Leaf<LocalDate> = {
  expected: 'a LocalDate',
  accepts: (value) => value instanceof LocalDate,
  stage: (lane, value) => lane.putPair(value.year, (value.month << 8) | value.day),
  build(lane) {
    const packed = lane.ints[2 * lane.slot + 1]
    return new LocalDate(lane.takeInt(), packed >> 8, packed & 0xff)
  },
}

const localTime: Leaf<LocalTime> = {
  expected: 'a LocalTime',
  accepts: (value) => value instanceof LocalTime,
  stage: (lane, value) => lane.putPair((value.hour << 16) | (value.minute << 8) | value.second, value.nano),
  build(lane) {
    const nano = lane.ints[2 * lane.slot + 1]
    const packed = lane.takeInt()
    return new LocalTime(packed >> 16, (packed >> 8) & 0xff, packed & 0xff, nano)
  },
}

const string: Leaf<string> = {
  expected: 'a string',
  accepts: (value) => typeof value === 'string',
  stage: (lane, value) => lane.putInt(lane.putText(value)),
  build: (lane) => lane.stringAt(lane.slot++),
}

const SCALAR_LEAVES: Record<ScalarSchemaKind, Leaf> = {
  boolean: {
    expected: 'a boolean',
    accepts: (value) => typeof value === 'boolean',
    stage: (lane, value: boolean) => lane.putInt(Number(value)),
    build: (lane) => lane.takeInt() !== 0,
  },
  byte: integer('a byte', 8),
  short: integer('a short', 16),
  int: integer('an int', 32),
  long,
  'flipped-long': long,
  'safe-long': {
    ...long,
    expected: 'a safe integer',
    accepts: (value) => Number.isSafeInteger(typeof value === 'bigint' ? Number(value) : value),
    build: (lane) => lane.takeSafeLong(),
  },
  float: {
    ...double,
    expected: 'a float: a number within ±3.4028235e38, or one that is not finite',
    accepts: (value) => typeof value === 'number' && Number.isFinite(value) === Number.isFinite(Math.fround(value)),
  },
  double,
  char: {
    expected: 'a char: a string of one UTF-16 unit',
    accepts: (value) => typeof value === 'string' && value.length === 1,
    stage: (lane, value: string) => lane.putInt(value.charCodeAt(0)),
    build: (lane) => String.fromCharCode(lane.takeInt()),
  },
  string,
  'string-value': string,
  java: javaLeaf((kind) => SCALAR_LEAVES[kind]),
  uuid: uuidLeaf,
  // Its null is handled as any other type's, and it has nothing else.
  void: { expected: 'null', accepts: () => false, stage: () => undefined, build: () => null },
  'big-int': {
    expected: 'a bigint or a safe integer',
    accepts: (value) => typeof value === 'bigint' || Number.isSafeInteger(value),
    stage: stageBigInt,
    build: buildBigInt,
  },
  'big-dec': {
    expected: "a BigDecimal, such as BigDecimal.parse('19.90')",
    accepts: (value) => value instanceof BigDecimal,
    stage(lane, value: BigDecimal) {
      stageBigInt(lane, value.unscaledValue)
      lane.putInt(value.scale)
    },
    build: (lane) => new BigDecimal(buildBigInt(lane), lane.takeInt()),
  },
  date,
  'sql-date': date,
  'sql-time': date,
  'sql-timestamp': instant,
  instant,
  'local-date': localDate,
  'local-time': localTime,
  'local-date-time': {
    expected: 'a LocalDateTime',
    accepts: (value) => value instanceof LocalDateTime,
    stage(lane, value: LocalDateTime) {
      localDate.stage(lane, value.date)
      localTime.stage(lane, value.time)
    },
    build: (lane) => new LocalDateTime(localDate.build(lane), localTime.build(lane)),
  },
}
