// Beside other people's tools that are too heavy for `npm test`. The programs are in others/.

import { transformSync as babel } from '@babel/core'
import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { examplesIn } from '../support/examples.js'
import { exec, root } from '../support/process.js'
import { launchChromium } from './browser.js'
import { project, read, tool, write } from './project.js'

// It stands beside the tools, since their bundlers follow no link out of a project.
const cwd = join(root, 'spec/compat/build/others')
const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1', NO_COLOR: '1' }
const run = (command, ...args) => exec(tool(`.bin/${command}`), args, { cwd, env })

const DRAFT = ['<p><b>a', '<b>a', '<b>a', '<p><i>a', '<b>a', '<m>a', true]

function bundled(file, experimentalDecorators, options) {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators } }
  const settings = { bundle: true, write: false, target: 'es2022', keepNames: true, tsconfigRaw }
  return buildSync({ entryPoints: [join(cwd, file)], ...settings, ...options }).outputFiles[0].text
}

describe('beside other tools', () => {
  beforeEach(() => {
    cpSync(join(root, 'spec/compat/others'), cwd, { recursive: true })
    cpSync(join(project, 'node_modules/predecorate'), join(cwd, 'node_modules/predecorate'), {
      recursive: true,
    })
    write(join(cwd, 'package.json'), '{ "type": "module" }')
  })
  afterEach(() => rmSync(cwd, { recursive: true, force: true }))

  for (const protocol of ['standard', 'legacy']) {
    it(`custom elements and Lit run their hooks in Chromium: ${protocol} decorators`, async function () {
      const browser = await launchChromium(this)
      try {
        const page = await browser.newPage()
        await page.addScriptTag({
          content: bundled('elements.ts', protocol === 'legacy', { globalName: 'elements' }),
        })
        const { lit, ...others } = await page.evaluate('elements.report()')
        expect(others).to.eql({
          upgraded: ['Badge'],
          making: ['Badge', 'Badge', 'Badge', 'Live'],
          tags: ['x-badge', 'x-badge', 'x-badge', 'x-star', 'x-live'],
          text: 'CHANGED',
        })
        // A legacy decorator wraps the getter too, which Lit calls as it likes.
        expect([...new Set(lit.slice(0, -3)), ...lit.slice(-3)]).to.eql([
          'above',
          'second',
          'first',
          'Card',
        ])
      } finally {
        await browser.close()
      }
    })
  }

  it("Vitest's spies and fixtures work", () => {
    write(join(cwd, 'tsconfig.json'), '{ "compilerOptions": { "target": "es2022" } }')
    expect(run('vitest', 'run', 'vitest.test.ts')).to.match(/Tests +2 passed/)
  })

  it("Playwright's fixtures work", () => {
    expect(run('playwright', 'test', 'playwright.test.js')).to.include('1 passed')
  })

  it('TypeORM finds the columns of a class whose methods are decorated, and says so where it cannot', () => {
    const program = write(
      join(cwd, 'typeorm.js'),
      bundled('typeorm.ts', true, { format: 'esm', packages: 'external' }),
    )
    expect(JSON.parse(exec(process.execPath, [program]))).to.eql([
      'MissingPrimaryColumnError',
      ['id', 'title'],
    ])
  })

  it("Babel's 2018 draft decorates each kind of target", async () => {
    const { code } = babel(read(join(cwd, 'draft.ts')), {
      cwd: tool('..'),
      filename: 'draft.ts',
      presets: ['@babel/preset-typescript'],
      plugins: [
        ['@babel/plugin-proposal-decorators', { version: '2018-09', decoratorsBeforeExport: true }],
        '@babel/plugin-transform-class-properties',
      ],
    })
    expect((await import(pathToFileURL(write(join(cwd, 'draft.js'), code)).href)).seen).to.eql(
      DRAFT,
    )
  })

  it("Next.js builds each kind of target and the README's first example, with its default tsconfig", () => {
    const [{ code, printed }] = examplesIn('README.md')
    for (const file of ['elements.ts', 'typeorm.ts', 'vitest.test.ts']) rmSync(join(cwd, file))
    write(join(cwd, 'readme.ts'), code)
    write(
      join(cwd, 'next.config.js'),
      `export default { turbopack: { root: ${JSON.stringify(root)} } }`,
    )
    write(
      join(cwd, 'app/route.ts'),
      `import '../readme'
      import { seen } from '../draft'
      export const dynamic = 'force-static'
      export const GET = () => Response.json(seen)`,
    )
    expect(run('next', 'build')).to.include(printed)
    expect(read(join(cwd, 'tsconfig.json'))).not.to.include('experimentalDecorators')
    expect(JSON.parse(read(join(cwd, '.next/server/app/index.body')))).to.eql(DRAFT)
  })
})
