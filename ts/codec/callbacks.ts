// Lets Rust call users' functions in the middle of a read, beside their custom serializers.
import { checkAttached, trueLength } from '../arguments.js'
import { FlinkSerdeError, joinPath } from '../errors.js'
import { DataInputView } from '../io/data-input-view.js'
import { type HostCallback, native } from '../native.js'
import { CustomHost, withHost } from './custom.js'
import type { CustomSchema } from './schema.js'

export interface Callbacks {
  readonly customs: readonly CustomSchema[]
  /** Their ids follow the custom serializers'. Each gets the input at a value, and gives a number that is not negative. */
  readonly callbacks: readonly ((input: DataInputView) => number)[]
  readonly moreFollows?: boolean
}

export function withCallbacks<Result>(
  { customs, callbacks, moreFollows = false }: Callbacks,
  bytes: Uint8Array,
  call: (host: HostCallback | undefined) => Result,
): Result {
  if (callbacks.length === 0) return withHost(customs, bytes, moreFollows, call)
  const [host, input] = [new CustomHost(customs, bytes, { moreFollows }), new DataInputView(bytes)]
  const length = trueLength(bytes)
  let failure: { error: unknown } | undefined
  try {
    return call((id, position) => {
      if (id < customs.length) return host.callback(id, position)
      input.seek(position)
      input.wanted = 0
      try {
        const result = callbacks[id - customs.length](input)
        // Rust holds a pointer into the input, and must not go on if that is gone.
        checkAttached(bytes, length)
        return result
      } catch (error) {
        if (moreFollows && input.wanted > length) return native.HostFailure.RanOut
        failure = { error }
        return native.HostFailure.Threw
      }
    })
  } catch (thrown) {
    const error = host.explain(thrown)
    if (!failure || !(error instanceof FlinkSerdeError)) throw error
    if (!(failure.error instanceof FlinkSerdeError)) throw failure.error
    const { path, offset = error.offset } = failure.error
    throw failure.error.at({ path: joinPath(error.path ?? '', path), record: error.record, offset })
  }
}
