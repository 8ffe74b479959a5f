// Providers: a diamond of four and a joined call against the same by hand, and graphs that grow.

import { AsyncLocalStorage } from 'node:async_hooks'
import { inject, override, provider, scoped, transaction } from 'predecorate/inject'
import { functionsOf, loops } from './work.js'

const tableOf = (size, make) => new Map(Array.from({ length: size }, (_, id) => [id, make(id)]))
const sessions = tableOf(1024, (id) => ({ account: id % 100, country: id % 7 }))
const accounts = tableOf(100, (id) => ({ discount: id % 30 }))
const countries = tableOf(7, (id) => ({ tax: 10 + id }))

// The four steps, which both sides share. The middle two need the first, and the last needs both.
function sessionFor(id) {
  const session = sessions.get(id)
  if (!session) throw new Error('There is no such session')
  return session
}
const accountOf = (session) => accounts.get(session.account)
const countryOf = (session) => countries.get(session.country)
const rateFor = (account, country) => 100 - account.discount + country.tax

const session = provider((call) => sessionFor(call.args[0]))
const account = provider({ session }, ({ session }) => accountOf(session))
const country = provider({ session }, ({ session }) => countryOf(session))
const rate = provider({ account, country }, ({ account, country }) => rateFor(account, country))

const byHand = (fn) => (id, n, given) => {
  const session = sessionFor(id)
  return fn(id, n, { ...given, b: rateFor(accountOf(session), countryOf(session)) })
}

const loopUnder = (decorate) =>
  loops.all(functionsOf(false, 'a, n, { b }').map((fn) => decorate(fn)))
const diamond = () => loopUnder(inject({ b: rate }))

/** A driver that does nothing, so that only the sharing of its transaction is measured. */
const driver = { transaction: async (use) => use(3) }

/** Makes all its calls inside one transaction, which each of them joins. */
function joinedLoop(transactional) {
  const loop = loops.awaited(functionsOf(true, 'a, n, { b }').map((fn) => transactional(fn)))
  return transactional(async (calls, n, { b }) => loop(calls))
}

function transactionalByHand() {
  const storage = new AsyncLocalStorage()
  return (fn) => async (a, n, given) => {
    const b = storage.getStore()
    if (b !== undefined) return await fn(a, n, { ...given, b })
    return await driver.transaction((own) => storage.run(own, fn, a, n, { ...given, b: own }))
  }
}

function transactional() {
  const db = provider(() => driver, { lifetime: 'app' })
  const begin = () => scoped((use) => driver.transaction(use))
  return inject({ b: transaction({ db }, begin, { savepoint: begin }) })
}

export const providerCases = {
  'a call that joins a transaction': {
    calls: 1e5,
    contenders: {
      ours: () => joinedLoop(transactional()),
      'hand-written': () => joinedLoop(transactionalByHand()),
    },
    targets: { 'hand-written': 2 },
  },
  'a diamond of four providers': {
    calls: 1e5,
    contenders: { ours: diamond, 'hand-written': () => loopUnder(byHand) },
    targets: { 'hand-written': 2 },
  },
  'the diamond beside an unused override': {
    calls: 1e5,
    contenders: {
      /** One override is of another provider, and one has been undone. */
      ours() {
        const other = provider(() => 'real')
        override(other, () => 'fake')
        void override(session, () => sessionFor(0))()
        return diamond()
      },
      'no override': diamond,
    },
    targets: { 'no override': 1.1 },
  },
}

/** Each pair of providers needs both of the pair before, so the paths double with each. */
function underLadder(size) {
  let [left, right] = [provider(() => 0), provider(() => 0)]
  for (let count = 2; count < size; count += 2) {
    const rung = () => provider({ left, right }, ({ left, right }) => Math.max(left, right) + 1)
    ;[left, right] = [rung(), rung()]
  }
  return inject({ left, right })(({ left, right }) => left + right)
}

export const providerGrowth = {
  'providers in a graph to plan': [20, (size) => () => underLadder(size)],
  'providers in a graph to run': [20, underLadder],
}
