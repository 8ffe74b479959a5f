import { PGlite } from '@electric-sql/pglite'
import { expect } from 'chai'
import { inject, provider, scoped } from 'predecorate/inject'
import { rejectionOf } from '../support/errors.js'
import { inNewProcess } from '../support/process.js'

const OUTERMOST = { lifetime: 'outermost' }
const tick = () => new Promise((resolve) => setImmediate(resolve))

describe('a transaction of PGlite with the lifetime outermost', () => {
  const db = provider(
    async function* () {
      const made = await PGlite.create()
      await made.exec('create table lines (item text)')
      yield made
      await made.close()
    },
    { lifetime: 'app' },
  )
  const tx = provider({ db }, ({ db }) => scoped((use) => db.transaction(use)), OUTERMOST)

  const addLine = inject({ tx })(async (item, { tx }) => {
    if (item === 'mate') throw new Error('sold out')
    await tx.query('insert into lines values ($1)', [item])
  })
  const order = inject({ tx })(async (items, { tx }) => {
    for (const item of items) await addLine(item)
  })
  const takeLines = inject({ db })(async ({ db }) =>
    (await db.query('delete from lines returning item')).rows.map(({ item }) => item),
  )
  after(db.close)

  it('is joined by nested calls, which are rolled back with the outer one', async () => {
    await order(['assam', 'sencha'])
    expect((await rejectionOf(order(['oolong', 'mate']))).message).to.equal('sold out')
    expect(await takeLines()).to.eql(['assam', 'sencha'])
  })

  it('keeps the writes of a nested call whose failure is caught', async () => {
    await inject({ tx })(({ tx }) => rejectionOf(order(['assam', 'mate'])))()
    expect(await takeLines()).to.eql(['assam'])
  })

  it('is its own for each of several calls that overlap', async () => {
    await Promise.allSettled([
      order(['a', 'mate']),
      order(['b', 'c']),
      addLine('d'),
      order(['mate']),
    ])
    expect(await takeLines()).to.have.members(['b', 'c', 'd'])
  })

  it('is a new one for a call that begins after the commit', async () => {
    let later
    const committed = inject({ tx })(async ({ tx }) => {
      later = tick().then(async () => (await committed, addLine('late')))
    })()
    await committed
    await later
    expect(await takeLines()).to.eql(['late'])
  })

  it('is joined from the steps of a generator, and rolled back if its reader leaves', async () => {
    const adding = inject({ tx })(async function* (items, { tx }) {
      for (const item of items) yield await addLine(item)
    })
    for await (const _ of adding(['a', 'b'])) await tick()
    for await (const _ of adding(['c', 'd'])) break
    expect(await takeLines()).to.eql(['a', 'b'])
  })
})

describe('an outermost value', () => {
  const counting = (needs = {}) => {
    let count = 0
    return provider(needs, () => ++count, OUTERMOST)
  }
  const getter = (value) => inject({ value })((options) => options.value)

  it('is shared by the calls inside, which start none of its dependencies, and stays sync', () => {
    let started = 0
    const id = counting({ need: () => started++ })
    const outer = inject({ id })((options) => [
      options.id,
      getter(id)(),
      getter(provider({ id }, (v) => v.id))(),
    ])
    expect([outer(), outer(), started]).to.eql([[1, 1, 1], [2, 2, 2], 2])
  })

  it('makes an inner sync function return a promise, if it had to be awaited', async () => {
    const id = provider({ need: () => Promise.resolve(1) }, ({ need }) => need, OUTERMOST)
    expect(await inject({ id })((options) => getter(id)().then(String))()).to.equal('1')
  })

  it('is found beside others, through any depth', () => {
    const [a, b] = [counting(), counting()]
    const inner = inject({ b })(({ b: own }) => [own, getter(a)(), getter(b)()])
    expect(inject({ a })(({ a }) => [inner(), inner()])()).to.eql([
      [1, 1, 1],
      [2, 1, 2],
    ])
  })

  it('belongs to the call in which a generator is read', () => {
    const id = counting()
    const ids = inject({ id })(function* ({ id: own }) {
      yield* [own, getter(id)()]
    })
    const unread = ids()
    expect([inject({ id })(({ id }) => [id, ...unread])(), [...ids()]]).to.eql([
      [1, 1, 1],
      [2, 2],
    ])
  })

  it("is never another call's, where a pool runs a callback in that call's context", async () => {
    const waiting = []
    const pooled = scoped((use) => new Promise((resolve) => waiting.push(() => resolve(use(0)))))
    const id = counting()
    const queued = inject({ id, pooled })(async (options) => getter(id)())()
    inject({ id })((options) => waiting.pop()())()
    expect(await queued).to.equal(1)
  })

  it('uses the global AsyncLocalStorage, and else says what is missing', () => {
    const [error, value] = inNewProcess([], async () => {
      const { inject, provider } = await import('predecorate/inject')
      const { AsyncLocalStorage } = await import('node:async_hooks')
      delete process.getBuiltinModule
      const id = provider(() => 7, { lifetime: 'outermost' })
      const get = inject({ id })(async ({ id }) => id)
      const refusal = await get().catch(({ code, message }) => `${code} ${message}`)
      Object.assign(globalThis, { AsyncLocalStorage })
      return [refusal, await get()]
    })
    expect(error).to.match(/^BAD_CONFIG .*"id".*AsyncLocalStorage/)
    expect(value).to.equal(7)
  })
})
