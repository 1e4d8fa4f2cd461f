// Flink's KryoSerializerSnapshot: the class and the registrations, but no ids, no layouts and no version of Kryo.
import type { DataInputView } from '../../io/data-input-view.js'
import type { DataOutputView } from '../../io/data-output-view.js'
import {
  malformed,
  type MapEntry,
  readName,
  readOptionalMap,
  unknownVersion,
  writeOptionalMap,
} from '../../snapshot/frames.js'
import type { Form } from '../../snapshot/snapshot.js'
import { FLINK_KRYO, merged, type Registration, type Settings } from './registrations.js'

export const SNAPSHOT_CLASS = `${FLINK_KRYO}.KryoSerializerSnapshot`
const VERSION = 2
const [NO_SERIALIZER, SERIALIZER_CLASS, SERIALIZER_INSTANCE] = [0, 1, 2]
/** In Java's format: the wrapper's class ends, and the object in its one field starts with a new class. */
const SERIALIZER_START = Buffer.from('xpsr')

type Serializer = Pick<Registration, 'serializer' | 'instance'>

export function readSettings(version: number, input: DataInputView): Settings {
  if (version !== VERSION) throw unknownVersion(SNAPSHOT_CLASS, version, input)
  const entries = (readValue: (end: number) => Partial<Registration>): Registration[] => {
    // The length of a value stands just before it.
    const readFramed = (): Partial<Registration> => {
      input.seek(input.position - 4)
      return readValue(input.readInt() + input.position)
    }
    return readOptionalMap(input, () => readName(input), readFramed).map(({ name, value }) => ({
      key: name,
      className: name,
      ...value,
    }))
  }
  const className = readName(input)
  const registrations = entries((end) => ({
    className: readName(input),
    ...readSerializer(input, input.readInt(), end),
  }))
  const instances = entries((end) => readSerializer(input, SERIALIZER_INSTANCE, end))
  const classes = entries((end) => readSerializer(input, SERIALIZER_CLASS, end))
  return { className, registrations: merged(...registrations), defaults: [...instances, ...classes] }
}

function readSerializer(input: DataInputView, kind: number, end: number): Serializer {
  const start = input.position
  if (kind === NO_SERIALIZER) return {}
  if (kind === SERIALIZER_CLASS) return { serializer: readName(input) }
  const instance = Buffer.from(input.bytes.subarray(start, Math.max(start, end)))
  const at = instance.indexOf(SERIALIZER_START)
  if (kind !== SERIALIZER_INSTANCE || at < 0 || end > input.bytes.length)
    throw malformed('a Kryo serializer', 'other bytes', start)
  input.seek(start + at + SERIALIZER_START.length)
  const serializer = readName(input)
  input.seek(end)
  return { serializer, instance }
}

export function formOf({ className, registrations, defaults }: Settings): Form {
  const entry = (name: string, value: MapEntry['value']): MapEntry => ({
    name,
    key: (output) => output.writeUTF(name),
    value,
  })
  const writeSerializer = (output: DataOutputView, { serializer, instance }: Serializer): void => {
    if (instance) output.write(instance)
    else if (serializer !== undefined) output.writeUTF(serializer)
  }
  const writeRegistration = (output: DataOutputView, each: Registration): void => {
    output.writeUTF(each.className)
    output.writeInt(
      each.instance ? SERIALIZER_INSTANCE : each.serializer === undefined ? NO_SERIALIZER : SERIALIZER_CLASS,
    )
    writeSerializer(output, each)
  }
  return {
    className: SNAPSHOT_CLASS,
    currentVersion: VERSION,
    writeSnapshot(output) {
      output.writeUTF(className)
      writeOptionalMap(
        output,
        registrations.map((each) => entry(each.key, (frame) => writeRegistration(frame, each))),
      )
      for (const hasInstance of [true, false]) {
        const own = defaults.filter(({ instance }) => (instance !== undefined) === hasInstance)
        writeOptionalMap(
          output,
          own.map((each) => entry(each.key, (frame) => writeSerializer(frame, each))),
        )
      }
    },
  }
}
