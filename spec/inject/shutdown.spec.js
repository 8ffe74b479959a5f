// Singletons beside each other, and beside the calls that overlap their start and their end.

import { expect } from 'chai'
import { AsyncLocalStorage } from 'node:async_hooks'
import { decoration, pipeline } from 'predecorate'
import { inject, provider, scoped } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'
import { inNewProcess } from '../support/process.js'
import { tick } from './ledger.js'

const APP = { lifetime: 'app' }
const getter = (value) => inject({ value })((options) => options.value)
const failure = new Error('failure')

describe('a singleton', () => {
  let log
  beforeEach(() => (log = []))

  function resource(name, dependencies = {}, { onClose, ...options } = {}) {
    let count = 0
    async function* factory() {
      const own = `${name}${++count}`
      await tick()
      yield own
      await onClose?.()
      log.push(`close ${own}`)
    }
    return provider(dependencies, factory, { ...APP, ...options })
  }
  const slowly = (value) =>
    inject({ value })(async (options) => {
      await tick().then(tick)
      log.push(`use ${options.value} ${await getter(value)()}`)
    })

  it("is still open for a function that a dependent's teardown calls", async () => {
    const pool = resource('pool')
    const cache = resource('cache', { pool })
    const onClose = async () => log.push(await getter(pool)(), await getter(cache)())
    await getter(resource('queue', { pool }, { onClose }))()
    await pool.close()
    expect(log).to.eql(['pool1', 'cache1', 'close queue1', 'close cache1', 'close pool1'])
  })

  it('closes one that has reached it through an injected function, at any depth', async () => {
    const pool = resource('pool')
    const viaCall = provider({ pool }, (values) => values.pool)
    for (const needed of [pool, viaCall]) {
      const get = getter(provider(() => getter(needed)(), APP))
      log.push(await get())
      await pool.close()
      log.push(await get())
      await pool.close()
    }
    expect(log).to.eql([1, 2, 3, 4].flatMap((count) => [`pool${count}`, `close pool${count}`]))
  })

  it('is an error to need from its own teardown, or from a dependent that this starts', async () => {
    for (const via of [(pool) => pool, (pool) => resource('cache', { pool })]) {
      const pool = resource('pool', {}, { onClose: () => getter(via(pool))() })
      await getter(pool)()
      expect(await rejectionOf(pool.close())).to.include({ code: 'BAD_HOOK' })
    }
  })

  it('stays open for the calls that were waiting when it was closed', async () => {
    const pool = resource('pool')
    const repository = resource('repository', { pool })
    await Promise.all([slowly(repository)(), slowly(pool)(), pool.close()])
    expect(log.slice(0, 2)).to.have.members(['use pool1 pool1', 'use repository1 repository1'])
    expect(log.slice(2)).to.eql(['close repository1', 'close pool1'])
  })

  it('with drain, is closed only after the calls that hold it or a dependent', async () => {
    const config = resource('config')
    const pool = resource('pool', { config }, { drain: true })
    const repository = resource('repository', { pool })
    await getter(repository)()
    const failing = inject({ pool })(async (options) => (await tick(), raise(failure)))
    await Promise.all([slowly(repository)(), rejectionOf(failing()), config.close()])
    expect(log).to.eql([
      'use repository1 repository1',
      'close repository1',
      'close pool1',
      'close config1',
    ])
  })

  it('with drain, waits for a generator that is being read, and for none that never began', async () => {
    const pool = resource('pool', {}, { drain: true })
    const rows = inject({ pool })(async function* (options) {
      yield* [1, 2]
    })
    const [started] = [rows(), rows()]
    await started.next()
    const closed = pool.close()
    await tick().then(tick)
    log.push('read on')
    await started.return()
    await closed
    expect(log).to.eql(['read on', 'close pool1'])
  })

  it('without drain, waits for no call', async () => {
    const pool = resource('pool')
    await inject({ pool })(async (options) => (await pool.close(), log.push('end')))()
    expect(log).to.eql(['close pool1', 'end'])
  })

  it('takes drain only as a boolean, and only with its own lifetime', () => {
    expectMisuse(() => provider(Boolean, { drain: true }), 'BAD_PARAMS', "lifetime: 'app'")
    expectMisuse(() => provider(Boolean, { ...APP, drain: 5000 }), 'BAD_PARAMS', 'boolean')
  })

  it('is an error where two call each other, though two calls have started them', async () => {
    const a = provider(async () => (await tick(), getter(b)()), APP)
    const b = provider(async () => (await tick(), getter(a)()), APP)
    const errors = await Promise.all([a, b].map((one) => rejectionOf(getter(one)())))
    expect(errors.map(({ code }) => code)).to.eql(['BAD_HOOK', 'BAD_HOOK'])
  })

  it('starts its dependencies in order, and none after one that fails', async () => {
    const second = sinon.fake.resolves('second')
    const dependencies = {
      first: provider(async () => raise(failure), APP),
      second: provider(second, APP),
    }
    expect(await rejectionOf(getter(provider(dependencies, Boolean, APP))())).to.equal(failure)
    expect(second.called).to.equal(false)
  })

  it('makes a sync provider that depends on it reject on every call', async () => {
    for (const factory of [
      async () => 1,
      () => Promise.resolve(1),
      scoped((use) => tick().then(use)),
    ]) {
      const get = getter(provider({ db: provider(factory, APP) }, () => raise(failure)))
      expect([await rejectionOf(get()), await rejectionOf(get())]).to.eql([failure, failure])
    }
  })

  it('still gives a promise to a hook between two layers that wait for it', async () => {
    const db = provider(async () => 1, APP)
    const chaining = decoration((call) => call.proceed().then(String))
    const fn = pipeline(inject({ a: db }), chaining, inject({ b: db }))(({ a, b }) => a + b)
    expect([await fn(), await fn()]).to.eql(['2', '2'])
  })

  it("runs its timers outside the first caller's AsyncLocalStorage", async () => {
    const storage = new AsyncLocalStorage()
    const seen = provider(() => ({ later: tick().then(() => storage.getStore()) }), APP)
    expect(await storage.run('request', getter(seen)).later).to.equal(undefined)
  })

  it("frees the first caller's arguments, receiver and context", () => {
    const kept = inNewProcess(['--expose-gc'], async () => {
      const { inject, provider, scoped } = await import('predecorate/inject')
      const { AsyncLocalStorage } = await import('node:async_hooks')
      const timer = (call) => setInterval(() => call.name, 1000).unref()
      const factories = [
        timer,
        async function* (call) {
          yield timer(call)
        },
        scoped((use, call) => use(timer(call))),
      ]
      const providers = factories.map((factory) => provider(factory, { lifetime: 'app' }))
      const references = []
      const watched = (object = {}) => (references.push(new WeakRef(object)), object)
      for (const value of providers) {
        const fn = inject({ value })(async (given, options) => {})
        await new AsyncLocalStorage().run(watched(), () => fn.call(watched(), watched()))
      }
      for (let round = 0; round < 3; round++)
        await new Promise(setImmediate).then(() => globalThis.gc())
      return [references.filter((reference) => reference.deref()).length, providers.length]
    })
    expect(kept).to.eql([0, 3])
  })
})
