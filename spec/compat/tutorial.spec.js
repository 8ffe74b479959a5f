// Follows the tutorial word for word, in an empty folder with the packed package.

import { expect } from 'chai'
import { cpSync } from 'node:fs'
import { basename, join } from 'node:path'
import { examplesIn } from '../support/examples.js'
import { exec, root } from '../support/process.js'
import { inScratch, read, tarball, write } from './project.js'

const PAGE = 'docs/tutorial.md'

describe('the tutorial', () => {
  const cwd = inScratch('tutorial')
  const examples = examplesIn(PAGE)
  const run = (command) => exec('sh', ['-ec', command], { cwd })

  it('prints what it says, at each step', () => {
    cpSync(tarball, join(cwd, basename(tarball)))
    const printed = []
    for (const [, language, text] of read(join(root, PAGE)).matchAll(/^```(\w+)\n([^]*?)^```$/gm)) {
      if (language === 'sh') printed.push(run(text))
      else write(join(cwd, language === 'json' ? 'tsconfig.json' : /[\w.]+/.exec(text)[0]), text)
    }
    const expected = examples.map((example) => example.printed).filter(Boolean)
    expect(printed.slice(1))
      .to.eql([...expected, expected.at(-1)])
      .and.have.length(6)
  })

  it('prints the same from a minified bundle of each step', () => {
    for (const { file, printed } of examples) {
      const flags =
        '--bundle --minify --platform=node --format=esm --target=es2022 --outfile=bundle.js'
      expect(run(`npx esbuild ${file} ${flags} && node bundle.js`), file).to.equal(printed)
    }
  })
})
