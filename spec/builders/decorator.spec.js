import { expect } from 'chai'
import { decoration, layersOf, postdecoration, predecoration, splitKwargs } from 'predecorate'
import { expectMisuse } from '../support/errors.js'

const fn = () => {}
const showParams = (config) => decoration((call, ...params) => params, { name: 'show', ...config })

describe('a decorator', () => {
  const show = showParams()

  it('works bare and with params', () => {
    expect(show(fn)()).to.eql([])
    expect(show()(fn)()).to.eql([])
    expect(show(1, { a: 2 })(fn)()).to.eql([1, { a: 2 }])
  })

  it('takes a lone function as a param by way of with', () => {
    expect(show.with(Math.abs)(fn)()).to.eql([Math.abs])
  })

  it("does not mistake params for a compiler's arguments", () => {
    const lookalikes = [
      [fn, { kind: 'method', name: 'a' }],
      [fn, null],
      [{}, 'key', undefined],
      [{}, 'key', { value: fn }],
      [fn, 'key', undefined],
      [TypeError, 'key', 3],
      [Object.create(null), 'key', 3],
      [1, 2, 3],
    ]
    for (const params of lookalikes) expect(show(...params)(fn)()).to.eql(params)
  })

  it('returns wrappers to map, with params or without', () => {
    expect([fn, fn].map(show).map((wrapper) => wrapper())).to.eql([[], []])
    expect([fn].map(show(1))[0]()).to.eql([1])
    expect(show(fn, 0, [1])(fn)()).to.eql([fn, 0, [1]])
  })

  it("takes every call as params when they are 'required'", () => {
    const required = showParams({ params: 'required' })
    expect(required(Math.abs)(fn)()).to.eql([Math.abs])
    expect(required()(fn)()).to.eql([])
    const context = { kind: 'method', name: 'a', addInitializer() {} }
    expectMisuse(() => required(fn, context), 'MISSING_PARAMS', 'write show(…)')
  })

  it('rejects a target that is no function, and says what it got', () => {
    const described = [
      [undefined, 'not undefined'],
      [5, 'not the number 5'],
      ['a', 'not the string "a"'],
      [Symbol('s'), 'not the symbol Symbol(s)'],
      [[], 'not an array'],
      [{}, 'not an object'],
    ]
    for (const [target, words] of described)
      expectMisuse(() => show(1)(target), 'BAD_TARGET', 'show', words)
  })

  it('is named by its config, its hook or its builder', () => {
    const names = [show, predecoration(function audit() {}), postdecoration(() => {})]
    expect(names.map((d) => layersOf(d(fn))[0].name)).to.eql(['show', 'audit', 'postdecoration'])
  })
})

describe('options', () => {
  const retry = showParams({ options: { times: 3, delay: 0 }, positional: ['times'] })
  const resolved = (decorator) => decorator(fn)()[0]

  it('are filled like keyword arguments, and frozen', () => {
    expect(resolved(retry)).to.eql({ times: 3, delay: 0 }).and.be.frozen
    expect(resolved(retry(5))).to.eql({ times: 5, delay: 0 })
    expect(resolved(retry({ delay: 10 }))).to.eql({ times: 3, delay: 10 })
    expect(resolved(retry(0, { delay: null }))).to.eql({ times: 0, delay: null })
  })

  it('take undefined as the default', () => {
    expect(resolved(retry(undefined, { times: 5, delay: undefined }))).to.eql({
      times: 5,
      delay: 0,
    })
    expect(resolved(retry(5, undefined))).to.eql({ times: 5, delay: 0 })
  })

  it('reject an unknown key, a value given twice and too many values', () => {
    expectMisuse(
      () => retry({ tims: 5 }),
      'UNKNOWN_OPTION',
      'show: unknown option "tims"; the options are times, delay',
    )
    expectMisuse(() => retry(JSON.parse('{"__proto__": {}}')), 'UNKNOWN_OPTION')
    expectMisuse(() => retry(1, { times: 2 }), 'REPEATED_OPTION', '"times"')
    expectMisuse(() => retry(1, 2), 'TOO_MANY_PARAMS', 'by position it takes times')
  })
})

describe('splitKwargs', () => {
  it('splits off a trailing plain object only', () => {
    expect(splitKwargs([1, 2, { a: 3 }])).to.eql([[1, 2], { a: 3 }])
    expect(splitKwargs([Object.create(null)])[0]).to.eql([])
    for (const last of [1, null, [], new Date(), Object.create(Object.create(null))]) {
      expect(splitKwargs([last])).to.eql([[last], {}])
    }
  })
})
