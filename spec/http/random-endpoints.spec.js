import { expect } from 'chai'
import fc from 'fast-check'
import {
  codecoration,
  decoration,
  errordecoration,
  postdecoration,
  predecoration,
} from 'predecorate'
import { bearer, endpoint, HttpError, Integer } from 'predecorate/http'
import { guard, inject, provider, transaction } from 'predecorate/inject'
import { z } from 'zod'
import { createLedger } from '../inject/ledger.js'
import { raise } from '../support/errors.js'
import { itHolds } from '../support/property.js'

/** Each step calls `run` before anything inside it runs. One with a teardown uses `resource`. */
const STEPS = {
  pre: ({ run }) => predecoration(run),
  asyncPre: ({ run }) => predecoration(async () => run()),
  newObject: ({ run }) => predecoration(() => (run(), [{}])),
  around: ({ run }) => decoration(async (call) => (run(), call.proceed())),
  co: ({ run }) =>
    codecoration(function* (call) {
      run()
      return yield* call
    }),
  wrapper:
    ({ run }) =>
    (fn) =>
    async () => (run(), await Promise.resolve(), fn({})),
  post: () => postdecoration((result) => result),
  error: () => errordecoration(() => {}),
  plain: ({ name, resource }) => inject({ [name]: resource }),
  provider: ({ name, resource }) => inject({ [name]: provider(resource) }),
  outermost: ({ name, resource }) =>
    inject({ [name]: provider(resource, { lifetime: 'outermost' }) }),
  guard: ({ run }) => guard({}, run),
  user: ({ name, run, user }) => inject({ [name]: provider({ user }, run) }),
  userGuard: ({ run, user }) => guard({ user }, async () => run()),
  joined: ({ run, atomic }) => guard({ atomic }, run),
  nested: ({ run, atomic }) => guard({ tx: atomic.nested }, run),
}
const UNSEEN = ['post', 'error']
const WITH_CREDENTIAL = ['user', 'userGuard']

const RESULTS = {
  good: [200, () => ({ id: 1 })],
  created: [201, (response) => ((response.status = 201), { id: 1 })],
  response: [302, () => Response.redirect('http://localhost/')],
  conflict: [409, (response) => ((response.status = 409), { id: 1 })],
  conflictResponse: [409, () => new Response('taken', { status: 409 })],
  returnedError: [409, () => new HttpError(409)],
  thrown: [500, () => raise(new Error('thrown'))],
  unfit: [500, () => ({ id: 'a' })],
  unserializable: [500, () => ({ id: 1, more: { toJSON: () => raise(new Error()) } })],
  badStatus: [500, (response) => ((response.status = 1000), { id: 1 })],
  badHeader: [500, (response) => (response.headers.set('x-a', '\x1b'), { id: 1 })],
}

const anyKinds = fc.array(fc.constantFrom(...Object.keys(STEPS)), { maxLength: 4 })
const anyCase = fc.record({
  outside: anyKinds,
  inside: anyKinds,
  rejecting: fc.option(fc.nat(8), { freq: 2 }),
  token: fc.constantFrom('good', 'good', 'good', 'bad'),
  page: fc.constantFrom('1', '1', '1', 'x'),
  result: fc.oneof(fc.constant('good'), fc.constantFrom(...Object.keys(RESULTS))),
  failCommits: fc.constantFrom(0, 0, 0, 1, 2),
})

/** The status that the client must get, and the steps that must have run in each attempt. */
function model(kinds, { rejecting, token, page, result }) {
  const last = kinds.findLastIndex((kind) => WITH_CREDENTIAL.includes(kind))
  const ran = []
  for (const [at, kind] of kinds.entries()) {
    if (page === 'x' && at > last) break
    if (WITH_CREDENTIAL.includes(kind) && token === 'bad') return { status: 401, ran }
    if (UNSEEN.includes(kind)) continue
    ran.push(at)
    if (at === rejecting) return { status: 403, ran }
  }
  return page === 'x'
    ? { status: 400, ran }
    : { status: RESULTS[result][0], ran: [...ran, 'function'] }
}

describe('a random stack of hooks, providers, guards and transactions under an endpoint', () => {
  itHolds(
    'commits exactly when the status is under 400, tears each provider down once, and skips no step',
    fc.asyncProperty(anyCase, async (given) => {
      const kinds = [...given.outside, 'joined', ...given.inside]
      const ledger = Object.assign(createLedger(), { failCommits: given.failCommits })
      const retry = (error, attempt) => error.message === 'commit failed' && attempt < 2
      const atomic = transaction(ledger.begin, { savepoint: ledger.savepoint, retry })
      const user = provider(
        { token: bearer() },
        ({ token }) => (token === 'good' ? 'ada' : new HttpError(401)),
        { lifetime: 'outermost' },
      )
      const ran = []
      const teardowns = []

      const steps = kinds.map((kind, at) => {
        function run() {
          ran.push(at)
          if (at === given.rejecting) throw new HttpError(403)
        }
        async function* resource() {
          run()
          const own = teardowns.push(0) - 1
          try {
            yield at
          } finally {
            teardowns[own]++
          }
        }
        return STEPS[kind]({ name: `p${at}`, run, resource, user, atomic })
      })
      let response
      const keep = predecoration(({ kwargs }) => void (response = kwargs.response))
      const save = inject({ tx: atomic.mandatory })(async ({ tx }) => tx.write('row'))
      const config = { query: { page: Integer }, returns: z.looseObject({ id: z.number() }) }
      const handler = endpoint.use(keep, ...steps)(config)(async () => {
        ran.push('function')
        await save()
        return RESULTS[given.result][1](response)
      })

      const headers = { authorization: `Bearer ${given.token}` }
      const sent = handler(new Request(`http://localhost/?page=${given.page}`, { headers }))
      const status = await sent.then(
        (received) => received.status,
        () => 500,
      )

      const expected = model(kinds, given)
      const isLost = expected.status < 400 && given.failCommits === 2
      expect(status).to.equal(isLost ? 500 : expected.status)
      expect(ledger.rows).to.eql(status < 400 ? ['row'] : [])
      expect(ledger.log.filter((line) => line === 'commit')).to.have.length(status < 400 ? 1 : 0)
      expect([...new Set(ran)]).to.eql(expected.ran)
      expect(teardowns.filter((count) => count !== 1)).to.eql([])
    }),
    1500,
  )
})
