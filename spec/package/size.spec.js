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
  it('is at most 12.5 KB, minified and gzipped', () => {
    const bundle = bundleOf('predecoration, postdecoration', 'predecorate')
    expect(bundle.text).to.include('postdecoration')
    expect(gzipSync(bundle.contents).length).to.be.at.most(12.5 * 1024)
  })

  it('holds nothing of perInstance or applyDefaults', () => {
    const marks = ['could not be bound', 'no literal']
    const whole = bundleOf('perInstance, applyDefaults', 'predecorate').text
    const { text } = bundleOf('predecoration, postdecoration, deferred', 'predecorate')
    expect(marks.filter((mark) => whole.includes(mark))).to.eql(marks)
    expect(marks.filter((mark) => text.includes(mark))).to.eql([])
  })
})

describe('a bundle of isThenable and DecorationError', () => {
  it('is at most 1.5 KB, so the core has no top-level effect', () => {
    const bundle = bundleOf('isThenable, DecorationError', 'predecorate')
    expect(bundle.text).to.include('DecorationError')
    expect(bundle.contents.length).to.be.at.most(1.5 * 1024)
  })
})

describe('a bundle of endpoint', () => {
  it('is at most 50 KB, minified and gzipped', () => {
    const bundle = bundleOf('endpoint', 'predecorate/http')
    expect(bundle.text).to.include('multipart/form-data')
    expect(gzipSync(bundle.contents).length).to.be.at.most(50 * 1024)
  })

  it('holds nothing of what runs providers, or reads their credentials and values', () => {
    const marks = ['async_hooks', 'isBehindWrapper', 'credential is malformed', 'keep them as']
    const whole =
      bundleOf('endpoint, bearer', 'predecorate/http').text +
      bundleOf('inject', 'predecorate/inject').text
    const { text } = bundleOf('endpoint', 'predecorate/http')
    expect(marks.filter((mark) => whole.includes(mark))).to.eql(marks)
    expect(marks.filter((mark) => text.includes(mark))).to.eql([])
  })

  it('holds nothing of the extras that acceptsGET finds', () => {
    expect(bundleOf('acceptsGET', 'predecorate/http').text).to.include('executionCtx')
    expect(bundleOf('endpoint', 'predecorate/http').text).not.to.include('executionCtx')
  })
})

describe('a bundle of HttpError', () => {
  it('is at most 2 KB, minified and gzipped', () => {
    const bundle = bundleOf('HttpError', 'predecorate/http')
    expect(bundle.text).to.include('HttpError')
    expect(gzipSync(bundle.contents).length).to.be.at.most(2 * 1024)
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
