import { expect } from 'chai'
import {
  codecoration,
  decoration,
  deferred,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { raise, rejectionOf, thrownBy } from '../support/errors.js'

const failure = new Error('failure')
const list = (...args) => args

const passing = {
  pre: predecoration(() => {}),
  post: postdecoration((result) => result),
  error: errordecoration(() => {}),
  around: decoration((call) => call.proceed()),
  co: codecoration(function* (call) {
    return yield* call
  }),
  deferred: deferred(
    (fn) =>
      (...args) =>
        fn(...args),
  ),
}

describe('a stack', () => {
  it('runs the outermost pre hook first and its post hook last', () => {
    const log = []
    const pre = predecoration((call, label) => void log.push(label))
    const post = postdecoration((result, call, label) => log.push(label))
    pipeline(post('A'), pre('a'), post('B'), pre('b'))(() => log.push('fn'))()
    expect(log).to.eql(['a', 'b', 'fn', 'B', 'A'])
  })

  it("never shows an inner layer's changes in an outer call, even a kept one", () => {
    const kept = []
    const keep = predecoration((call) => void kept.push(call))
    const change = predecoration((call) => void call.args.fill('changed'))
    const twice = decoration((call) => [call.proceed(), call.args, call.proceed()])
    expect(pipeline(keep, twice, keep, change)(list)('a')).to.eql([['changed'], ['a'], ['changed']])
    expect(kept.map((call) => call.args)).to.eql([['a'], ['a'], ['a']])
  })

  it("leaves the caller's objects and the decorated function alone", () => {
    const given = Object.freeze([1, Object.freeze({ a: 1 })])
    const fn = Object.freeze(function (n, options) {
      return [n, options]
    })
    const stack = pipeline(
      predecoration((call) => call.args[0]),
      predecoration((call) => void (call.args[0] = 2)),
      predecoration(() => ({ b: 2 })),
    )
    expect(stack(fn)(given)).to.eql([2, { a: 1, b: 2 }])
  })

  it('leaves the wrapper that it is stacked on as it was', () => {
    const plus = postdecoration((n, call, by) => n + by)
    const inner = plus(1)(() => 0)
    expect([plus(10)(inner)(), plus(20)(inner)(), inner()]).to.eql([11, 21, 1])
  })

  it('shares nothing between overlapping or recursive calls', async () => {
    const tagged = postdecoration((result, call) => `${call.args[0]}:${result}`)
    const depth = tagged((n) => (n ? depth(n - 1) : 'end'))
    expect(depth(2)).to.equal('2:1:0:end')
    const slow = tagged((ms) => new Promise((resolve) => setTimeout(resolve, ms, 'done')))
    expect(await Promise.all([slow(5), slow(0)])).to.eql(['5:done', '0:done'])
  })

  it('lets pre hooks hand back a lazy thenable untouched', () => {
    const query = { then: () => expect.fail('the query was run') }
    expect(pipeline(passing.pre, passing.pre)(() => query)()).to.equal(query)
  })

  it('shows post, error and co hooks the settled value of any thenable', async () => {
    const fulfils = () => ({ then: (resolve) => void resolve(1) })
    const rejects = () => ({ then: (resolve, reject) => void reject(2) })
    const plusOne = codecoration(function* (call) {
      return (yield* call) + 1
    })
    expect(await postdecoration((n) => n + 1)(fulfils)()).to.equal(2)
    expect(await errordecoration((n, call) => call.answer(n + 1))(rejects)()).to.equal(3)
    expect(await plusOne(fulfils)()).to.equal(2)
  })

  for (const [kind, decorator] of Object.entries(passing)) {
    describe(`with a ${kind} layer`, () => {
      it('keeps sync functions sync, and errors the same object', () => {
        expect(decorator(list)(1)).to.eql([1])
        expect(thrownBy(() => decorator(raise)(failure))).to.equal(failure)
      })

      it('keeps async functions async', async () => {
        const fn = pipeline(
          decorator,
          predecoration(() => raise(failure)),
        )(async () => {})
        expect(fn.constructor.name).to.equal('AsyncFunction')
        expect(await rejectionOf(fn())).to.equal(failure)
      })

      it('works a thousand deep', async () => {
        const deep = pipeline(...Array.from({ length: 1000 }, () => decorator))
        expect(deep(list)(1)).to.eql([1])
        expect(await deep(async (n) => n)(1)).to.equal(1)
      })
    })
  }

  it('returns a promise at every layer of an async function', async () => {
    const sees = decoration((call) => call.proceed() instanceof Promise)
    const refusals = [predecoration((call) => call.answer(1)), deferred(() => () => 1)]
    for (const inner of refusals) {
      const pending = pipeline(sees, inner)(async () => {})()
      expect(pending).to.be.instanceOf(Promise)
      expect(await pending).to.equal(true)
    }
    expect(await rejectionOf(deferred(() => () => raise(failure))(async () => {})())).to.equal(
      failure,
    )
  })
})
