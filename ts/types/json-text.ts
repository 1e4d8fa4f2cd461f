// The text of a type as JSON, whose errors name their line.
import { isObject } from '../arguments.js'
import { FlinkSerdeError, messageOf } from '../errors.js'
import { HeapWatch } from '../heap.js'
import { invalidType, MAX_NAME_UNITS } from './build.js'

/** Where the string that opens at `start` ends. A pattern for the whole string would overflow the stack on a long one. */
export function endOfString(text: string, start: number): number {
  let end = start + 1
  while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1
  return end + 1
}

const MAX_LONG_STRINGS = 256

/** Strings longer than any name collide where they are used as names, which `JSON.parse` does before any check of ours. */
export function checkLongStrings(text: string): void {
  let count = 0
  for (let start = text.indexOf('"'); start >= 0;) {
    const end = endOfString(text, start)
    if (end - start - 2 > MAX_NAME_UNITS && ++count > MAX_LONG_STRINGS)
      throw invalidType(`at most ${MAX_LONG_STRINGS} strings of over ${MAX_NAME_UNITS} characters`, 'more')
    start = text.indexOf('"', end)
  }
}

export class JsonText {
  readonly value: unknown
  /** Where each object starts, in the order of the text. */
  readonly #starts: number[] = []

  constructor(private readonly text: string) {
    new HeapWatch().reserveForJson(text)
    checkLongStrings(text)
    try {
      this.value = JSON.parse(text.replace(/^\ufeff/, ' '))
    } catch (cause) {
      const [problem, position] = messageOf(cause).split(/ at position (\d+).*/) as [string, string?]
      const error = new FlinkSerdeError('INVALID_JSON', `Expected a type as JSON: ${problem}.`, { cause })
      throw position === undefined ? error : this.#atPosition(Number(position), error)
    }
    this.#scan()
  }

  /** Puts the line of `object`, which is a part of the value, in front of the error. */
  atObject(object: unknown, error: FlinkSerdeError): FlinkSerdeError {
    const pending = [this.value]
    for (let index = 0; pending.length > 0;) {
      const next = pending.pop()
      if (!isObject(next)) continue
      if (next === object) return this.#atPosition(this.#starts[index], error)
      if (!Array.isArray(next)) index++
      for (const part of Object.values(next).reverse()) pending.push(part)
    }
    return error
  }

  /** `JSON.parse` keeps only the last of two equal members. */
  #scan(): void {
    const { text } = this
    const open: Set<string>[] = []
    for (let [index, lastString] = [0, 0]; index < text.length; index++) {
      const token = text[index]
      if (token === '"') {
        lastString = index
        index = endOfString(text, index) - 1
      } else if (token === '{') {
        open.push(new Set())
        this.#starts.push(index)
      } else if (token === '}') open.pop()
      else if (token === ':') {
        const [names, name] = [open[open.length - 1], JSON.parse(text.slice(lastString, index)) as string]
        const problem = `Expected each member once, found ${JSON.stringify(name)} twice.`
        if (names.has(name)) throw this.#atPosition(lastString, new FlinkSerdeError('INVALID_JSON', problem))
        names.add(name)
      }
    }
  }

  #atPosition(position: number, { code, message, cause }: FlinkSerdeError): FlinkSerdeError {
    const lines = this.text.slice(0, position).split(/\r\n?|\n/)
    const place = `Line ${lines.length}, column ${lines[lines.length - 1].length + 1}`
    return new FlinkSerdeError(code, `${place}: ${message}`, { cause })
  }
}
