// The specs of schemas, run on the lowest version of each library that the manual names.

import { expect } from 'chai'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from '../support/process.js'
import { mocha, project, read, tool } from './project.js'

const OLDEST = {
  zod: ['zod-4.2', 'zod 4'],
  zod3: ['zod-3.24', 'zod 3'],
  valibot: ['valibot-1.2', 'valibot'],
  '@valibot/to-json-schema': ['valibot-to-json-schema-1.5', 'valibot'],
  arktype: ['arktype-2.1', 'ArkType'],
}

const SPECS = ['schemas', 'declared-types', 'json-values', 'returns', 'openapi', 'openapi-matches']

/** These need what the old versions lack. */
const SKIPPED = [
  // zod 4.2 forgets the class of a refined `instanceof`, and allows no id twice.
  'instances? of Date',
  'only share a name',
  'unless its two sides really differ',
  // It lists no required keys for any record.
  'a record over an enum',
  // In an intersection, its record rejects the keys of the other side.
  'with a record of (certain keys|a pattern)',
  // ArkType 2.1 makes a definition of every part of a recursive type.
  'the recursion of ArkType',
]

describe('the lowest version of each schema library', () => {
  it('is the one that the manual names', () => {
    const lines = read(join(root, 'docs/openapi.md')).split('\n')
    for (const [alias, label] of Object.values(OLDEST)) {
      const { version } = JSON.parse(read(tool(`${alias}/package.json`)))
      const row = lines.find((line) => line.startsWith(`| ${label}`))
      expect(row, alias).to.include(version.replace(/\.0$/, ''))
    }
  })

  it('passes the specs of values and of documents', () => {
    const folder = join(project, 'oldest')
    for (const [name, [alias]] of Object.entries(OLDEST)) {
      const link = join(folder, 'node_modules', name)
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(tool(alias), link)
    }
    for (const part of ['spec/http', 'spec/support'])
      cpSync(join(root, part), join(folder, part), { recursive: true })

    const files = SPECS.map((name) => `oldest/spec/http/${name}.spec.js`)
    const passed = mocha(process.execPath, ...files, `--grep=${SKIPPED.join('|')}`, '--invert')
    expect(passed).to.be.above(300)
  })
})
