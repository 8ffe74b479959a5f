import { expect } from 'chai'
import { join } from 'node:path'
import ts from 'typescript-5.9'
import { project, write } from './project.js'
import { typeErrorsIn, TYPESCRIPTS } from './typescripts.js'

const SOURCE = `
import { pipeline } from 'predecorate'
import { endpoint, Integer } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { z } from 'zod'

export const getNote = pipeline(
  endpoint({ path: { id: Integer }, query: { full: { default: false } }, returns: z.object({ id: z.number() }) }),
  inject({ now: () => new Date() }),
)(async ({ id, now }) => ({ id, now }))
`

describe('a hover on an endpoint', () => {
  it('shows one short named type', () => {
    const file = write(join(project, 'hover.mts'), SOURCE)
    const service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [file],
      getScriptVersion: () => '1',
      getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    })
    const { displayParts } = service.getQuickInfoAtPosition(file, SOURCE.indexOf('getNote'))
    expect(ts.displayPartsToString(displayParts).replaceAll(/\s+/g, ' ')).to.equal(
      'const getNote: Endpoint<{ id: number; full?: boolean | undefined; now?: Date | undefined; }, { id: number; }>',
    )
  })
})

const DECORATORS = {
  alone: 'endpoint(config)',
  'in a pipeline': 'pipeline(endpoint(config), inject({ now: () => new Date() }))',
  'on a base': 'endpoint.use(inject({ now: async () => new Date() }))(config)',
  'by status': 'endpoint({ ...config, returns: { 200: Note, 204: null } })',
}
const FUNCTIONS = {
  sync: "({ id }) => ({ id, state: 'open' })",
  async: "async ({ id }) => ({ id, state: 'open' })",
  'sync with a block': "({ id }) => { return { id, state: 'open' } }",
  'async with a block': "async ({ id }) => { return { id, state: 'open' } }",
}
const CASES = Object.entries(DECORATORS).flatMap(([where, decorator]) =>
  Object.entries(FUNCTIONS).map(([kind, fn]) => [`${where}, ${kind}`, `${decorator}(${fn})`]),
)
const LACKING = `${SOURCE}
const Note = z.object({ id: z.number(), title: z.string(), state: z.enum(['open', 'done']) })
const config = { path: { id: Integer }, returns: Note }
${CASES.map(([, line]) => line).join('\n')}
`

describe('a result that lacks a property of returns', () => {
  for (const [name, tsc] of Object.entries(TYPESCRIPTS)) {
    it(`gets one short error that names it, on ${name}`, () => {
      const errors = typeErrorsIn(tsc, 'lacking', LACKING)
      expect(errors).to.have.length(CASES.length)
      for (const [at, [title]] of CASES.entries()) {
        expect(errors[at], title).to.include("Property 'title' is missing")
        expect(errors[at], title).to.not.match(/Misfit|Zod/)
        expect(errors[at].length, title).to.be.below(600)
      }
    })
  }
})
