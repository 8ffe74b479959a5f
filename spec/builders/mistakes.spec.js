// Mistakes that compile, or that plain JavaScript allows, and the settings that catch them.

import { expect } from 'chai'
import { decoration, deferred, perInstance, postdecoration, predecoration } from 'predecorate'
import sinon from 'sinon'
import { expectMisuse } from '../support/errors.js'

const hook = () => {}

describe('config.check', () => {
  it('cannot be async, or return a promise', () => {
    expectMisuse(() => predecoration(hook, { check: async () => {} }), 'BAD_CONFIG', 'not async')
    const checked = predecoration(hook, { check: () => Promise.reject(new Error('too late')) })
    expectMisuse(() => checked(1), 'BAD_CONFIG', 'check returned a promise')
  })
})

describe('config.per', () => {
  const state = () => ({ count: 0 })

  it("keeps one state for each function with 'function'", () => {
    const counted = decoration((call) => ++call.state.count, { state, per: 'function' })
    const [f, g] = [counted(hook), counted(hook)]
    expect([f.call({}), f.call({}), f(), g()]).to.eql([1, 2, 3, 1])
  })

  it('is one of two words, and needs a state', () => {
    expectMisuse(() => predecoration(hook, { state, per: 'class' }), 'BAD_CONFIG', 'per must be')
    expectMisuse(() => deferred(hook, { per: 'instance' }), 'BAD_CONFIG', 'with state')
  })
})

describe('config.on', () => {
  it('names at least one known target', () => {
    for (const on of ['method', [], ['property']])
      expectMisuse(() => predecoration(hook, { on }), 'BAD_CONFIG', 'on must be')
  })

  it('tells a function, a class and the chosen methods of a class apart', () => {
    const on = (kind) => decoration(() => ({ kind }), { on: [kind] })
    class Page {
      title() {}
    }
    expectMisuse(() => on('method')(hook), 'BAD_TARGET', 'on hook: it cannot decorate a function')
    expectMisuse(() => on('function')(Page), 'BAD_TARGET', 'cannot decorate a class')
    expectMisuse(() => on('class').methods(true)(Page), 'BAD_TARGET', 'cannot decorate a method')
    on('method').methods(true)(Page)
    const results = [on('function')(hook)(), new (on('class')(Page))(), new Page().title()]
    expect(results.map(({ kind }) => kind)).to.eql(['function', 'class', 'method'])
  })
})

describe('params that begin with a class and the name of its method', () => {
  const via = decoration((call, ...params) => params)
  class Store {
    static read(id) {}
    static timeout = 1
    write(id, value) {}
  }

  it("are not taken for a parameter's decorator", () => {
    const lookalikes = [
      [Store, 'read', 5000],
      [Store, 'read', 1],
      [Store, 'timeout', 0],
      [Store.prototype, 'write', 0.5],
      [Store, undefined, 5000],
    ]
    for (const params of lookalikes) expect(via(...params)(hook)()).to.eql(params)
  })

  it('need with where the number is the index of a parameter', () => {
    expectMisuse(() => via(Store.prototype, 'write', 1), 'BAD_TARGET', 'write decoration.with(…)')
    expect(via.with(Store, 'read', 0)(hook)()).to.eql([Store, 'read', 0])
  })
})

describe("a wrapper whose first call has a decorator's arguments", () => {
  const standard = [hook, { kind: 'method', name: 'save', addInitializer() {} }]
  const legacy = [{ hook }, 'hook', Object.getOwnPropertyDescriptor({ hook }, 'hook')]
  let warn
  beforeEach(() => (warn = sinon.stub(console, 'warn')))
  afterEach(() => sinon.restore())

  it('causes a warning under each builder whose hook may take a callback', () => {
    const decorators = [
      predecoration((call, callback) => {}),
      postdecoration((result, call, callback = hook) => {}),
      deferred(
        (fn, callback) =>
          (...args) =>
            fn(...args),
      ),
      perInstance((fn, callback) => fn),
    ]
    for (const decorator of decorators) {
      decorator(hook)(...standard)
      decorator(hook)(...legacy)
    }
    expect(warn.callCount).to.equal(2 * decorators.length)
  })

  it('causes none where a decorator is decorated on purpose', () => {
    predecoration((call) => {})(hook)(...standard)
    postdecoration((result, call, digits = 2) => {})(hook)(...standard)
    predecoration((call, callback) => {})()(hook)(...standard)
    const later = predecoration((call, callback) => {})(hook)
    later()
    later(...standard)
    expect(warn.called).to.equal(false)
  })
})
