import { expect } from 'chai'
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { DATABASE_PAGE, examplesIn, STRICT } from '../support/examples.js'
import { exec, root } from '../support/process.js'
import { declared, read } from './entries.js'
import { leadsSomewhere, linksIn } from './links.js'

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
]

/** Any other entry has one page, of its own name. */
const PAGES_OF = {
  predecorate: ['reference', 'add-ons'],
  'predecorate/inject': ['inject-reference'],
  'predecorate/http': ['http-reference'],
}

describe('the examples in the manual', () => {
  const folder = join(root, 'build/examples')
  const examples = pages
    .filter((page) => page !== DATABASE_PAGE)
    .flatMap((page) =>
      examplesIn(page).map((example) => ({
        ...example,
        path: join(basename(page, '.md'), example.file),
      })),
    )

  before('compile under strict', function () {
    this.timeout(120_000)
    rmSync(folder, { recursive: true, force: true })
    for (const { path, code } of examples) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), code)
    }
    for (const legacy of [false, true]) {
      const files = examples
        .map(({ path }) => path)
        .filter((path) => path.endsWith('.ts') && path.includes('.legacy.') === legacy)
      const compilerOptions = { ...STRICT, experimentalDecorators: legacy }
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }))
      exec(process.execPath, ['node_modules/typescript/bin/tsc', '--project', folder])
    }
  })

  for (const { path, printed } of examples) {
    it(`include ${path}, which prints what it says`, () => {
      expect(exec(process.execPath, [join(folder, path.replace(/ts$/, 'js'))])).to.equal(printed)
    })
  }
})

describe('the manual', () => {
  for (const [entry, { values, types }] of Object.entries(declared)) {
    it(`covers every export of ${entry}`, () => {
      const page = (PAGES_OF[entry] ?? [entry.split('/')[1]])
        .map((name) => read(`docs/${name}.md`))
        .join('')
      expect(
        [...values, ...types].filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(page)),
      ).to.eql([])
    })
  }

  it('has a row for every error code, and no other', () => {
    const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name)
    const codes = namesIn(read('lib/errors.ts'), /\| '([A-Z_]+)'/g)
    expect(namesIn(read('docs/errors.md'), /^\| `([A-Z_]+)`/gm)).to.eql(codes).and.not.be.empty
  })

  it('links only to files and headings that exist', () => {
    const links = pages.flatMap((page) => linksIn(page).map((link) => ({ page, link })))
    expect(links).to.have.length.above(pages.length)
    expect(links.filter(({ page, link }) => !leadsSomewhere(page, link))).to.eql([])
  })

  it('stays under 25,000 words', () => {
    expect(pages.map(read).join(' ').match(/\S+/g).length).to.be.below(25_000)
  })

  it('has no page that the README does not link to', () => {
    const linked = linksIn('README.md')
    expect(pages.filter((page) => !linked.includes(page))).to.eql(['README.md'])
  })
})
