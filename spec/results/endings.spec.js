import { expect } from 'chai'
import { EventEmitter, on, once } from 'node:events'
import { get } from 'node:http'
import { addAbortSignal, PassThrough, Readable, Writable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setImmediate as tick } from 'node:timers/promises'
import { inject, scoped } from 'predecorate/inject'
import { mapEach, whenDone } from 'predecorate/results'
import sinon from 'sinon'
import { raise, rejectionOf, thrownBy } from '../support/errors.js'
import { listen } from '../support/server.js'

const failure = new Error('failure')
let done
const hows = () => done.args.map(([{ how }]) => how)

describe('a reader that stops while a next() is pending', () => {
  let bus
  beforeEach(() => {
    bus = new EventEmitter()
    done = sinon.spy()
  })

  it('commits nothing under untilDone', async () => {
    const log = []
    function* generator() {
      try {
        yield
        log.push('commit')
      } finally {
        log.push('over')
      }
    }
    const scope = scoped((use) =>
      use()
        .then(() => log.push('commit'))
        .finally(() => log.push('over')),
    )
    for (const tx of [generator, scope]) {
      const events = await inject({ tx }, { untilDone: true })(({ tx }) => on(bus, 'x'))()
      await Promise.all([events.next(), events.return()])
    }
    expect([log, bus.listenerCount('x')]).to.eql([['over', 'over'], 0])
  })

  it('has failed it by throw, even where the iterator has no throw', async () => {
    for (const source of [on(bus, 'x'), Object.assign(on(bus, 'x'), { throw: undefined })]) {
      const events = whenDone(source, done)
      const [, thrown] = await Promise.allSettled([events.next(), events.throw(failure)])
      expect(thrown.reason).to.equal(failure)
    }
    expect(done.args.flat()).to.eql([1, 2].map(() => ({ how: 'failed', error: failure })))
  })

  it('returns at once under mapEach, and takes the listener away', async () => {
    const first = mapEach(([value]) => value)
    const same = mapEach((value) => value)
    const listening = () => on(bus, 'x')
    const followed = () => whenDone(first(listening)(), done)
    for (const fn of [first(listening), same(first(listening)), same(followed)]) {
      const events = fn()
      bus.emit('x', 1)
      expect((await events.next()).value).to.equal(1)
      const pending = [events.next(), events.next()]
      await tick()
      expect(await events.return('last')).to.include({ done: true })
      expect((await Promise.all(pending)).map((step) => step.done)).to.eql([true, true])
      expect(bus.listenerCount('x')).to.equal(0)
    }
    expect(hows()).to.eql(['cancelled'])
  })
})

describe('a followed Node stream', () => {
  beforeEach(() => (done = sinon.spy()))
  afterEach(() => sinon.restore())
  const sink = () => new Writable({ write: (chunk, encoding, next) => next() })
  const readers = { loop: text, pipeline: (stream) => pipeline(stream, sink()) }

  for (const [reader, read] of Object.entries(readers)) {
    it(`has failed if its source dies or times out: ${reader}`, async () => {
      const [source, piped] = [new PassThrough(), new PassThrough()]
      pipeline(source, piped).catch(() => {})
      setImmediate(() => source.destroy())
      const cut = await rejectionOf(read(whenDone(piped, done)))

      const timer = new AbortController()
      setImmediate(() => timer.abort())
      const late = await rejectionOf(
        read(whenDone(addAbortSignal(timer.signal, new PassThrough()), done)),
      )
      expect([cut.code, late.code]).to.eql(['ERR_STREAM_PREMATURE_CLOSE', 'ABORT_ERR'])
      expect(done.args.flat()).to.eql([cut, late].map((error) => ({ how: 'failed', error })))
    })
  }

  it('has failed if its server hangs up, though nobody listens for errors', async () => {
    let hangUp
    const server = await listen((request, response) => {
      response.write('a')
      hangUp = () => response.destroy()
    })
    try {
      const [message] = await once(get(server.origin), 'response')
      whenDone(message, done).resume()
      hangUp()
      await new Promise((resolve) => message.on('close', resolve))
      expect(hows()).to.eql(['failed'])
      expect(done.args[0][0].error.code).to.equal('ECONNRESET')
    } finally {
      await server.close()
    }
  })

  it('is cancelled if the destination of its pipeline closes', async () => {
    const destination = sink()
    setImmediate(() => destination.destroy())
    await rejectionOf(pipeline(whenDone(new PassThrough(), done), destination))
    await tick()
    expect(hows()).to.eql(['cancelled'])
  })

  it('logs a failing teardown that no reader hears of', async () => {
    const logged = sinon.stub(console, 'error')
    const closing = (stream) => new Promise((resolve) => stream.on('close', resolve))
    for (const fails of [async () => raise(failure), () => raise(failure)]) {
      await closing(whenDone(new PassThrough(), fails).destroy())
      await closing(
        whenDone(new PassThrough(), fails)
          .on('error', () => {})
          .destroy(),
      )
      await closing(
        whenDone(Readable.from(['a']), fails)
          .on('end', done)
          .resume(),
      )
    }
    expect(logged.args.map((args) => args.at(-1))).to.eql(Array(6).fill(failure))
    expect(done.called).to.equal(false)
  })
})

