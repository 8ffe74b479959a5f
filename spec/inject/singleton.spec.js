import { expect } from 'chai'
import { inject, provider, scoped } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'

const APP = { lifetime: 'app' }
const tick = () => new Promise((resolve) => setImmediate(resolve))
const getter = (value) => inject({ value })((options) => options.value)

describe('a singleton', () => {
  let log
  beforeEach(() => {
    log = []
  })
  afterEach(() => sinon.restore())

  function resource(name, needs = {}) {
    let count = 0
    async function* make() {
      const own = `${name}${++count}`
      await tick()
      log.push(`open ${own}`)
      yield own
      await tick()
      log.push(`close ${own}`)
    }
    return provider(needs, make, APP)
  }

  it('is built on first use, once for calls that overlap, and outlives them', async () => {
    const get = getter(resource('pool'))
    expect(log).to.eql([])
    expect([...(await Promise.all([get(), get()])), await get()]).to.eql(Array(3).fill('pool1'))
    expect(log).to.eql(['open pool1'])
  })

  it('lets a sync function return the same type of result on each call', async () => {
    const pool = provider(() => Promise.resolve('pool'), APP)
    const waiting = getter(provider({ repo: provider({ pool }, () => 1, APP) }, () => 1))
    const sync = getter(provider(() => 1, APP))
    for (let call = 0; call < 3; call++) {
      expect(sync()).to.equal(1)
      expect(await waiting().then(String)).to.equal('1')
    }
  })

  it('keeps no failure, and nor does one that depends on it', async () => {
    const failure = new Error('down')
    const connect = sinon.stub().resolves('pool')
    connect.onCall(0).throws(failure).onCall(1).rejects(failure)
    const get = getter(provider({ pool: provider(connect, APP) }, ({ pool }) => pool, APP))
    expect(thrownBy(get)).to.equal(failure)
    expect(await Promise.all([get(), get()].map(rejectionOf))).to.eql([failure, failure])
    expect([await get(), await get(), connect.callCount]).to.eql(['pool', 'pool', 3])
  })

  it('is closed once, after its dependents, and is then built again', async () => {
    const config = resource('config')
    const pool = resource('pool', { config })
    const get = getter(resource('repo', { pool }))
    await get()
    await Promise.all([pool.close(), pool.close()])
    await pool.close()
    expect(log.splice(0).slice(3)).to.eql(['close repo1', 'close pool1'])
    expect(await get()).to.equal('repo2')
    await Promise.all([pool.close(), config.close()])
    expect(log.join()).to.equal('open pool2,open repo2,close repo2,close pool2,close config1')
  })

  it('is closed even while it is being built, and is not built just to be closed', async () => {
    const pool = resource('pool')
    await pool.close()
    await Promise.all([getter(pool)(), pool.close()])
    expect(log).to.eql(['open pool1', 'close pool1'])
  })

  it('stays inside its scoped API until it is closed', async () => {
    const pool = provider(
      scoped(async (use) => log.push((await use('pool')) ?? 'left')),
      APP,
    )
    expect([await getter(pool)(), log]).to.eql(['pool', []])
    await pool.close()
    expect(log).to.eql(['left'])
  })

  it('is built again once its scoped API has failed, which is logged', async () => {
    const logged = sinon.stub(console, 'error')
    const failure = new Error('connection lost')
    const deaths = []
    const living = (use) => new Promise((_, reject) => use(deaths.push(reject)))
    const get = getter(provider(scoped(living), APP))
    expect(await get()).to.equal(1)
    deaths[0](failure)
    await tick()
    expect([await get(), logged.args[0][1]]).to.eql([2, failure])
  })

  it('closes all though some fail to, and keeps each failure', async () => {
    const failing = (name, needs) =>
      provider(
        needs,
        function* () {
          yield name
          raise(new Error(name))
        },
        APP,
      )
    const pool = failing('pool', {})
    await getter(failing('repo', { pool }))()
    const error = await rejectionOf(pool.close())
    expect([error.message, error.suppressed.message]).to.eql(['pool', 'repo'])
    await pool.close()
  })

  it('cannot answer the call that happens to use it first', () => {
    const get = getter(provider((call) => call.answer('denied'), APP))
    expectMisuse(get, 'BAD_HOOK', '"value"', 'cannot answer')
  })

  it('rejects a call from inside its own factory, which would wait forever', async () => {
    let migrate
    const viaRepo = (db) => provider({ db }, () => 'repo', APP)
    const viaCall = (db) => provider(async () => (await tick(), getter(db)()), APP)
    for (const via of [(db) => db, viaRepo, viaCall]) {
      for (const before of [() => migrate(), () => tick().then(() => migrate())]) {
        const db = provider(async () => (await before(), 'db'), APP)
        migrate = getter(via(db))
        const error = await rejectionOf(getter(db)())
        expectMisuse(() => raise(error), 'BAD_HOOK', '"value"', 'as an argument')
      }
    }
  })

  it('is there for a job that its provider has left running', async () => {
    let job
    const db = provider(async () => ((job = tick().then(() => getter(db)())), 'db'), APP)
    expect([await getter(db)(), await job]).to.eql(['db', 'db'])
  })

  it('shares nothing of the call in which it is built', () => {
    let count = 0
    const id = provider(() => ++count, { lifetime: 'outermost' })
    const cache = provider(() => getter(id)(), APP)
    expect(inject({ id, cache })((options) => options)()).to.eql({ id: 1, cache: 2 })
  })
})
