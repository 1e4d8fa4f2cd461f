// What the addon exports. crates/node is the other side of these declarations, and explains them.

declare const handle: unique symbol
export interface Handle<Name extends string> {
  readonly [handle]: Name
}
export type SchemaHandle = Handle<'schema'>
export type LaneHandle = Handle<'lane'>
export type KeyPlanHandle = Handle<'key plan'>
export type HashPlanHandle = Handle<'hash plan'>

/** Runs custom serializer `id` at `position`, and gives the value's end or a `HostFailure`. */
export type HostCallback = (id: number, position: number) => number

/** The output for the first `records` of an input, which end at `end`. */
export interface Converted<Output> {
  output: Output
  records: number
  end: number
  /** Set if it stopped for a reason that its caller will remove, and not for lack of input. */
  isBlocked?: boolean
}

export interface Scanner {
  isReady(input: Uint8Array, host?: HostCallback): boolean
  wastedBytes(): number
}

/** `target` must be as long as the last output. */
interface KeepsOutput {
  copyTo(target: Uint8Array): void
}

export interface JsonWriter extends KeepsOutput {
  convert(
    schema: SchemaHandle,
    input: Uint8Array,
    more: boolean,
    host?: HostCallback,
  ): { length: number; records: number; end: number }
}

export interface JsonReader extends KeepsOutput {
  /** Gives the length of the output. An error's record is its line, and its offset its column. */
  push(schema: SchemaHandle | undefined, chunk: Uint8Array, isLast: boolean): number
}

export interface StateScanner {
  begin(group: number, isHeap: boolean): void
  feed(input: Uint8Array, isLast: boolean, host?: HostCallback): Converted<Buffer>
  tallies(): { bytes: number; entries: number; failure?: string; largestKeys: [Buffer, number][] }[]
}

export interface Pool {
  /** In segments. */
  usage(): Record<'used' | 'peak' | 'allocated' | 'available' | 'capacity', number>
  releaseSpare(): Promise<void>
}

export interface SorterSettings {
  tempDir: string
  compress: boolean
  threads: number
  limit: number | undefined
  distinct: boolean
}

export interface Added {
  records: number
  end: number
  needsSegments: number
  needsSpill: boolean
}

export interface SorterState {
  reclaimable: number
  segmentsWanted: number
  segmentsNeeded: number
  isReading: boolean
  spills: number
  spilledBytes: number
  merges: number
}

export interface SortedChunk {
  records: number
  length: number
  wanted: number
  keys?: Buffer
  groupEnds?: Uint32Array
}

export interface NativeSorter {
  add(input: Uint8Array, moreFollows: boolean, host?: HostCallback): Added
  state(): SorterState
  spill(): Promise<void>
  prepareOutput(share: number): Promise<void>
  read(target: Buffer, withGroups: boolean): Promise<SortedChunk>
  cancel(): void
  close(): Promise<void>
}

export interface Spool {
  append(block: Buffer): Promise<number>
  read(offset: number, target: Buffer): Promise<void>
  close(): Promise<void>
}

type Enum<Name extends string> = Readonly<Record<Name, number>>

export interface Addon {
  getLimit(limit: number): number
  setLimit(limit: number, value: number): void
  checkLimit(limit: number, found: number): void
  releaseScratch(): void
  collectGarbage(heapLimit: number): void
  StateScanner: new (
    plan: Uint32Array,
    subtask: number,
    state?: number,
    key?: Uint8Array,
    largestKeys?: number,
  ) => StateScanner
  uncompressSnappy(input: Uint8Array): Converted<Buffer>
  Cell: Enum<'Records' | 'Position' | 'Slab' | 'Length' | 'Mode' | 'WideText' | 'HasAdmitted' | 'Count'>
  WideText: Enum<'Absent' | 'Returned' | 'Waiting' | 'BothWaiting'>
  EncodeMode: Enum<'Start' | 'Append'>
  DecodeMode: Enum<'Exact' | 'Next' | 'Batch' | 'OpenBatch'>
  HostFailure: Enum<'Threw' | 'RanOut'>
  KNOWN_STRINGS: number
  Pool: new (budget: number, segmentSize: number, threads: number) => Pool
  Sorter: new (plan: KeyPlanHandle, pool: Pool, settings: SorterSettings) => NativeSorter
  Spool: new (tempDir: string) => Spool
  Scanner: new (schema: SchemaHandle) => Scanner

  createSchema: (words: Uint32Array) => SchemaHandle
  fixedLength: (schema: SchemaHandle) => number

  createLane: () => LaneHandle
  bindStaging: (lane: LaneHandle, control: Uint8Array, slots: Uint8Array) => void
  bindSlab: (lane: LaneHandle, slab: Uint8Array) => void
  copyText: (lane: LaneHandle, text: string) => void
  encode: (lane: LaneHandle, schema: SchemaHandle, text: string) => void
  takeEncoded: (lane: LaneHandle, target: Uint8Array) => void
  decode: (lane: LaneHandle, schema: SchemaHandle, input: Uint8Array) => string | undefined
  decodeWithHost: (lane: LaneHandle, schema: SchemaHandle, input: Uint8Array, host: HostCallback) => string | null
  publishKnownStrings: (lane: LaneHandle, table: string[]) => void
  takeSlots: (lane: LaneHandle) => void
  textBytes: (lane: LaneHandle) => number
  takeNarrowText: (lane: LaneHandle) => string
  takeWideText: (lane: LaneHandle) => string
  trimLane: (lane: LaneHandle) => void

  wireToJsonLines: (schema: SchemaHandle, input: Uint8Array, more: boolean, host?: HostCallback) => Converted<Buffer>
  wireToJson: (schema: SchemaHandle, input: Uint8Array, host?: HostCallback) => string | Buffer
  JsonWriter: new () => JsonWriter
  JsonReader: new (layout: string | undefined, isFramed: boolean) => JsonReader
  jsonToWire: (schema: SchemaHandle, text: Uint8Array) => Buffer

  createMigration: (old: SchemaHandle, target: SchemaHandle, words: Uint32Array) => SchemaHandle
  rewrite: (lane: LaneHandle, migration: SchemaHandle, input: Uint8Array) => void
  rewriteWithHost: (lane: LaneHandle, migration: SchemaHandle, input: Uint8Array, host?: HostCallback) => void
  supplyConverted: (bytes: Uint8Array | undefined) => void

  linkUnnamedFile: (descriptor: number, path: string) => boolean

  createKeyPlan: (words: Uint32Array) => KeyPlanHandle
  orderedKey: (plan: KeyPlanHandle, record: Uint8Array, host?: HostCallback) => Buffer
  compareRecords: (plan: KeyPlanHandle, first: Uint8Array, second: Uint8Array) => number
  comparatorHash: (plan: KeyPlanHandle, record: Uint8Array) => number

  createHashPlan: (words: Uint32Array) => HashPlanHandle
  hashCode: (plan: HashPlanHandle, record: Uint8Array, host?: HostCallback) => number
  keyGroup: (hashCode: number, maxParallelism: number) => number
  subtask: (keyGroup: number, parallelism: number, maxParallelism: number) => number
  partition: (
    plan: HashPlanHandle,
    input: Uint8Array,
    output: Buffer,
    parallelism: number,
    maxParallelism: number,
    host?: HostCallback,
  ) => number[]

  sortBytes: (
    plan: KeyPlanHandle,
    input: Uint8Array,
    output: Buffer,
    threads: number,
    host?: HostCallback,
  ) => Promise<void>
}
