import { expect } from 'chai'
import { once } from 'node:events'
import { createReadStream, ReadStream } from 'node:fs'
import { PassThrough, Readable, Writable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setImmediate as tick, setTimeout as sleep } from 'node:timers/promises'
import { types } from 'node:util'
import PCancelable from 'p-cancelable'
import { mapEach, returns, whenDone } from 'predecorate/results'
import sinon from 'sinon'
import { z } from 'zod'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'
import { listen } from '../support/server.js'

const failure = new Error('failure')
const bytes = (chunk) => new TextEncoder().encode(chunk)

/** Each creates a source of the items that `next` returns, until that returns `undefined`. */
const sources = {
  'an async generator': async function* (next) {
    for (let item; (item = next());) yield item
  },
  'an async iterator': (next) => ({
    [Symbol.asyncIterator]() {
      return this
    },
    async next() {
      const value = next()
      return { value, done: !value }
    },
  }),
  'a web stream': (next) => webStream(next),
  'a byte stream': (next) => webStream(next, 'bytes'),
  'a Response': (next) => new Response(webStream(next)),
  'a Node stream': (next) =>
    new Readable({
      highWaterMark: 0,
      read() {
        try {
          this.push(next() ?? null)
        } catch (error) {
          this.destroy(error)
        }
      },
    }),
}

function webStream(next, type) {
  const pull = (controller) => {
    const item = next()
    return item ? controller.enqueue(bytes(item)) : controller.close()
  }
  return new ReadableStream({ type, pull }, { highWaterMark: 0 })
}

const giving = (...items) =>
  sinon.spy(() => (items[0] === failure ? raise(failure) : items.shift()))
const itemsOf = (result) => result.body ?? result
const cancel = (result) =>
  itemsOf(result).cancel?.() ?? result.return?.() ?? once(result.destroy(), 'close')

for (const [kind, sourceOf] of Object.entries(sources)) {
  describe(`whenDone on ${kind}`, () => {
    let done
    beforeEach(() => (done = sinon.spy()))

    it('returns the same kind and items, reads nothing ahead, and finishes after the last', async () => {
      const next = giving('a', 'b')
      const source = sourceOf(next)
      const result = whenDone(source, done)
      await tick()
      expect(Object.prototype.toString.call(result)).to.equal(
        Object.prototype.toString.call(source),
      )
      expect([next.callCount, done.callCount]).to.eql([0, 0])
      expect(await text(itemsOf(result))).to.equal('ab')
      await tick()
      expect(done.args).to.eql([[{ how: 'finished' }]])
    })

    it('fails with the error, which the reader gets too', async () => {
      const result = whenDone(sourceOf(giving('a', failure)), done)
      expect(await rejectionOf(text(itemsOf(result)))).to.equal(failure)
      expect(done.args).to.eql([[{ how: 'failed', error: failure }]])
    })

    it('is cancelled by a reader that stops early', async () => {
      const next = sinon.spy(() => 'a')
      for await (const _ of itemsOf(whenDone(sourceOf(next), done))) break
      await tick()
      expect(done.args).to.eql([[{ how: 'cancelled' }]])
      expect(next.callCount).to.be.at.most(2)
    })

    it('is cancelled before the first item', async () => {
      await cancel(whenDone(sourceOf(giving('a')), done))
      expect(done.args).to.eql([[{ how: 'cancelled' }]])
    })

    it('shows the end only after an async done, and shows its failure', async () => {
      await text(itemsOf(whenDone(sourceOf(giving('a')), () => sleep(5).then(done))))
      expect(done.callCount).to.equal(1)
      const own = new Error('own')
      for (const fails of [() => raise(own), () => sleep(2).then(() => raise(own))]) {
        for (const items of [['a'], ['a', failure]]) {
          const result = whenDone(sourceOf(giving(...items)), fails)
          expect(await rejectionOf(text(itemsOf(result)))).to.equal(own)
        }
      }
    })

    it('follows a promise of it', async () => {
      const result = await whenDone(Promise.resolve(sourceOf(giving('a'))), done)
      expect(done.called).to.equal(false)
      await text(itemsOf(result))
      expect(done.callCount).to.equal(1)
    })
  })
}

