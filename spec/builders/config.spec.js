import { expect } from 'chai'
import {
  codecoration,
  deferred,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
  signatureOf,
} from 'predecorate'
import sinon from 'sinon'
import { expectMisuse, raise, thrownBy } from '../support/errors.js'

const one = () => 1

describe('a builder', () => {
  it('rejects a hook that is no function', () => {
    expectMisuse(() => predecoration({}), 'BAD_HOOK', 'predecoration', 'not an object')
  })

  it('rejects each wrong setting by name', () => {
    const wrong = [
      { name: 1 },
      { params: 'always' },
      { options: [] },
      { positional: ['a'] },
      { positional: ['a', 'a'], options: { a: 1 } },
      { check: true },
      { methods: 1 },
      { methods: null },
      { methods: [1] },
      { enabled: 'yes' },
      { state: {} },
      { awaits: 0 },
      { supplies: 'a' },
      { enable: false },
    ]
    for (const config of wrong)
      expectMisuse(() => predecoration(one, config), 'BAD_CONFIG', Object.keys(config)[0])
    expectMisuse(() => predecoration(one, one), 'BAD_CONFIG', 'plain object', 'not a function')
  })
})

describe('config.check', () => {
  it('sees the params as soon as they are given', () => {
    const refusal = new RangeError('negative')
    const by = postdecoration((n, call, { factor }) => n * factor, {
      options: { factor: 1 },
      positional: ['factor'],
      check: ({ factor }) => factor < 0 && raise(refusal),
    })
    expect(by(2)(one)()).to.equal(2)
    expect(thrownBy(() => by(-1))).to.equal(refusal)
  })
})

describe('config.enabled', () => {
  it('returns the target when it is false', () => {
    expect(postdecoration(() => 2, { enabled: false })(one)).to.equal(one)
    expect(deferred(() => raise(new Error()), { enabled: false })(1)(one)).to.equal(one)
  })

  it('is asked on each call when it is a function', () => {
    let on = false
    const config = { enabled: () => on }
    const fns = [postdecoration(() => 2, config)(one), deferred(() => () => 2, config)(one)]
    expect(fns.map((fn) => fn())).to.eql([1, 1])
    on = true
    expect(fns.map((fn) => fn())).to.eql([2, 2])
  })
})

describe('config.state', () => {
  const counting = (state = () => ({ count: 0 })) =>
    postdecoration((r, call) => ++call.state.count, { state })

  it('is one value for each use and receiver, and one where there is no receiver', () => {
    const counted = counting()
    const [f, g] = [counted(one), counted(one)]
    const [a, b] = [{ f, g }, { f }]
    expect([a.f(), a.f(), b.f(), a.g(), f(), f.call(5)]).to.eql([1, 2, 1, 1, 1, 2])
  })

  it('is created on first use, and lasts when more is stacked on top', () => {
    const create = sinon.spy(() => ({ count: 0 }))
    const inner = counting(create)(one)
    const outer = predecoration(() => {})(inner)
    expect(create.called).to.equal(false)
    expect([outer(), inner(), outer(), create.callCount]).to.eql([1, 2, 3, 1])
  })
})

describe('config.awaits', () => {
  it('hands over thenables as they are when it is false', () => {
    const query = { then: () => expect.fail('the query was run') }
    const config = { awaits: false }
    const boxed = function* (call) {
      return [yield* call]
    }
    expect(postdecoration((r) => [r], config)(() => query)()[0]).to.equal(query)
    expect(codecoration(boxed, config)(() => query)()[0]).to.equal(query)
    expect(errordecoration(() => {}, config)(() => query)()).to.equal(query)
  })
})

describe('config.supplies', () => {
  const supplying = (name, ...supplies) => predecoration(() => {}, { name, supplies })

  it('is marked in the signature of the wrapper only', () => {
    const fn = (a, { b, c }) => {}
    expect(signatureOf(supplying('given', 'a', 'c')(fn))).to.eql([
      { name: 'a', optional: false, suppliedBy: 'given' },
      {
        keys: [
          { name: 'b', optional: false },
          { name: 'c', optional: false, suppliedBy: 'given' },
        ],
        optional: false,
      },
    ])
    expect(signatureOf(fn)[0]).to.eql({ name: 'a', optional: false })
  })

  it('rejects a second supplier, whatever stands between the two', () => {
    const between =
      (fn) =>
      (...args) =>
        fn(...args)
    const stack = pipeline(supplying('second', 'db'), between, supplying('first', 'db'))
    expectMisuse(
      () => stack(function save(db) {}),
      'SECOND_SUPPLIER',
      'second on save',
      '"db"',
      'first',
    )
  })
})
