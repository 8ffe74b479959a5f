// Made providers: a diamond of four against the same wiring by hand, and graphs that grow.

import { inject, override, provider } from 'predecorate/inject'
import { functionsOf, loops } from './work.js'

const tableOf = (size, make) => new Map(Array.from({ length: size }, (_, id) => [id, make(id)]))
const sessions = tableOf(1024, (id) => ({ account: id % 100, country: id % 7 }))
const accounts = tableOf(100, (id) => ({ discount: id % 30 }))
const countries = tableOf(7, (id) => ({ tax: 10 + id }))

// The four steps, which both sides share. The middle two need the first, and the last needs both.
function sessionFor(id) {
  const session = sessions.get(id)
  if (!session) throw new Error('Sign in first')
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

export const providerCases = {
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
