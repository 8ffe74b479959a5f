import { expect } from 'chai'
import {
  codecoration,
  decoration,
  errordecoration,
  postdecoration,
  predecoration,
} from 'predecorate'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'

const list = (...args) => args
const failure = new Error('failure')

describe('a pre hook', () => {
  it('replaces the arguments with an array', () => {
    expect(predecoration((call) => [...call.args, 3])(list)(1, 2)).to.eql([1, 2, 3])
    expect(predecoration(() => [])(list)(1, 2)).to.eql([])
  })

  it('may change or replace call.args', () => {
    expect(predecoration((call) => call.args.push(2))(list)(1)).to.eql([1, 2])
    expect(predecoration((call) => void (call.args = [9]))(list)(1)).to.eql([9])
  })

  it('has any other return value ignored', () => {
    for (const value of [null, 0, 'text', true, new Date(), new Map(), () => {}]) {
      expect(predecoration(() => value)(list)(1)).to.eql([1])
    }
  })

  it('skips the call with answer, even if it forgets to return that', async () => {
    const fn = sinon.spy()
    expect(predecoration((call) => call.answer('no'))(fn)()).to.equal('no')
    expect(predecoration(({ answer }) => void answer())(fn)()).to.equal(undefined)
    expect(predecoration((call) => (call.answer(0), { nowhere: 1 }))(fn)()).to.equal(0)
    const later = predecoration(async (call) => void call.answer(await Promise.resolve('late')))
    expect(await later(fn)()).to.equal('late')
    expect(fn.called).to.equal(false)
  })

  it('is waited for when it returns a promise', async () => {
    expect(await predecoration(async () => [2])(list)(1)).to.eql([2])
    expect(await predecoration(async () => ({ b: 2 }))((a, b) => [a, b])(1)).to.eql([1, 2])
  })
})

describe('a post hook', () => {
  it('returns the result, undefined included', () => {
    expect(postdecoration((n) => n * 2)(() => 4)()).to.equal(8)
    expect(postdecoration(() => {})(() => 4)()).to.equal(undefined)
  })

  it('does not run after a failure', async () => {
    const hook = sinon.spy()
    expect(await rejectionOf(postdecoration(hook)(async () => raise(failure))())).to.equal(failure)
    expect(hook.called).to.equal(false)
  })
})

describe('an error hook', () => {
  it('recovers with answer', async () => {
    const orMessage = errordecoration((error, call) => call.answer(error.message))
    expect(orMessage(raise)(failure)).to.equal('failure')
    expect(await orMessage(() => Promise.reject(failure))()).to.equal('failure')
    expect(orMessage(() => 1)()).to.equal(1)
  })

  it('lets the same error go on after anything else', async () => {
    expect(thrownBy(() => errordecoration(() => 'logged')(raise)(failure))).to.equal(failure)
    const logsLater = errordecoration(async () => 'logged')
    expect(await rejectionOf(logsLater(raise)(failure))).to.equal(failure)
  })
})

describe('an around hook', () => {
  it('proceeds as often as it likes, with its own or other arguments', () => {
    const thrice = decoration(({ proceed }) => [proceed(), proceed([5]), proceed()])
    expect(thrice(list)(1)).to.eql([[1], [5], [1]])
  })

  it('is told when it proceeds with something that is not an array', () => {
    expectMisuse(decoration((call) => call.proceed('a'))(list), 'BAD_CALL', 'list', 'an array')
  })
})

