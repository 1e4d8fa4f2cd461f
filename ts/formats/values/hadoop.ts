// Hadoop's common Writables as plain values. crates/core/src/writable.rs has their bytes.
import { isObject } from '../../arguments.js'
import { type Leaf, leafOf } from '../../codec/leaves.js'
import { primitiveArrayLeaf } from '../../codec/primitive-arrays.js'
import type { Embedding, ScalarSchemaKind } from '../../codec/schema.js'
import { heap } from '../../heap.js'
import { type TypeInformation, typeOf } from '../../types/type-information.js'
import { byName, type ValueDescriptor } from './descriptor.js'

const scalarLeaf = (kind: ScalarSchemaKind): Leaf => leafOf({ kind, nullable: false })
const bytesLeaf = primitiveArrayLeaf('byte')

const textLeaf: Leaf<string> = {
  expected: 'a string with no lone surrogate, which UTF-8 cannot hold',
  accepts: (value) => typeof value === 'string' && !/\p{Surrogate}/u.test(value),
  stage: (lane, value) => bytesLeaf.stage(lane, Buffer.from(value)),
  build(lane) {
    const length = lane.takeInt()
    const start = lane.takeBytes(length)
    heap.reserve(2 * length)
    return lane.bytes.toString('utf8', start, start + length)
  },
}

const nullLeaf: Leaf = {
  expected: 'an empty object',
  accepts: (value) => isObject(value) && !Array.isArray(value),
  stage: () => undefined,
  build: () => ({}),
}

/** By Rust's name for each: its class and its values. */
const WRITABLES = {
  boolean: ['BooleanWritable', scalarLeaf('boolean')],
  byte: ['ByteWritable', scalarLeaf('byte')],
  short: ['ShortWritable', scalarLeaf('short')],
  int: ['IntWritable', scalarLeaf('int')],
  long: ['LongWritable', scalarLeaf('long')],
  float: ['FloatWritable', scalarLeaf('float')],
  double: ['DoubleWritable', scalarLeaf('double')],
  vint: ['VIntWritable', scalarLeaf('int')],
  vlong: ['VLongWritable', scalarLeaf('long')],
  text: ['Text', textLeaf],
  'text-bytes': ['Text', bytesLeaf],
  bytes: ['BytesWritable', bytesLeaf],
  null: ['NullWritable', nullLeaf],
} satisfies Record<string, [string, Leaf]>

type HadoopName = keyof typeof WRITABLES

function descriptorOf(name: HadoopName): ValueDescriptor {
  const type = byName('Writable', `org.apache.hadoop.io.${WRITABLES[name][0]}`)
  return name === 'text-bytes' ? { ...type, asBytes: true } : type
}

export function hadoopNameOf(type: ValueDescriptor): HadoopName | undefined {
  if (type.implements !== 'Writable' || type.binding) return undefined
  return (Object.keys(WRITABLES) as HadoopName[]).find((name) => {
    const { className, asBytes } = descriptorOf(name)
    return className === type.className && asBytes === type.asBytes
  })
}

export function embeddingOf(name: HadoopName): Embedding {
  return {
    flatten(flat) {
      flat.name('writable')
      flat.name(name)
    },
    leaf: WRITABLES[name][1],
  }
}

function hadoop<T, In = T>(name: HadoopName): TypeInformation<T, In, never> {
  return typeOf(descriptorOf(name))
}

/** The Writables of `org.apache.hadoop.io`, as plain values. docs/values.md gives their bytes. */
export const WritableTypes = Object.freeze({
  BOOLEAN: hadoop<boolean>('boolean'),
  BYTE: hadoop<number>('byte'),
  SHORT: hadoop<number>('short'),
  INT: hadoop<number>('int'),
  LONG: hadoop<bigint, bigint | number>('long'),
  FLOAT: hadoop<number>('float'),
  DOUBLE: hadoop<number>('double'),
  VINT: hadoop<number>('vint'),
  VLONG: hadoop<bigint, bigint | number>('vlong'),
  TEXT: hadoop<string>('text'),
  /** A `Text` whose bytes need not be UTF-8. */
  TEXT_BYTES: hadoop<Uint8Array, Uint8Array | Int8Array>('text-bytes'),
  BYTES: hadoop<Uint8Array, Uint8Array | Int8Array>('bytes'),
  NULL: hadoop<Record<string, never>>('null'),
})