/** Like MongoDB's: `next()` returns a row or `null`, and a loop gets a generator. */
class Cursor {
  #rows
  constructor(...rows) {
    this.#rows = rows
  }
  async next() {
    return this.#rows[0] === failure ? raise(failure) : (this.#rows.shift() ?? null)
  }
  async hasNext() {
    return this.#rows.length > 0
  }
  async toArray() {
    return this.#rows.splice(0)
  }
  async close() {}
  limit(count) {
    this.#rows.splice(count)
    return this
  }
  bufferedCount() {
    return this.#rows.length
  }
  stream() {
    return Readable.from(this)
  }
  async *[Symbol.asyncIterator]() {
    while (await this.hasNext()) yield this.next()
  }
}

describe('a followed cursor whose next() returns a row', () => {
  beforeEach(() => (done = sinon.spy()))
  const rows = [{ id: 1, done: true }, { id: 2 }]
  const collect = async (items, list = []) => {
    for await (const item of items) list.push(item)
    return list
  }
  const ways = {
    loop: collect,
    toArray: (cursor) => cursor.toArray(),
    stream: (cursor) => collect(cursor.stream()),
    chained: (cursor) => cursor.limit(2).toArray(),
    async next(cursor, list = []) {
      for (let row; (row = await cursor.next());) list.push(row)
      return list
    },
    async hasNext(cursor, list = []) {
      while (await cursor.hasNext()) list.push(await cursor.next())
      return list
    },
  }
  for (const [way, read] of Object.entries(ways)) {
    it(`returns its rows, and has then finished: ${way}`, async () => {
      expect(await read(whenDone(new Cursor(...rows), done))).to.eql(rows)
      expect(hows()).to.eql(['finished'])
    })
  }

  it('is open until it is closed, left or fails', async () => {
    const cursor = whenDone(new Cursor(...rows), done)
    expect([await cursor.next(), cursor.bufferedCount(), hows()]).to.eql([rows[0], 1, []])
    await cursor.close()
    for await (const _ of whenDone(new Cursor(...rows), done)) break
    expect(await rejectionOf(whenDone(new Cursor(failure), done).next())).to.equal(failure)
    expect(hows()).to.eql(['cancelled', 'cancelled', 'failed'])
  })

  it('is followed where it is sync too', () => {
    const cursorOf = (next) => whenDone({ next, [Symbol.iterator]: () => [].values() }, done)
    expect(cursorOf(() => ({ done: true })).next()).to.eql({ done: true })
    expect(thrownBy(cursorOf(() => raise(failure)).next)).to.equal(failure)
    expect(hows()).to.eql(['finished', 'failed'])
  })
})
