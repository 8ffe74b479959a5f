import { expect } from 'chai'
import { parameters, pipeline, placeOf, predecoration, signatureOf } from 'predecorate'
import { expectMisuse } from '../support/errors.js'

const updating = (update) => predecoration(() => update, { name: 'set' })

describe('an update by name', () => {
  it('goes to a parameter, else a destructured key, else the options object', () => {
    const fn = ({ a: key, b }, a, options) => [key, b, a, options]
    expect(updating({ a: 1, b: 2, c: 3 })(fn)({ a: 0 })).to.eql([0, 2, 1, { c: 3 }])
  })

  it('knows the options object by its pattern, its default or its name', () => {
    const fns = [
      ({ ...all }) => all,
      (x = {}) => x,
      (opts) => opts,
      (kwargs) => kwargs,
      (config) => config,
      (options2) => options2,
    ]
    for (const fn of fns) {
      expect(updating({ a: 1 })(fn)()).to.eql({ a: 1 })
      expect(updating({ a: 1 })(fn)(Object.freeze({ a: 0, b: 2 }))).to.eql({ a: 1, b: 2 })
    }
  })

  it('makes an argument from a fresh copy of its literal default', () => {
    const fn = updating({ b: 2 })(({ seen, b } = { seen: [] }) => [seen.push(b), b])
    expect([fn(), fn()]).to.eql([
      [1, 2],
      [1, 2],
    ])
  })

  it('rejects to lose a default that is no literal', () => {
    const DEFAULTS = { a: 1 }
    const fn = updating({ b: 2 })(({ a, b } = DEFAULTS) => [a, b])
    expect(fn({ a: 0 })).to.eql([0, 2])
    expectMisuse(fn, 'LOST_DEFAULT', '"b"', '{ a, b }')
  })

  it('copies an instance with what the pattern reads from it', () => {
    const url = new URL('http://localhost/path')
    expect(updating({ b: 2 })(({ pathname, b }) => [pathname, b])(url)).to.eql(['/path', 2])
    expect(url).not.to.have.property('b')
  })

  it('rejects an argument that cannot hold the key', () => {
    expectMisuse(
      () => updating({ a: 1 })((options) => {})('text'),
      'BAD_ARGUMENT',
      'argument 1',
      '"text"',
    )
  })

  it('spreads an array into a rest parameter of that name', () => {
    const fn = (a, ...more) => [a, more]
    expect(updating({ more: [2, 3] })(fn)()).to.eql([undefined, [2, 3]])
    expect(updating({ more: [] })(fn)(1, 2)).to.eql([1, []])
    expectMisuse(updating({ more: 2 })(fn), 'BAD_ARGUMENT', '...more')
  })

  it('keeps __proto__ a key like any other', () => {
    const options = updating(JSON.parse('{"__proto__": {"admin": true}}'))((options) => options)()
    expect(Object.keys(options)).to.eql(['__proto__'])
    expect(options.admin).to.equal(undefined)
  })

  it('never guesses a place', () => {
    const update = updating({ page: 1 })
    expectMisuse(
      update(function find(q, [a], ...options) {}),
      'NO_PLACE',
      'set on find',
      '"page"',
      'q, […], ...options',
      'parameters()',
    )
    expectMisuse(
      update((...args) => {}),
      'NO_PLACE',
      'an anonymous function',
    )
    expectMisuse(update(Math.max), 'NO_PLACE')
  })

  it('names renaming as the cause where only page2 exists', () => {
    expectMisuse(
      updating({ page: 1 })((page2, options) => {}),
      'RENAMED_PARAMETER',
      'bundler',
      '"page2"',
    )
  })
})

describe('parameters', () => {
  it('states names by position, and keeps the defaults', () => {
    expect(signatureOf(parameters('q', 'page')((e, t = 1, n) => {}))).to.eql([
      { name: 'q', optional: false },
      { name: 'page', optional: true, default: 1 },
      { name: 'n', optional: false },
    ])
  })

  it('gives places to a function that shows none', () => {
    const named = pipeline(updating({ y: 7 }), parameters('x', 'y'))
    expect(named(Math.max)(1)).to.equal(7)
    expect(named((...args) => args)(1)).to.eql([1, 7])
  })

  it('rejects what is no name, or a name twice', () => {
    expectMisuse(() => parameters('a', 1), 'BAD_PARAMS', 'name 2')
    expectMisuse(() => parameters('a', 'a'), 'BAD_PARAMS', '"a"')
  })
})

describe('placeOf', () => {
  const fn = (id, { user, toString }, ...more) => {}

  it('reads and writes a place in an array of arguments', () => {
    const args = []
    const place = placeOf(fn, 'user')
    expect(place).to.include({ index: 1, key: 'user' })
    expect(place.get(args)).to.equal(undefined)
    place.set(args, 'ada')
    expect([args, place.get(args)]).to.eql([[undefined, { user: 'ada' }], 'ada'])
    expect(['id', 'toString', 'more'].map((name) => placeOf(fn, name).get([1, {}]))).to.eql([
      1,
      undefined,
      undefined,
    ])
    expect(placeOf(fn, 'more').get([1, {}, 2])).to.eql([2])
  })

  it('begins its error with the name of the decorator', () => {
    expectMisuse(() => placeOf(fn, 'db', 'mine'), 'NO_PLACE', 'mine on fn')
  })
})
