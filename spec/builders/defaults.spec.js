import { expect } from 'chai'
import { transformSync } from 'esbuild'
import { applyDefaults, deferred, decoration, layersOf, predecoration } from 'predecorate'
import { inject, provider } from 'predecorate/inject'
import { expectMisuse } from '../support/errors.js'
import { heated } from '../support/hot.js'

const showArgs = decoration((call) => call.args)
const seenBelow = (fn) => applyDefaults(showArgs(fn))

describe('applyDefaults', () => {
  it('fills what is left out or undefined, cold and hot', () => {
    const fn = seenBelow((a, b = 10, c = 'c', ...rest) => {})
    const results = () => [fn(), fn(1, undefined, null), fn(1, 2, 3, 4)]
    const expected = [
      [undefined, 10, 'c'],
      [1, 10, null],
      [1, 2, 3, 4],
    ]
    expect(results()).to.eql(expected)
    heated(fn, 1)
    expect(results()).to.eql(expected)
  })

  it("fills destructured keys, in a copy of the caller's object", () => {
    const fn = seenBelow(({ page = 1, size: count = 20, q } = { page: 2 }) => {})
    const whole = { page: 3, size: 5 }
    expect(fn()).to.eql([{ page: 2, size: 20 }])
    expect(fn(Object.freeze({ q: 'tea' }))).to.eql([{ q: 'tea', page: 1, size: 20 }])
    expect(fn(whole)[0]).to.equal(whole)
  })

  it('leaves an argument that is no object for the function to reject', () => {
    const fn = applyDefaults(({ page = 1 }) => page)
    expect(() => fn()).to.throw(TypeError, 'page')
    expect(() => fn(null)).to.throw(TypeError, 'page')
  })

  it('makes a new array or object for each call', () => {
    const fn = applyDefaults((list = [], { tags = [] } = {}) => [list.push(0), tags.push(0)])
    expect([fn(), fn()].flat()).to.eql([1, 1, 1, 1])
  })

  it("shows in a constructor's hooks, and is listed once", () => {
    class Pool {
      constructor(size = 5) {}
    }
    let seen
    const Decorated = applyDefaults(predecoration(({ named }) => void (seen = named))(Pool))
    expect(new Decorated()).to.be.instanceOf(Pool)
    expect(seen).to.eql({ size: 5 })
    expect(layersOf(applyDefaults()(() => {})).map(({ name }) => name)).to.eql(['applyDefaults'])
  })

  it('leaves a key to the inject below it', () => {
    const user = provider(() => 'ada')
    const fn = inject({ user, now: () => 7 })(
      ({ user = null, now = Date.now(), page = 1 } = {}) => [user, now, page],
    )
    expect(applyDefaults(fn)()).to.eql(['ada', 7, 1])
  })

  it('reads minified defaults', async () => {
    const source =
      'export default (on = true, wait = 1000, { off = false, most = Infinity } = {}) => 0'
    const { code } = transformSync(source, { minify: true })
    const module = await import(`data:text/javascript,${encodeURIComponent(code)}`)
    expect(seenBelow(module.default)()).to.eql([true, 1000, { off: false, most: Infinity }])
  })

  it("fills in nested keys, in copies of the caller's objects", () => {
    const seen = (fn) => applyDefaults(predecoration((call) => call.answer(call.args))(fn))
    const fn = seen(({ user: { role = 'admin', id } = {} } = {}) => {})
    const given = Object.freeze({ user: Object.freeze({ id: 1 }) })
    expect([fn(), fn(given)]).to.eql([
      [{ user: { role: 'admin' } }],
      [{ user: { id: 1, role: 'admin' } }],
    ])
    expect(seen(([a, b] = [1, 2]) => {})()).to.eql([[1, 2]])
  })

  it("fills in those of a deferred hook's function, where that has parameters of its own", () => {
    const paged = deferred(
      (fn) =>
        (page, size = 10) =>
          fn(page * size),
    )
    const seen = predecoration((call) => call.answer(call.args))
    expect(applyDefaults(seen(paged((offset = 0) => offset)))(2)).to.eql([2, 10])
  })

  it("fills in those of a decorated parent's constructor", () => {
    const Parent = predecoration(() => {})(
      class {
        constructor({ a: { b = 1 } = {} } = {}) {}
      },
    )
    const seen = []
    const Child = applyDefaults(
      predecoration(({ args }) => void seen.push(...args))(class extends Parent {}),
    )
    expect([new Child() instanceof Parent, seen]).to.eql([true, [{ a: { b: 1 } }]])
  })

  it('rejects a default that it cannot read, at decoration time', () => {
    function log(at = Date.now()) {}
    expectMisuse(() => applyDefaults(log), 'LOST_DEFAULT', 'applyDefaults on log', '"at"')
    expectMisuse(() => applyDefaults(({ at = log() }) => {}), 'LOST_DEFAULT', '"at"')
    expectMisuse(() => applyDefaults((a, { b } = a) => {}), 'LOST_DEFAULT', 'parameter 2')
    expectMisuse(() => applyDefaults(({ a: { at = log() } }) => {}), 'LOST_DEFAULT', '"at"')
    for (const fn of [
      ([role = 'admin']) => {},
      (...[role = 'admin']) => {},
      ({ a: [{ b = 1 }] }) => {},
    ])
      expectMisuse(() => applyDefaults(fn), 'LOST_DEFAULT', 'an item of')
    expectMisuse(
      () => applyDefaults(({ [log.name]: at = 1 }) => {}),
      'LOST_DEFAULT',
      'computed key',
    )
    expectMisuse(() => applyDefaults(log.bind(null)), 'NO_PLACE', 'bound function')
  })
})
