// A module of Flink types for the exports of a TypeScript file.
import { isAbsolute, relative, resolve, sep } from 'node:path'
import type ts from 'typescript'
import type { SerializerConfig } from '../config/serializer-config.js'
import { FlinkSerdeError, ProblemList } from '../errors.js'
import { isDeclaration, needsConversion, type Root } from './model.js'
import { ASSERTIONS, ModuleText } from './module-text.js'
import { ConversionsPrinter } from './print-conversions.js'
import { TypesPrinter } from './print-types.js'
import { problemAt } from './problems.js'
import type { Project } from './project.js'
import { hasModifier } from './read-class.js'
import { readType } from './read-type.js'
import { Reader } from './reader.js'
import { capitalized, quoted } from './source-text.js'
import { Hints, tagsOf } from './tags.js'

export interface DeriveOptions {
  config: SerializerConfig
  /** Where the module will lie, which its imports are relative to. */
  folder: string
  /** The exports to derive. The default is every one that is a complete type. */
  names?: readonly string[] | undefined
  javaPackage?: string | undefined
  /** As if each collection were tagged `explicit`. */
  explicit?: boolean | undefined
}

const DIRECTIONS = ['to', 'from'] as const

export function deriveModule(project: Project, options: DeriveOptions): string {
  const reader = new Reader(project, options, readType)
  const roots = readRoots(reader, options.names ?? [])
  const module = new ModuleText()
  const closing = printRoots(module, roots, options.config)
  const { flinkVersion } = options.config
  if (flinkVersion !== '2.x') {
    closing.push(`export const config = new SerializerConfig({ flinkVersion: ${quoted(flinkVersion)} })`)
  }
  const importOf = (name: string, file: string, isValue = true): [string, string] => [
    name,
    `import ${isValue ? '' : 'type '}* as ${name} from ${quoted(specifierOf(project, file, options.folder))}`,
  ]
  const imports = new Map([
    importOf('source', project.entry.fileName, reader.usesClasses),
    ...[...reader.imports].map(([file, name]) => importOf(name, file)),
  ])
  return module.assemble(
    `// Written by flink-serde derive, for Flink ${flinkVersion}. Edit the source, not this.`,
    imports,
    closing,
  )
}

function readRoots(reader: Reader, names: readonly string[]): Root[] {
  const { project } = reader
  const { compiler, checker, entry } = project
  const { Class, Interface, TypeAlias, Enum } = compiler.SymbolFlags
  const isIncomplete = (declaration: ts.Declaration): boolean =>
    ('typeParameters' in declaration &&
      (declaration.typeParameters as ts.TypeParameterDeclaration[] | undefined)?.some((each) => !each.default)) ||
    hasModifier(project, declaration, compiler.ModifierFlags.Abstract)
  const candidates = [...project.exportsOf(entry)].filter(
    ([, { flags, declarations = [] }]) =>
      flags & (Class | Interface | TypeAlias | Enum) && !declarations.some(isIncomplete),
  )
  const chosen = candidates.filter(([name, { declarations }]) =>
    names.length > 0 ? names.includes(name) : !tagsOf(declarations).words.includes('ignore'),
  )
  const missing = names.find((name) => !chosen.some(([each]) => each === name))
  if (missing !== undefined || chosen.length === 0) {
    const expected = `${relative('', entry.fileName)} to export ${missing ?? 'a type'}, not generic or abstract`
    const found = missing === undefined ? 'none' : candidates.map(([name]) => name).join(', ') || 'none'
    throw new FlinkSerdeError('INVALID_TYPE', `Expected ${expected}, found ${found}.`)
  }
  const typed = chosen.map(([name, symbol]) => {
    const node = symbol.declarations?.find((each) => !compiler.isVariableDeclaration(each)) ?? entry
    return { name, node, type: checker.getDeclaredTypeOfSymbol(symbol), source: `source.${name}` }
  })
  for (const { type, source } of typed.toReversed()) reader.roots.set(reader.identityOf(type), source)

  const problems = new Set<string>()
  const roots = typed.flatMap(({ name, node, type, source }) => {
    try {
      if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) || name === 'config' || name === ASSERTIONS) {
        throw problemAt(node, 'a name that the derived module can export', quoted(name), 'Export it by another.')
      }
      const tags = tagsOf([node])
      const className = tags.javaName ?? reader.qualified(name)
      const place = { node, source, className, title: name, hints: new Hints(tags.words), depth: 0 }
      return { name, source, type: reader.read(type, place) }
    } catch (error) {
      if (!(error instanceof FlinkSerdeError)) throw error
      problems.add(error.message)
      return []
    }
  })
  if (problems.size > 0) throw new ProblemList('INVALID_TYPE', [...problems])
  return roots
}

/** Gives the statements that export them. */
function printRoots(module: ModuleText, roots: readonly Root[], config: SerializerConfig): string[] {
  const types = new TypesPrinter(module, config.atLeast(2, 0))
  const conversions = new ConversionsPrinter(module, types)
  const named = roots.map((root) => ({ ...root, constant: module.identifiers.forClass(root.name) }))
  for (const { type, constant } of named) {
    if (isDeclaration(type) && !module.exported.has(type)) module.exported.set(type, constant)
  }
  const specifiers = named.flatMap(({ name, source, type, constant }) => {
    const { source: expression, notes = [] } = types.member(type, 'bare')
    const isAlias = expression !== constant
    if (isAlias)
      module.types.push([...notes.map((note) => `// ${note}`), `const ${constant} = ${expression}`].join('\n'))
    const pairs = [[constant, name]]
    if (needsConversion(type)) {
      for (const direction of DIRECTIONS) {
        const body = (): string[] => [`return ${conversions.convert(direction, type, 'value')}`]
        const local =
          isAlias || !isDeclaration(type)
            ? conversions.declare(direction, constant, source, body)
            : conversions.functionFor(direction, type)
        pairs.push([local, `${direction}Flink${capitalized(name)}`])
      }
    } else {
      module.assertFits(source, `InferInput<typeof ${constant}>`)
      module.assertFits(`Infer<typeof ${constant}>`, source)
    }
    return pairs.map(([local, exported]) => `  ${local === exported ? local : `${local} as ${exported}`},\n`)
  })
  const aliases = named.map(({ constant, source }) => `type ${constant} = ${source}`)
  return [aliases.join('\n'), `export {\n${specifiers.join('')}}`]
}

function specifierOf({ program }: Project, file: string, folder: string): string {
  const path = relative(resolve(folder), file).replaceAll(sep, '/')
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions } = program.getCompilerOptions()
  const keepsExtension = (allowImportingTsExtensions ?? rewriteRelativeImportExtensions) && !/\.d\.[cm]?ts$/.test(path)
  const specifier = keepsExtension ? path : path.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js')
  return specifier.startsWith('../') || isAbsolute(specifier) ? specifier : `./${specifier}`
}