describe('whenDone', () => {
  let done
  beforeEach(() => (done = sinon.spy()))
  afterEach(() => sinon.restore())
  const hows = () => done.args.map(([{ how }]) => how)

  it('is done at once with any other value', () => {
    const values = [undefined, 5, 'text', [1], new Set(), { next() {} }, new Response(null)]
    for (const value of values) expect(whenDone(value, done)).to.equal(value)
    expect(hows()).to.eql(values.map(() => 'finished'))
    expectMisuse(() => whenDone(1), 'BAD_PARAMS', 'done must be a function')
  })

  it('waits for a promise and then for done, and keeps its members', async () => {
    expect(await whenDone(Promise.resolve(1), () => sleep(2).then(done))).to.equal(1)
    expect(done.callCount).to.equal(1)
    const download = whenDone(new PCancelable(() => {}), done)
    download.cancel()
    const error = await rejectionOf(download)
    expect(done.args[1]).to.eql([{ how: 'failed', error }])
  })

  it('passes next, throw and return on to a sync generator, which stays a real one', () => {
    function* echo() {
      try {
        yield yield 'first'
      } catch (error) {
        yield error
      } finally {
        yield 'closing'
      }
    }
    const result = whenDone(echo(), done)
    expect(types.isGeneratorObject(result)).to.equal(true)
    const steps = [
      result.next(),
      result.next('sent'),
      result.throw('thrown'),
      result.return('last'),
    ]
    expect(steps.map(({ value }) => value)).to.eql(['first', 'sent', 'thrown', 'closing'])
    expect(done.called).to.equal(false)
    expect([result.next(), result.next()].map(({ value }) => value)).to.eql(['last', undefined])
    expect(thrownBy(() => whenDone(echo(), done).throw(failure))).to.equal(failure)
    expect(hows()).to.eql(['cancelled', 'failed'])
  })

  it("keeps a cursor's other members, and serves an iterator that has only next", () => {
    class Cursor {
      #left = 2
      next = () => ({ value: this.#left, done: this.#left-- === 0 })
      left() {
        return this.#left
      }
      [Symbol.iterator]() {
        return this
      }
    }
    const cursor = whenDone(new Cursor(), done)
    expect([cursor instanceof Cursor, cursor.left(), [...cursor]]).to.eql([true, 2, [2, 1]])
    expect(whenDone([1].values(), done).return(5)).to.eql({ done: true, value: 5 })
    expect(thrownBy(() => whenDone([1].values(), done).throw(failure))).to.equal(failure)
    whenDone(Object.assign([1].values(), { return: () => ({}) }), done).return()
    expect(hows()).to.eql(['finished', 'cancelled', 'failed', 'cancelled'])
  })

  it('logs the failure of an async done that no reader can wait for', async () => {
    const logged = sinon.stub(console, 'error')
    expect([...whenDone([1].values(), async () => raise(failure))]).to.eql([1])
    await tick()
    expect(logged.args.map((args) => args.at(-1))).to.eql([failure])
  })

  it('lets a reader of bytes bring its own buffer', async () => {
    const reader = whenDone(webStream(giving('ab'), 'bytes'), done).getReader({ mode: 'byob' })
    expect([...(await reader.read(new Uint8Array(8))).value]).to.eql([97, 98])
    expect((await reader.read(new Uint8Array(8))).done).to.equal(true)
    expect(hows()).to.eql(['finished'])
  })

  it('sees a web stream fail while nobody reads, and rejects one that is locked', async () => {
    whenDone(new ReadableStream({ start: (controller) => controller.error(failure) }), done)
    await tick()
    expect(hows()).to.eql(['failed'])
    const locked = new ReadableStream()
    locked.getReader()
    expectMisuse(() => whenDone(locked, done), 'BAD_RESULT', 'locked')
  })

  it('keeps all that a fetched Response shows', async () => {
    const server = await listen((request, response) =>
      response.writeHead(201, { a: 'b' }).end('hi'),
    )
    try {
      const response = await whenDone(fetch(`${server.origin}/path`), done)
      expect(response).to.include({ status: 201, url: `${server.origin}/path`, type: 'basic' })
      expect([response.headers.get('a'), await response.text(), hows()]).to.eql([
        'b',
        'hi',
        ['finished'],
      ])
    } finally {
      await server.close()
    }
  })

  it('returns the same Node stream, and follows a writable one and one that is over', async () => {
    const file = whenDone(createReadStream(new URL(import.meta.url)), done)
    expect(file).to.be.instanceOf(ReadStream)
    await pipeline(file, whenDone(new Writable({ write: (chunk, encoding, next) => next() }), done))
    whenDone(file, done)
    whenDone(new PassThrough().destroy(), done)
    whenDone(new PassThrough().on('error', () => {}).destroy(failure), done)
    expect(hows()).to.eql(['finished', 'finished', 'finished', 'cancelled', 'failed'])
  })
})

describe('mapEach over a generator', () => {
  function* echo() {
    try {
      return yield yield 1
    } catch (error) {
      return yield error
    }
  }
  const targets = {
    sync: echo,
    async: async function* () {
      return yield* echo()
    },
  }
  for (const [kind, target] of Object.entries(targets)) {
    it(`passes on what is sent, thrown and returned: ${kind}`, async () => {
      const doubled = mapEach((n) => n * 2)(target)
      const [a, b] = [doubled(), doubled()]
      const steps = [a.next(), a.next(5), a.next('last'), b.next(), b.throw(7), b.return('stop')]
      expect((await Promise.all(steps)).map(({ value }) => value)).to.eql([
        2,
        10,
        'last',
        2,
        14,
        'stop',
      ])
    })
  }
})

describe('returns', () => {
  it("leaves no rejection of zod's async check unhandled", async () => {
    const schema = z.string().refine(async () => raise(failure))
    expect(await rejectionOf(returns(schema)(async () => '')())).to.equal(failure)
    await tick()
  })
})
