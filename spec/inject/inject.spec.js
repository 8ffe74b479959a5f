import { expect } from 'chai'
import { layersOf } from 'predecorate'
import { inject } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'

const failure = new Error('failure')

describe('inject', () => {
  it('fills parameters, keys and options on each call, in the order written', () => {
    let count = 0
    const fn = inject({
      a: () => ++count,
      b: (call) => call.named.a + call.named.id,
      c: () => ++count,
    })
    const injected = fn((id, a, { b, ...rest }) => [a, b, rest])
    expect([injected(10), injected(10)]).to.eql([
      [1, 11, { c: 2 }],
      [3, 13, { c: 4 }],
    ])
    expect(layersOf(injected).map(({ name, params }) => [name, ...params].join())).to.eql([
      'inject,a',
      'inject,b',
      'inject,c',
    ])
  })

  it('shows a provider what an earlier one has put into the options, cold and hot', () => {
    const fn = inject({ a: () => 1, b: (call) => call.named.a })((options) => options)
    for (let count = 0; count < 1100; count++) expect(fn()).to.eql({ a: 1, b: 1 })
  })

  it('skips a provider where the caller passed anything but undefined', () => {
    const spy = sinon.spy()
    const fn = inject({
      a: spy,
      *b() {
        yield spy()
      },
      c: () => 'provided',
    })((a, { b, c }) => [a, b, c])
    expect(fn(null, Object.freeze({ b: 0, c: undefined }))).to.eql([null, 0, 'provided'])
    expect(spy.called).to.equal(false)
  })

  it('waits for promises, and is otherwise sync and leaves the result alone', async () => {
    const providers = {
      a: async () => 1,
      *b() {
        yield Promise.resolve(2)
      },
      async *c() {
        yield 3
      },
    }
    expect(await inject(providers)((a, b, c) => [a, b, c])()).to.eql([1, 2, 3])
    const query = { then() {} }
    expect(inject({ a: () => 1 })((a) => query)()).to.equal(query)
  })

  it('rejects what is not a provider, and a name with no place', () => {
    expectMisuse(() => inject({ db: {} }), 'BAD_PARAMS', '"db"', 'db: () => value')
    expectMisuse(() => inject(() => {}), 'BAD_PARAMS', 'plain object')
    expectMisuse(
      () => inject({ db() {} })(function save(id) {}),
      'NO_PLACE',
      'inject on save',
      '"db"',
    )
  })
})

for (const mode of ['sync', 'async']) {
  describe(`a ${mode} generator provider`, () => {
    let log
    beforeEach(() => (log = []))

    const generator = (steps) =>
      mode === 'sync'
        ? steps
        : async function* () {
            yield* steps()
          }
    const outcome = (fn) => (mode === 'sync' ? thrownBy(fn) : rejectionOf(fn()))
    const resource = (name) =>
      generator(function* () {
        try {
          yield name
          log.push(`commit ${name}`)
        } catch (error) {
          log.push(`${name} caught ${error.message}`)
        }
      })

    it('is resumed after the call has settled, last one first', async () => {
      const fn = inject({ a: resource('a'), b: resource('b') })(async (a, b) =>
        log.push(await Promise.resolve(a + b)),
      )
      expect(await fn()).to.equal(1)
      expect(log).to.eql(['ab', 'commit b', 'commit a'])
    })

    it('gets the failure of the call, which reaches the caller although it is caught', async () => {
      expect(
        await outcome(inject({ a: resource('a'), b: resource('b') })((a, b) => raise(failure))),
      ).to.equal(failure)
      expect(log).to.eql(['b caught failure', 'a caught failure'])
    })

    it("gets the failure of a later provider, and of a later one's teardown", async () => {
      const failsLate = generator(function* () {
        yield
        raise(failure)
      })
      for (const b of [() => raise(failure), failsLate]) {
        expect(await outcome(inject({ a: resource('a'), b })((a, b) => {}))).to.equal(failure)
      }
      expect(log).to.eql(['a caught failure', 'a caught failure'])
    })

    it('must yield once, and is closed if it yields again', async () => {
      const twice = generator(function* () {
        try {
          yield 1
        } catch {
          // Goes on to the second yield.
        }
        try {
          yield 2
        } finally {
          log.push('closed')
        }
      })
      expect(
        (await outcome(inject({ a: generator(function* () {}) })((a) => {}))).message,
      ).to.include('"a" did not yield')
      expect((await outcome(inject({ a: twice })((a) => {}))).message).to.include(
        '"a" yielded again',
      )
      expect(await outcome(inject({ a: twice })((a) => raise(failure)))).to.equal(failure)
      expect(log).to.eql(['closed', 'closed'])
    })
  })
}
