import { expect } from 'chai'
import { createRequire } from 'node:module'
import { layersOf } from 'predecorate'
import byDefault, { dek, dek2 } from 'predecorate/dek'
import { expectMisuse } from '../support/errors.js'

const list = (...args) => args
const simple = (pfunc, label = 'dull', verbose = false) => [label, verbose, ...pfunc()]
const deferring =
  (func, label = 'dull', verbose = false) =>
  (...args) => [label, verbose, ...func(...args)]
const required = createRequire(import.meta.url)('predecorate/dek')

const modes = {
  'dek(hook)': (config) => dek(simple, config),
  'dek(config)(hook)': (config) => byDefault(config)(simple),
  'dek(hook, { defer })': (config) => dek(deferring, { ...config, defer: true }),
  'dek({ defer })(hook)': (config) => dek({ ...config, defer: true })(deferring),
  'dek2(hook)': (config) => dek2(deferring, config),
  'dek2(config)(hook)': (config) => dek2(config)(deferring),
  'require(…)(hook)': (config) => required(simple, config),
  'require(…).dek2(hook)': (config) => required.dek2(deferring, config),
}

for (const [mode, make] of Object.entries(modes)) {
  describe(mode, () => {
    it('has the five forms of use', () => {
      const before = make()
      const forms = [
        before,
        before(),
        before('x'),
        before({ label: 'x' }),
        before('x', { verbose: true, label: undefined }),
      ]
      expect(forms.map((form) => form(list)(1).join())).to.eql([
        'dull,false,1',
        'dull,false,1',
        'x,false,1',
        'x,false,1',
        'x,true,1',
      ])
      expect(layersOf(before(list))).to.have.length(1)
    })

    it('chooses methods', () => {
      const choices = [
        [true, 'getA putB'],
        [false, ''],
        ['get', 'getA'],
        [(name) => name.endsWith('C'), '_getC'],
      ]
      for (const [methods, names] of choices) {
        class Store {
          getA() {
            return []
          }
          putB() {
            return []
          }
          _getC() {
            return []
          }
        }
        const store = new (make({ methods })(Store))()
        expect(
          ['getA', 'putB', '_getC'].filter((name) => store[name]().length > 0).join(' '),
        ).to.equal(names)
      }
    })
  })
}

describe('dek', () => {
  it('decorates the class itself while methods is unset', () => {
    class Box {
      constructor(...content) {
        this.content = content
      }
    }
    expect(new (dek((pfunc) => pfunc(2))(Box))(1))
      .to.be.instanceOf(Box)
      .and.deep.include({ content: [1, 2] })
    expect(dek2((func) => class Crate extends func {})(Box).name).to.equal('Crate')
  })

  it("puts keywords in a hook's destructured or options parameter", () => {
    expect(dek((pfunc, n, { a, ...rest }) => [n, a, rest])(1, { a: 2, b: 3 })(list)()).to.eql([
      1,
      2,
      { b: 3 },
    ])
  })

  it('rejects bad keywords and settings as soon as they are given', () => {
    expectMisuse(() => dek(simple)({ lable: 'x' }), 'NO_PLACE', '"lable"', 'label, verbose')
    expectMisuse(() => dek(simple)('x', { label: 'y' }), 'REPEATED_OPTION', 'simple', '"label"')
    expectMisuse(() => dek((pfunc) => {})({ pfunc: 1 }), 'REPEATED_OPTION')
    expectMisuse(() => dek({ methods: 5 }), 'BAD_CONFIG', 'methods must be')
    expectMisuse(() => dek(simple, { method: true }), 'BAD_CONFIG', '"method"')
    expectMisuse(() => dek({ defer: 1 }), 'BAD_CONFIG', 'defer')
    expectMisuse(() => dek2({ defer: false }), 'BAD_CONFIG', 'dek2')
    expectMisuse(() => dek('hook'), 'BAD_CONFIG', 'expected a hook')
    expectMisuse(() => dek({})(5), 'BAD_HOOK')
  })
})

describe('pfunc', () => {
  const keywords = Object.freeze({ a: 1 })
  const run = (hook, ...args) => dek(hook)(list)(...args)

  it('has as func what is below the decorator, with its hooks', () => {
    const doubled = dek((pfunc) => pfunc() * 2)
    expect(dek((pfunc) => pfunc.func(...pfunc.args))(doubled((n) => n))(4)).to.equal(8)
  })

  it('shows the function, the positional arguments and a copy of the keywords', () => {
    expect(run((pfunc) => ({ ...pfunc }), 1, keywords)).to.eql({ func: list, args: [1], keywords })
    expect(run((pfunc) => pfunc.keywords, 1)).to.eql({})
  })

  it("passes the caller's own object while the keywords are unchanged", () => {
    expect(run((pfunc) => pfunc(2), 1, keywords)).to.have.ordered.members([1, 2, keywords])
    expect(run((pfunc) => pfunc(), 1)).to.eql([1])
  })

  it('counts changes, and merges what it is called with', () => {
    const hook = (pfunc) => {
      pfunc.args = [0, ...pfunc.args]
      delete pfunc.keywords.a
      pfunc.keywords.b = undefined
      return [pfunc(2, { c: 3 }), pfunc()]
    }
    expect(run(hook, 1, keywords)).to.eql([
      [0, 1, 2, { b: undefined, c: 3 }],
      [0, 1, { b: undefined }],
    ])
  })

  it('keeps the receiver', () => {
    const owner = {
      self: dek((pfunc) => pfunc.call(null))(function () {
        return this
      }),
    }
    expect(owner.self()).to.equal(owner)
  })
})
