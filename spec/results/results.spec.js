import { type } from 'arktype'
import { expect } from 'chai'
import { mapEach, mapResult, ResultError, returns, toOutcome } from 'predecorate/results'
import sinon from 'sinon'
import * as v from 'valibot'
import { z } from 'zod'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'

const double = (n) => n * 2
const failure = new Error('failure')

describe('mapResult', () => {
  it('returns f of the settled result, and passes f nothing else', async () => {
    expect(mapResult((...args) => args)(() => 1)()).to.eql([1])
    expect(await mapResult(double)(async () => 2)()).to.equal(4)
    expectMisuse(() => mapResult('name'), 'BAD_PARAMS', 'mapResult', 'a function')
  })
})

describe('mapEach', () => {
  it('maps an array at once', async () => {
    expect(await mapEach(parseInt)(async () => ['1', '2', '3'])()).to.eql([1, 2, 3])
  })

  it('rejects a result that is not iterable', () => {
    expectMisuse(
      mapEach(double)(() => null),
      'BAD_RESULT',
      'use mapResult',
      'not null',
    )
  })

  for (const key of [Symbol.iterator, Symbol.asyncIterator]) {
    describe(`on a source with ${key.description}`, () => {
      function open(f = double) {
        let count = 0
        const source = {
          [key]: () => source,
          next: sinon.spy(() => ({ value: ++count, done: count > 3 })),
          return: sinon.spy(() => ({})),
        }
        return [source, mapEach(f)(() => source)()]
      }

      it('maps lazily, to the end', async () => {
        const [source, mapped] = open()
        expect(source.next.called).to.equal(false)
        const items = []
        for await (const item of mapped) items.push([item, source.next.callCount])
        expect(items).to.eql([
          [2, 1],
          [4, 2],
          [6, 3],
        ])
      })

      it('closes the source once on an early exit, even before the first item', async () => {
        for (const taken of [0, 1]) {
          const [source, mapped] = open()
          if (taken) await mapped.next()
          await mapped.return()
          await mapped.return()
          expect(source.return.callCount).to.equal(1)
        }
      })

      it('closes the source when f throws', async () => {
        const [source, mapped] = open(() => raise(failure))
        expect(await rejectionOf((async () => mapped.next())())).to.equal(failure)
        expect(source.return.callCount).to.equal(1)
      })
    })
  }
})

describe('returns', () => {
  const schemas = {
    zod: z.object({ id: z.string().transform(Number) }),
    valibot: v.object({ id: v.pipe(v.string(), v.transform(Number)) }),
    ArkType: type({ id: 'string.numeric.parse' }),
  }
  for (const [name, schema] of Object.entries(schemas)) {
    it(`returns the output of a schema of ${name}, or throws its issues`, () => {
      const load = returns(schema)(function load(id) {
        return { id }
      })
      expect(load('7')).to.eql({ id: 7 })
      const error = thrownBy(() => load(null))
      expect(error).to.be.instanceOf(ResultError).and.have.property('issues').with.length(1)
      expect(error.message).to.match(/^returns on load: id: .*string/)
    })
  }

  it('waits for an async schema', async () => {
    const checked = returns(z.number().refine(async (n) => n > 0))((n) => n)
    expect(await checked(1)).to.equal(1)
    expect(await rejectionOf(checked(0))).to.be.instanceOf(ResultError)
  })

  it('rejects a value that is not a schema', () => {
    expectMisuse(() => returns(Number), 'BAD_PARAMS', 'Standard Schema')
  })
})

describe('toOutcome', () => {
  it('turns a value or an error into an outcome, sync or async', async () => {
    expect(toOutcome(double)(1)).to.eql({ ok: true, value: 2 })
    expect(toOutcome(raise)(failure)).to.eql({ ok: false, error: failure })
    expect(await toOutcome(async () => raise(undefined))()).to.eql({ ok: false, error: undefined })
  })
})
