import { expect } from 'chai'
import { buildSync, transformSync } from 'esbuild'
import fc from 'fast-check'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { runInThisContext } from 'node:vm'
import { predecoration, signatureOf } from 'predecorate'
import { itHolds } from '../support/property.js'
import { functionsIn } from './by-acorn.js'
import { anyFunction } from './generated.js'

const namesIn = (source) => signatureOf(runInThisContext(`(${source})`)).map(({ name }) => name)

function expectAgreement(program) {
  const functions = functionsIn(program)
  for (const { source, fn, expected } of functions) {
    expect(Function.prototype.toString.call(fn)).to.equal(source)
    expect(signatureOf(fn), source.slice(0, 300)).to.eql(expected)
  }
  return functions.length
}

describe('signatureOf', () => {
  it('reads names, literal defaults, keys and a rest', () => {
    expect(signatureOf((a, b = 2, { c, d: e = 'x' } = {}, ...rest) => {})).to.eql([
      { name: 'a', optional: false },
      { name: 'b', optional: true, default: 2 },
      {
        keys: [
          { name: 'c', optional: false },
          { name: 'd', optional: true, default: 'x' },
        ],
        optional: true,
        default: {},
      },
      { name: 'rest', optional: true, rest: true },
    ])
  })

  it('evaluates nothing', () => {
    expect(signatureOf((a = expect.fail()) => {})).to.eql([{ name: 'a', optional: true }])
  })

  it('has nothing for native and bound functions', () => {
    expect([Math.max, ((a) => {}).bind(null)].map(signatureOf)).to.eql([undefined, undefined])
  })

  it("reads the source, whatever a function's toString says", () => {
    const fn = Object.assign((a) => '{ [native code] }', { toString: () => '(b) => {}' })
    expect(signatureOf(fn)).to.eql([{ name: 'a', optional: false }])
  })

  it('returns a copy, which the caller may change', () => {
    const fn = (a = []) => {}
    signatureOf(fn)[0].default.push(1)
    expect(signatureOf(fn)[0].default).to.eql([])
  })

  it('follows a derived class without a constructor to its parent', () => {
    class Parent {
      constructor(id) {
        this.id = id
      }
    }
    class Child extends predecoration(() => {})(Parent) {}
    expect(signatureOf(Child)).to.eql([{ name: 'id', optional: false }])
    expect(signatureOf(class {})).to.eql([])
  })

  it('reads the literals of sloppy code', () => {
    const fn = runInThisContext(String.raw`(a = 017, b = 089, c = '\101\0') => {}`)
    expect(signatureOf(fn).map((parameter) => parameter.default)).to.eql([15, 89, 'A\0'])
  })

  it('reads past a string of ten million characters', () => {
    expect(namesIn(`class { a() { return "${'x'.repeat(1e7)}" } constructor(b) {} }`)).to.eql(['b'])
  })

  itHolds(
    'agrees with acorn on generated functions',
    fc.property(anyFunction, (source) => void expectAgreement(`(${source})`)),
    1500,
  )

  const published = (file) => readFileSync(createRequire(import.meta.url).resolve(file), 'utf8')
  const bundled = (name) =>
    buildSync({ entryPoints: [name], bundle: true, write: false, platform: 'node', format: 'cjs' })
      .outputFiles[0].text
  const packages = {
    acorn: () => published('acorn'),
    axios: () => published('axios'),
    valibot: () => published('valibot'),
    sinon: () => published('sinon/pkg/sinon.js'),
    hono: () => bundled('hono'),
    fastify: () => bundled('fastify'),
  }
  for (const [name, read] of Object.entries(packages)) {
    it(`agrees with acorn on every function of ${name}, as published and minified`, () => {
      const program = read()
      expect(expectAgreement(program)).to.be.above(100)
      expect(expectAgreement(transformSync(program, { minify: true }).code)).to.be.above(100)
    })
  }
})
