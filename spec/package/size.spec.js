import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { gzipSync } from 'node:zlib'
import { root } from '../support/process.js'

describe('a bundle of predecoration and postdecoration', () => {
  it('is at most 12 KB, minified and gzipped', () => {
    const contents = "export { predecoration, postdecoration } from 'predecorate'"
    const options = { bundle: true, minify: true, format: 'esm', write: false }
    const [bundle] = buildSync({ stdin: { contents, resolveDir: root }, ...options }).outputFiles
    expect(bundle.text).to.include('postdecoration')
    expect(gzipSync(bundle.contents).length).to.be.at.most(12 * 1024)
  })
})