describe('a co hook', () => {
  const guarded = (log) =>
    codecoration(function* (call) {
      try {
        return yield* call
      } finally {
        log.push('finally')
      }
    })

  it('serves sync and async functions with one try', async () => {
    const log = []
    expect(guarded(log)(() => 1)()).to.equal(1)
    expect(thrownBy(() => guarded(log)(raise)(failure))).to.equal(failure)
    const pending = guarded(log)(() => Promise.reject(failure))()
    expect(log).to.have.length(2)
    expect(await rejectionOf(pending)).to.equal(failure)
    expect(log).to.have.length(3)
  })

  it('repeats, sees changes to call.args and waits for what it yields', async () => {
    const hook = function* (call) {
      const first = yield* call
      call.args[0] = yield Promise.resolve(yield 2)
      return [first, yield* call]
    }
    expect(await codecoration(hook)(list)(1)).to.eql([[1], [2]])
  })

  it('takes a plain yield of the call for yield*', async () => {
    const caught = codecoration(function* (call) {
      try {
        return [yield call]
      } catch (error) {
        return error
      }
    })
    const outcomes = [() => 1, async () => 1, () => raise(2), async () => raise(2)].map((fn) =>
      caught(fn)(),
    )
    expect(await Promise.all(outcomes)).to.eql([[1], [1], 2, 2])
    expect(outcomes[0]).to.eql([1])
  })

  it('repeats a sync function any number of times', () => {
    const summed = codecoration(function* (call) {
      let sum = 0
      while (sum < 100_000) sum += yield* call
      return sum
    })
    expect(summed(() => 1)()).to.equal(100_000)
  })

  it('must be a sync generator', () => {
    expectMisuse(() => codecoration(async function* () {}), 'BAD_HOOK', 'without async')
    expectMisuse(codecoration(() => {})(list), 'BAD_HOOK', 'function*')
    expectMisuse(codecoration(() => (async function* () {})())(list), 'BAD_HOOK', 'function*')
  })
})

describe('the call', () => {
  const callOf = (fn, ...args) => predecoration((call) => call.answer(call))(fn).call(host, ...args)
  const host = {}

  it('shows the function, its name, the receiver and the arguments', () => {
    const { fn, name, self, args, state } = callOf(postdecoration((r) => r)(list), 1, { a: 2 })
    expect({ fn, name, args, state }).to.eql({
      fn: list,
      name: 'list',
      args: [1, { a: 2 }],
      state: undefined,
    })
    expect(self).to.equal(host)
  })

  it('has a trailing plain object as kwargs', () => {
    expect(callOf(list, 1, { a: 2 }).kwargs).to.eql({ a: 2 })
    expect(callOf(list, { a: 2 }, new Date()).kwargs).to.eql({})
  })

  it('names the arguments that were given', () => {
    const fn = (a, { a: inner, b, c }, d, ...rest) => {}
    expect(callOf(fn, 1, { a: 0, b: 2, x: 9 }).named).to.eql({ a: 1, b: 2, rest: [] })
    expect(callOf(fn, 1, null, 4, 5).named).to.eql({ a: 1, d: 4, rest: [5] })
    expect(callOf(Math.max, 1).named).to.eql({})
  })

  it('names the arguments of a call that stops short', () => {
    expect(callOf((a, b, { c }) => {}, 1).named).to.eql({ a: 1 })
    expect(callOf((a, ...rest) => {}, 1).named).to.eql({ a: 1, rest: [] })
    expect(callOf(([a], b) => {}, [1], 2, 3).named).to.eql({ b: 2 })
    expect(Object.keys(callOf((__proto__) => {}, {}).named)).to.eql(['__proto__'])
  })

  it('names all that an update can set, and only where it would go', () => {
    expect(callOf((id, options) => {}, 1, { id: 2, a: 3 }).named).to.eql({
      id: 1,
      options: { id: 2, a: 3 },
      a: 3,
    })
    expect(callOf(({ a, ...rest }) => {}, { a: 1, b: 2 }).named).to.eql({ a: 1, b: 2 })
    expect(callOf(({ user }, user2, { x }) => {}, {}, 1, { user: 'eve' }).named).to.eql({
      user2: 1,
    })
    expect(callOf((id, filter) => {}, 1, { a: 3 }).named).not.to.have.property('a')
  })

  it('rejects what belongs to another kind of hook', () => {
    expectMisuse(postdecoration((r, call) => call.answer(1))(list), 'BAD_CALL', 'pre and error')
    expectMisuse(predecoration((call) => call.proceed())(list), 'BAD_CALL', 'decoration()')
    expectMisuse(decoration((call) => [...call])(list), 'BAD_CALL', 'codecoration()')
  })
})
