// An operator's list and broadcast states, which lie on the heap in both backends, as in Flink.
import { joined } from '../allocate.js'
import { Codec } from '../codec/codec.js'
import { asOneCall } from '../codec/lane.js'
import type { SerializerConfig } from '../config/serializer-config.js'
import { DataInputView } from '../io/data-input-view.js'
import { DataOutputView } from '../io/data-output-view.js'
import { joinElements, nextRecord, NO_BYTES } from '../savepoint/canonical-keys.js'
import { splitEntries } from '../savepoint/operator-part.js'
import { inPlace } from '../savepoint/parts.js'
import type { StateDescriptor } from '../savepoint/state-descriptors.js'
import type { MetaInfo } from '../savepoint/state-header.js'
import { kindOf, roleOf, structOf } from '../savepoint/state-layout.js'
import { planRestore, refuseIncompatible } from '../savepoint/state-migration.js'
import { metaInfoOf, type OperatorStateKind } from '../savepoint/writing/meta-infos.js'
import type { OperatorStateSource } from '../savepoint/writing/sources.js'
import type { ChangeOptions } from '../snapshot/changes.js'
import { incompatible } from '../snapshot/compatibility.js'
import { EntryFormat } from './entry-format.js'
import { HeapTable } from './heap-store.js'
import { OpenState } from './open-state.js'

const WHOLE_LIST = { prefix: NO_BYTES, mapKey: NO_BYTES }

type OperatorState =
  OperatorStateSource | { readonly meta: MetaInfo; readonly open: OpenState; readonly table: HeapTable }

function formatOf(meta: MetaInfo): EntryFormat {
  const value = roleOf(meta, 'VALUE_SERIALIZER')
  if (meta.backendKind !== 'broadcast') return new EntryFormat({ shape: 'list', value })
  return new EntryFormat({ shape: 'value', value, mapKey: roleOf(meta, 'KEY_SERIALIZER') })
}

function tableOf(format: EntryFormat, elements: readonly Uint8Array[]): HeapTable {
  const [table, { mapKeys, values }] = [new HeapTable(format), format]
  if (elements.length === 0) return table
  if (!mapKeys) {
    table.set(WHOLE_LIST, joinElements(elements))
    return table
  }
  const entries = new Codec(structOf({ key: mapKeys.schema, value: values.schema }))
  for (const entry of splitEntries(entries, joined([elements[0]]))) {
    const { length } = nextRecord(mapKeys, new DataInputView(entry))
    table.set({ prefix: NO_BYTES, mapKey: entry.subarray(0, length) }, entry.subarray(length))
  }
  return table
}

function elementsOf(table: HeapTable, { mapKeys, values }: EntryFormat): Buffer[] {
  if (!mapKeys) return table.get(WHOLE_LIST).map(({ value }) => values.serialize(value))
  const [entries, output] = [[...table.entries()].flat(), new DataOutputView()]
  output.writeInt(entries.length)
  for (const { key, value } of entries) for (const part of [key, value]) output.write(part)
  return [output.toBuffer()]
}

export class OperatorStates {
  readonly #states: Map<string, OperatorState>

  constructor(
    restored: readonly OperatorStateSource[],
    private readonly config: SerializerConfig,
  ) {
    this.#states = new Map(restored.map((state) => [state.meta.name, state]))
  }

  open(descriptor: StateDescriptor, kind: OperatorStateKind, changes: ChangeOptions): OpenState {
    const [{ name }, fresh] = [descriptor, metaInfoOf(descriptor, kind, this.config)]
    const known = this.#states.get(name)
    if (known && kindOf(known.meta) !== kind) {
      const { reasons } = incompatible(`The state's kind changed from ${kindOf(known.meta)} to ${kind}.`)
      refuseIncompatible(`a descriptor that can take the state ${name}`, reasons)
    }
    if (known && 'open' in known) return known.open.checkSame(descriptor)
    const { meta, rewrite } = known
      ? planRestore(known.meta, descriptor, this.config, changes)
      : { meta: fresh, rewrite: undefined }
    const format = formatOf(meta)
    try {
      const table = asOneCall(() =>
        tableOf(format, known?.elements.map((element) => rewrite?.(element) ?? element) ?? []),
      )
      const open = new OpenState(descriptor, table, format, () => NO_BYTES)
      this.#states.set(name, { meta, open, table })
      return open
    } catch (error) {
      throw inPlace(error, `the stored state ${name}, which is unchanged`)
    }
  }

  toSources(): OperatorStateSource[] {
    return [...this.#states.values()].map((state) =>
      'open' in state ? { meta: state.meta, elements: elementsOf(state.table, state.open.format) } : state,
    )
  }

  clear(): void {
    this.#states.clear()
  }
}
