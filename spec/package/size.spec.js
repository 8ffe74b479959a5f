import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { gzipSync } from 'node:zlib'
import { root } from '../support/process.js'

function bundleOf(names, entry) {
  const contents = `export { ${names} } from '${entry}'`
  const options = { bundle: true, minify: true, format: 'esm', write: false }
  return buildSync({ stdin: { contents, resolveDir: root }, ...options }).outputFiles[0]
}

describe('a bundle of predecoration and postdecoration', () => {
  it('is at most 12 KB, minified and gzipped', () => {
    const bundle = bundleOf('predecoration, postdecoration', 'predecorate')
    expect(bundle.text).to.include('postdecoration')
    expect(gzipSync(bundle.contents).length).to.be.at.most(12 * 1024)
  })
})

describe('a bundle of acceptsGET', () => {
  it('holds nothing of endpoints, providers, credentials, uploads or OpenAPI', () => {
    const whole = bundleOf('endpoint, bearer, fromRequest, openapi', 'predecorate/http').text
    const { text } = bundleOf('acceptsGET', 'predecorate/http')
    const marks = [
      'badInput',
      'predecorate.providers',
      'www-authenticate',
      'fromRequest',
      'multipart/form-data',
      'securitySchemes',
    ]
    expect(marks.filter((mark) => whole.includes(mark))).to.eql(marks)
    expect(marks.filter((mark) => text.includes(mark))).to.eql([])
  })
})
