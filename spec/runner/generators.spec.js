import { expect } from 'chai'
import {
  codecoration,
  decoration,
  deferred,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { inject } from 'predecorate/inject'
import { whenDone } from 'predecorate/results'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'

const failure = new Error('failure')
const later = () => new Promise((resolve) => setTimeout(resolve))

async function* echo(first, options) {
  try {
    yield yield first
  } catch (error) {
    yield error
  }
}

async function listOf(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

const waiting = {
  pre: predecoration(later),
  inject: inject({ user: later }),
  post: postdecoration((result) => later().then(() => result)),
  around: decoration((call) => later().then(() => call.proceed())),
  co: codecoration(function* (call) {
    yield later()
    return yield* call
  }),
  deferred: deferred(
    (fn) =>
      async (...args) =>
        fn(...args),
  ),
}

describe('an async generator function', () => {
  for (const [kind, decorator] of Object.entries(waiting)) {
    it(`stays one under a hook that waits, and gets all that is sent: ${kind}`, async () => {
      const fn = decorator(echo)
      const generator = fn('first')
      expect([fn, generator].map((value) => value[Symbol.toStringTag])).to.eql([
        'AsyncGeneratorFunction',
        'AsyncGenerator',
      ])
      const steps = [
        generator.next(),
        generator.next('sent'),
        generator.throw('thrown'),
        generator.return('last'),
      ]
      expect((await Promise.all(steps)).map(({ value }) => value)).to.eql([
        'first',
        'sent',
        'thrown',
        'last',
      ])
    })
  }

  it("is not a promise under a guard, and throws the guard's error at the first next", async () => {
    const guarded = predecoration(async () => raise(failure))(echo)
    const [read, unread] = [guarded(), guarded()]
    await later()
    expect(read.then).to.equal(undefined)
    expect(await rejectionOf(read.next())).to.equal(failure)
    expect([await read.next(), await unread.return()].map(({ done }) => done)).to.eql([true, true])
  })

  it("returns the items of an async guard's answer", async () => {
    expect(await listOf(predecoration(async (call) => call.answer([1, 2]))(echo)())).to.eql([1, 2])
  })

  it('passes on a return before the first item', async () => {
    const endings = []
    const followed = postdecoration((result) => whenDone(result, ({ how }) => endings.push(how)))
    await pipeline(waiting.pre, followed)(echo)().return()
    expect(endings).to.eql(['cancelled'])
  })

  it('can still be collected into an array by a hook', async () => {
    const collected = postdecoration(listOf)
    expect(await collected(echo)(1)).to.eql([1, undefined])
    expect(await pipeline(waiting.pre, collected)(echo)(1)).to.eql([1, undefined])
  })

  it('is the same when it is hot', async () => {
    const fn = predecoration(async () => {})(echo)
    for (let count = 0; count < 1100; count++)
      expect((await fn(count).next()).value).to.equal(count)
  })
})

describe('call.proceed with an object', () => {
  it('updates the arguments by name, for that one try', () => {
    const paged = decoration((call) => [call.proceed({ page: 2, size: 5 }), call.proceed()])
    const given = Object.freeze({ sort: 'new' })
    expect(paged((q, page, options) => [q, page, options])('a', 1, given)).to.eql([
      ['a', 2, { sort: 'new', size: 5 }],
      ['a', 1, given],
    ])
    expectMisuse(
      paged(function list(q) {}),
      'NO_PLACE',
      'on list',
      '"page"',
    )
  })
})
