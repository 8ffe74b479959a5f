import { expect } from 'chai'
import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { thrownBy } from '../support/errors.js'
import { exec } from '../support/process.js'
import { project, read, specsNamed, write } from './project.js'
import { TYPESCRIPTS } from './typescripts.js'

const RESOLUTIONS = { nodenext: 'nodenext', bundler: 'preserve' }
const ENTRIES = ['', '/http', '/inject', '/results', '/dek', '/xmod']

const CALLABLE_DEK = `
import dek = require('predecorate/dek')
export const logged = dek((pfunc: dek.PFunc, label = 'call') => pfunc(label))
export const later = dek.dek2((func) => func)
export const result: number = logged('x')(() => 1)()
// @ts-expect-error
logged(1)
`

const MISSPELT = `
import { decoration } from 'predecorate'
const retry = decoration((call) => call.proceed(), { options: { times: 3 }, positional: ['times'] })
class Feed {
  @retry({ tims: 3 }) load() {}
}
`

const sources = Object.fromEntries(
  specsNamed(/\.types\.ts$/).map((file) => [
    basename(file, '.ts'),
    read(join(project, 'spec', file)),
  ]),
)

/** `experimentalDecorators` cannot affect the others. */
const withDecorators = Object.fromEntries(
  Object.entries(sources).filter(([, source]) => /^\s*@[\w(]/m.test(source)),
)

/** Compiles sources with `declaration` on, and returns the number of declaration files. */
function check(tsc, folder, files, options) {
  const cwd = join(project, 'types', folder)
  for (const [name, source] of Object.entries(files)) write(join(cwd, name), source)
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    declaration: true,
    emitDeclarationOnly: true,
    esModuleInterop: true,
    rootDir: '.',
    outDir: 'out',
    ...options,
  }
  write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: Object.keys(files) }))
  exec(tsc, [], { cwd })
  return readdirSync(join(cwd, 'out')).length
}

/** Each source as an ES module and as a CommonJS one. */
const inBothFormats = (named) =>
  Object.fromEntries(
    Object.entries(named).flatMap(([name, source]) => [
      [`${name}.mts`, source],
      [`${name}.cts`, source],
    ]),
  )

for (const [name, tsc] of Object.entries(TYPESCRIPTS)) {
  describe(`on ${name}`, () => {
    for (const [moduleResolution, module] of Object.entries(RESOLUTIONS)) {
      for (const protocol of ['standard', 'legacy']) {
        it(`the type specs hold from ESM and CommonJS: ${moduleResolution}, ${protocol} decorators`, () => {
          const files = inBothFormats(protocol === 'legacy' ? withDecorators : sources)
          const options = {
            module,
            moduleResolution,
            skipLibCheck: true,
            types: ['node'],
            experimentalDecorators: protocol === 'legacy',
          }
          expect(check(tsc, `${name} ${module} ${protocol}`, files, options))
            .to.equal(Object.keys(files).length)
            .and.at.least(10)
        })
      }
    }

    it('the error for a misspelt option speaks of the options', () => {
      const compile = () =>
        check(tsc, `${name} misspelt`, { 'retry.mts': MISSPELT }, { module: 'nodenext', types: [] })
      const { message } = thrownBy(compile)
      expect(message)
        .to.match(/'tims' does not exist in type '\{ times\?/)
        .and.not.include("exist in type 'Function'")
    })

    it("the package's own declarations check without skipLibCheck, and dek is callable in CommonJS", () => {
      const all = ENTRIES.map(
        (path, index) => `export * as entry${index} from 'predecorate${path}'`,
      )
      const files = {
        'all.mts': all.join('\n'),
        'all.cts': all.toSpliced(4, 1).join('\n'),
        'callable.cts': CALLABLE_DEK,
      }
      expect(check(tsc, `${name} own`, files, { module: 'nodenext', types: [] })).to.equal(3)
    })
  })
}
