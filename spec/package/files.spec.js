import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { exec, root } from '../support/process.js'
import { read } from './entries.js'

const filesIn = (ending) =>
  readdirSync(join(root, 'dist'), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => join('dist', file))

const bundleOf = (contents) =>
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  })

describe('the built package', () => {
  it('loads the root entry from two files', () => {
    const { inputs } = bundleOf("export * from 'predecorate'").metafile
    expect(Object.keys(inputs).filter((path) => path.startsWith('dist/'))).to.have.length(2)
  })

  it('puts only the kinds that are imported into a bundle', () => {
    const [{ text }] = bundleOf("export { postdecoration } from 'predecorate'").outputFiles
    const kinds = [...text.matchAll(/^var (PRE|POST|ERROR|AROUND|CO|DEFERRED|LIVE) =/gm)]
    expect(kinds.map(([, kind]) => kind)).to.eql(['POST'])
  })

  it('has a source map that leads a stack trace to the source', () => {
    const program = "require('predecorate').predecoration(5)"
    expect(() => exec(process.execPath, ['--enable-source-maps', '--eval', program])).to.throw(
      /lib.builders.build\.ts:\d+/,
    )
  })

  it('has a map for each declaration, which leads to a source that is shipped', () => {
    const declarations = filesIn('.d.ts')
    expect(declarations).to.have.length.above(100)
    expect(JSON.parse(read('package.json')).files).to.include('lib')
    for (const file of declarations) {
      const source = join(dirname(file), JSON.parse(read(`${file}.map`)).sources[0])
      expect(source).to.match(/^lib.*\.ts$/)
      expect(existsSync(join(root, source)), source).to.equal(true)
    }
  })
})
