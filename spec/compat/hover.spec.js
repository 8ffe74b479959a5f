import { expect } from 'chai'
import { join } from 'node:path'
import ts from 'typescript-5.9'
import { project, write } from './project.js'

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
