#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { constants } from 'node:os'
import { join } from 'node:path'
import { FlinkSerdeError, ProblemList } from '../errors.js'
import { EXIT_FAILED, EXIT_USAGE, helpOf, listExamples, parseInvocation, UsageError } from './command.js'
import { COMMANDS, loadCommand } from './commands.js'
import { applyLimits } from './limits.js'
import { printable, printableLines } from './terminal.js'

function overview(): string {
  const lines = [...COMMANDS.keys()].map((name) => `  ${name.padEnd(9)}${loadCommand(name).summary}`)
  return [
    'Usage: flink-serde COMMAND [OPTIONS]',
    `Commands:\n${lines.join('\n')}`,
    listExamples(['encode', 'decode', 'sort', 'inspect', 'dump'].map((name) => loadCommand(name).examples[0])),
    'flink-serde COMMAND --help lists its options, and flink-serde --version shows the version.\n' +
      'The exit code is 0 on success, 1 on failure, 2 for wrong arguments, and 3 if a check does not pass.',
  ].join('\n\n')
}

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string }).version
}

async function run(words: string[]): Promise<void> {
  const name = words.at(0)
  if (name === '--version' || name === '-v' || name === '-V') {
    console.log(version())
    return
  }
  if (name === 'help' && COMMANDS.has(words.at(1) ?? '')) return run([words[1], '--help'])
  if (name === '--help' || name === '-h' || name === 'help') {
    console.log(overview())
    return
  }
  if (name === undefined || !COMMANDS.has(name)) {
    throw new UsageError(`Expected a command, found ${name === undefined ? 'none' : `"${name}"`}.\n\n${overview()}`)
  }
  const command = loadCommand(name)
  const invocation = parseInvocation(name, command, words.slice(1))
  if (invocation.has('help')) {
    console.log(helpOf(name, command))
    return
  }
  if (invocation.has('version')) return run(['--version'])
  applyLimits(invocation.all('max'))
  await command.run(invocation)
}

function reportOf(error: unknown): unknown {
  if (error instanceof UsageError) return `flink-serde: ${printableLines(error.message)}`
  if (!(error instanceof FlinkSerdeError)) return error
  const lines = error instanceof ProblemList ? error.lines : [error.message]
  return `flink-serde: ${lines.map(printable).join('\n')} [${error.code}]`
}

// Runs the handlers that remove unfinished files, then dies of the signal: exiting would wait for running threads.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => {
    process.emit('exit', 128 + constants.signals[signal])
    // Windows can receive SIGHUP, and cannot send it.
    process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal)
  })
}

// A write's own callback sees a closed pipe, and a message that no one reads must not stop the work.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

run(process.argv.slice(2)).catch((error: unknown) => {
  console.error(reportOf(error))
  process.exitCode = error instanceof UsageError ? EXIT_USAGE : EXIT_FAILED
})
