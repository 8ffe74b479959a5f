import { PGlite } from '@electric-sql/pglite'
import { expect } from 'chai'
import { AsyncLocalStorage } from 'node:async_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { inject, scoped } from 'predecorate/inject'
import sinon from 'sinon'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'
import { evaluates } from '../support/property.js'

const failure = new Error('failure')
const under = (provider, fn, config) => inject({ tx: scoped(provider) }, config)(fn)

describe('a scoped provider', () => {
  it("returns the function's own result, once the provider has settled", async () => {
    const log = []
    const provider = async (use, call) => (
      await use(call.args[0]),
      await sleep(2),
      log.push('commit')
    )
    expect([await under(provider, (id, tx) => [tx])(7), log]).to.eql([[7], ['commit']])
  })

  it('keeps a sync function sync, and is skipped for a fake', () => {
    const provider = sinon.spy((use) => void use('real'))
    const fn = under(provider, (tx) => tx)
    expect([fn(), fn('fake'), provider.callCount]).to.eql(['real', 'fake', 1])
  })

  it('cannot swallow a failure of the call, and shows its own', async () => {
    const swallowing = (use) => void thrownBy(() => use(1))
    expect(thrownBy(under(swallowing, (tx) => raise(failure)))).to.equal(failure)
    const providers = [(use) => use(1).catch(() => {}), async (use) => void use(1)]
    for (const provider of providers)
      expect(
        await rejectionOf(under(provider, (tx) => sleep(2).then(() => raise(failure)))()),
      ).to.equal(failure)
    const failingCommit = async (use) => (await use(1), raise(failure))
    expect(await rejectionOf(under(failingCommit, (tx) => tx)())).to.equal(failure)
  })

  it('may call use again, with the arguments as they were', async () => {
    const retrying = (use) => use(1).catch(() => use(2))
    expect(await under(retrying, async ({ tx }) => (tx === 1 ? raise(failure) : tx))()).to.equal(2)
  })

  it('must call use, and cannot run the function after the caller has its result', async () => {
    let late
    const fn = sinon.spy()
    expectMisuse(
      under(
        (use) => void (late = use),
        (tx) => fn(),
      ),
      'BAD_HOOK',
      '"tx" did not call use',
    )
    expect((await rejectionOf(late(1))).message).to.include('too late')
    await rejectionOf(
      under(
        async (use) => raise((late = use)),
        (tx) => fn(),
      )(),
    )
    await rejectionOf(late(1))
    expect(fn.called).to.equal(false)
    expectMisuse(() => scoped({}), 'BAD_PARAMS', 'scoped')
  })

  it('holds a returned stream open under untilDone, and shows the reader a failed commit', async () => {
    const provider = async (use) => (await sleep(1), await use(1), raise(failure))
    const response = await under(provider, async (tx) => new Response('rows'), {
      untilDone: true,
    })()
    expect(await rejectionOf(response.text())).to.equal(failure)
    expect(
      await under(
        async (use) => use(1),
        (tx) => tx,
        { untilDone: true },
      )(),
    ).to.equal(1)
  })
})

describe('AsyncLocalStorage behind a scoped provider', () => {
  const storage = new AsyncLocalStorage()
  const traced = inject({ trace: scoped((use, { named }) => storage.run(named.id, use, named.id)) })

  it('reaches sync and async functions, and all the steps of a generator', async () => {
    expect(traced((id, trace) => [trace, storage.getStore()])('a')).to.eql(['a', 'a'])
    const read = traced(async (id, trace) => (await sleep(id), storage.getStore()))
    expect(await Promise.all([read(3), read(1)])).to.eql([3, 1])

    const steps = traced(async function* (id, trace) {
      for (;;) yield storage.getStore()
    })
    const [a, b] = [steps('a'), steps('b')]
    const seen = []
    for (const generator of [a, b, a, b])
      seen.push((await generator.next()).value, storage.getStore())
    expect(seen).to.eql(['a', undefined, 'b', undefined, 'a', undefined, 'b', undefined])
  })
})

describe('transactions of PGlite', () => {
  let db
  before(async function () {
    if (!evaluates) this.skip()
    this.timeout(120_000)
    db = await PGlite.create()
    await db.exec('create table rows (id int unique deferrable initially deferred)')
  })
  beforeEach(() => db.exec('truncate rows'))
  after(() => db?.close())

  const withTx = inject({ tx: scoped((use) => db.transaction(use)) })
  const insert = (tx, id) => tx.query('insert into rows values ($1)', [id])
  const stored = async () =>
    (await db.query('select id from rows order by id')).rows.map(({ id }) => id)
  const ids = Array.from({ length: 60 }, (_, id) => id)

  it('leave exactly the rows of the overlapping calls that succeeded', async () => {
    const save = withTx(async (id, { tx }) => {
      await insert(tx, id)
      await sleep(id % 2)
      if (id % 3 === 1) throw failure
      // The second row breaks a deferred constraint, so that the commit itself fails.
      if (id % 3 === 2) await insert(tx, id)
      return id
    })
    const outcomes = await Promise.allSettled(ids.map((id) => save(id)))
    expect(outcomes.map(({ value, reason }) => value ?? reason.code ?? reason)).to.eql(
      ids.map((id) => [id, failure, '23505'][id % 3]),
    )
    expect(await stored()).to.eql(ids.filter((id) => id % 3 === 0))
  })

  it('commit only the generators that were read to their end', async () => {
    const saving = withTx(async function* (id, { tx }) {
      yield await insert(tx, id)
      if (id % 4 === 1) throw failure
    })
    const read = async (id) => {
      const generator = saving(id)
      if (id % 4 === 3) return
      for await (const _ of generator) if (id % 4 === 2) break
    }
    const outcomes = await Promise.allSettled(ids.map(read))
    expect(outcomes.map(({ reason }) => reason)).to.eql(
      ids.map((id) => (id % 4 === 1 ? failure : undefined)),
    )
    expect(await stored()).to.eql(ids.filter((id) => id % 4 === 0))
  })
})
