// An endpoint decides its response before the commit.

import { expect } from 'chai'
import { PassThrough } from 'node:stream'
import {
  codecoration,
  createRegistry,
  deferred,
  errordecoration,
  postdecoration,
  predecoration,
} from 'predecorate'
import { basic, bearer, endpoint, fromRequest, HttpError, Integer } from 'predecorate/http'
import { guard, inject, provider, scoped, transaction } from 'predecorate/inject'
import { mapResult } from 'predecorate/results'
import sinon from 'sinon'
import { z } from 'zod'
import { createLedger, tick } from '../inject/ledger.js'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'
import { inNewProcess } from '../support/process.js'
import { responseOf, issuesIn } from './response-of.js'

const timed = codecoration(function* timed(call) {
  try {
    return yield* call
  } finally {
    call.kwargs.response.headers.set('server-timing', 'app')
  }
})
const request = (path = '/', init = {}) => new Request(`http://localhost${path}`, init)
const returns = z.object({ id: z.number() })

describe('an endpoint under a transaction', () => {
  let ledger
  let atomic
  beforeEach(() => {
    ledger = createLedger()
    atomic = transaction(ledger.begin, { savepoint: ledger.savepoint })
  })

  const writing = (fn, config, ...outside) =>
    endpoint.use(...outside, inject({ tx: atomic }))(config)(
      async (values) => (values.tx.write('row'), fn(values)),
    )

  const circle = {}
  circle.self = circle
  const unsendable = {
    'a bigint': [() => 1n],
    'a circle': [() => circle],
    'an iterator': [() => new Map().values()],
    'a status of 1000': [({ response }) => void (response.status = 1000)],
    'a control character in a header': [({ response }) => response.headers.set('x-name', 'a\x1bb')],
    'bytes under a status that is not listed': [
      ({ response }) => ((response.status = 201), Uint8Array.of(1)),
      { returns: { 200: returns } },
    ],
    'a result that fails returns': [() => ({ id: 'a' }), { returns }],
  }
  for (const [title, [fn, config]] of Object.entries(unsendable)) {
    it(`rolls back for ${title}, whatever hooks stand outside`, async () => {
      for (const outside of [[], [timed]])
        await rejectionOf(writing(fn, config, ...outside)(request()))
      expect([ledger.rows, ledger.log.length]).to.eql([[], 4])
    })

    it(`rolls back for ${title} under a provider too`, async () => {
      atomic = provider(ledger.begin)
      await rejectionOf(writing(fn, config)(request()))
      expect(ledger.log).to.eql(['begin', 'undo begin'])
    })
  }

  it('says that a hook which reshapes the result belongs inside', async () => {
    const handler = writing(
      () => 7,
      { returns },
      mapResult((id) => ({ id })),
    )
    expect((await rejectionOf(handler(request()))).message).to.include('put mapResult inside')
    expect(ledger.rows).to.eql([])
  })

  it('sends the header and the changes of a hook outside', async () => {
    const redacted = postdecoration((result) => (delete result.users[0].password, result))
    const reply = await responseOf(
      writing(() => ({ users: [{ password: 'a' }] }), {}, timed, redacted),
    )
    expect([reply.body, reply.headers.get('server-timing')]).to.eql([{ users: [{}] }, 'app'])
  })

  it('sends the change that a hook outside makes to private fields', async () => {
    class Account {
      #token = 'secret'
      redact = () => void (this.#token = null)
      toJSON() {
        return { token: this.#token }
      }
    }
    const redacted = postdecoration((result) => (result.redact(), result))
    expect((await responseOf(writing(() => new Account(), {}, redacted))).body).to.eql({
      token: null,
    })
  })

  it('rolls back on a sync driver for a stream that cannot be sent', async () => {
    ledger = createLedger({ isSync: true })
    const handler = endpoint.use(inject({ tx: transaction(ledger.begin) }))()(
      ({ tx, response }) => {
        tx.write('row')
        response.status = 1000
        return new ReadableStream()
      },
    )
    await rejectionOf(handler(request()))
    expect(ledger.log).to.eql(['begin', 'undo begin'])
  })

  it('keeps the response that was set between two layers which join it', async () => {
    const created = predecoration(({ kwargs }) => void (kwargs.response.status = 201))
    const wrapper = (fn) => async (values) => (await tick(), fn(values))
    const handler = writing(() => 1, {}, inject({ outer: atomic }), created, wrapper)
    expect((await responseOf(handler)).status).to.equal(201)
  })

  it('rolls back a stream that is shorter than its Content-Length, or has no body to go in', async () => {
    const streaming = (prepare) =>
      endpoint.use(inject({ tx: atomic }))()(async function* ({ tx, response }) {
        tx.write('row')
        prepare(response)
        yield '1'
      })
    await rejectionOf(responseOf(streaming(({ headers }) => headers.set('content-length', '2'))))
    const bodiless = await rejectionOf(responseOf(streaming((response) => (response.status = 204))))
    expect([bodiless.message.includes('204 has no body'), ledger.rows]).to.eql([true, []])
    await responseOf(streaming(({ headers }) => headers.set('content-length', '1')))
    expect(ledger.rows).to.eql(['row'])
  })

  it('rolls back for a status of 400 or more, and still sends that response', async () => {
    const ways = [
      ({ response }) => ((response.status = 409), 'taken'),
      () => Response.json('taken', { status: 409 }),
    ]
    const errors = sinon.fake()
    for (const fn of ways) {
      const reply = await responseOf(writing(fn, {}, errordecoration(errors)))
      expect([reply.status, reply.body]).to.eql([409, 'taken'])
    }
    await writing(ways[0]).direct()
    await writing(ways[1]).direct()
    expect([ledger.rows, errors.called]).to.eql([[], false])
  })

  it('goes by the status that a generator has set before its first chunk', async () => {
    const lines = (before, after, chunks) =>
      endpoint.use(inject({ tx: atomic }))()(async function* ({ tx, response }) {
        tx.write(`${before} ${after}`)
        response.status = before
        yield* chunks
        response.status = after
      })
    const statuses = []
    for (const handler of [lines(409, 409, ['1']), lines(409, 409, []), lines(200, 409, ['1'])])
      statuses.push((await responseOf(handler)).status)
    expect([statuses, ledger.rows]).to.eql([[409, 409, 200], ['200 409']])
  })

  it('fails the transaction that it has joined by such a status, and only a savepoint of its own', async () => {
    const conflict = ({ tx, response }) => (tx.write('inner'), void (response.status = 409))
    const outer = (tx) =>
      writing(async () => (await endpoint.use(inject({ tx }))()(conflict)(request())).status)
    expect((await responseOf(outer(atomic.nested))).body).to.equal(409)
    expect(await rejectionOf(responseOf(outer(atomic)))).to.include({ code: 'TRANSACTION' })
    expect(ledger.rows).to.eql(['row'])
  })

  it('keeps the error of a Node stream that fails during the commit for its reader', async () => {
    const failure = new Error('no such file')
    const handler = writing(() => new PassThrough().destroy(failure))
    expect(await rejectionOf(responseOf(handler))).to.equal(failure)
  })

  it('drops the headers of a chunked body from one that is sent whole', async () => {
    const sent = []
    for (const result of [1, undefined, new Blob(['1']).stream()]) {
      const { headers } = await responseOf(
        writing(({ response }) => {
          response.headers.set('transfer-encoding', 'chunked')
          response.headers.set('trailer', 'x-sum')
          return result
        }),
      )
      sent.push([headers.has('transfer-encoding'), headers.has('trailer')])
    }
    expect(sent).to.eql([
      [false, false],
      [false, false],
      [true, true],
    ])
  })

  it('closes a stream that a failed commit leaves unsent', async () => {
    const cancel = sinon.fake()
    ledger.failCommits = 1
    await rejectionOf(writing(() => new ReadableStream({ cancel }))(request()))
    expect(cancel.callCount).to.equal(1)
  })

  it('holds itself open for an async iterable under untilDone', async () => {
    const handler = endpoint.use(inject({ tx: atomic }, { untilDone: true }))()(({ tx }) => ({
      async *[Symbol.asyncIterator]() {
        yield (await tick(), tx.write('row'), '1')
      },
    }))
    expect([(await responseOf(handler)).body, ledger.log]).to.eql([1, ['begin', 'commit']])
  })

  const retried = {
    'its own option': () => [inject({ tx: transaction(ledger.begin, { retry: () => true }) })],
    'a scoped provider': () => [inject({ tx: scoped((use) => use(1).catch(() => use(2))) })],
    'a hook outside': () => [
      codecoration(function* (call) {
        try {
          return yield* call
        } catch {
          return yield* call
        }
      }),
      inject({ tx: atomic }),
    ],
  }
  for (const [title, steps] of Object.entries(retried)) {
    it(`begins each attempt with the first one's response, under a retry by ${title}`, async () => {
      let attempts = 0
      const before = predecoration(({ kwargs }) =>
        kwargs.response.headers.append('set-cookie', 'kept=1'),
      )
      const handler = endpoint.use(before, ...steps())()(async ({ response }) => {
        response.headers.append('set-cookie', `attempt=${++attempts}`)
        if (attempts > 1) return 'done'
        response.status = 201
        response.headers.set('location', '/lost')
        throw new Error('deadlock')
      })
      const { status, headers } = await responseOf(handler)
      expect([status, headers.get('location'), headers.getSetCookie()]).to.eql([
        200,
        null,
        ['kept=1', 'attempt=2'],
      ])
    })
  }

  const losing = {
    'a pre hook': predecoration(() => [{}]),
    'a wrapper': (fn) => () => fn({}),
    'a wrapper that waits': (fn) => async () => (await tick(), fn({})),
  }
  for (const [title, step] of Object.entries(losing)) {
    it(`keeps its context past ${title} that passes on a new object`, async () => {
      for (const tx of [atomic, provider(ledger.begin), ledger.begin]) {
        const handler = endpoint.use(step, inject({ tx, token: bearer() }))()(
          ({ tx: own, token }) => (own.write('row'), new HttpError(409, token)),
        )
        const calls = ['a', 'b'].map((token) =>
          responseOf(handler, '/', { headers: { authorization: `Bearer ${token}` } }),
        )
        expect((await Promise.all(calls)).map(({ body }) => body.detail)).to.eql(['a', 'b'])
        const response = {}
        const direct = ['c', 'd'].map((token) => rejectionOf(handler.direct({ token, response })))
        expect((await Promise.all(direct)).map(({ message }) => message)).to.eql(['c', 'd'])
      }
      expect(ledger.rows).to.eql([])
    })
  }

  it("passes each request its own credential behind a queue, which runs it in another's context", async () => {
    const waiting = []
    const batch = (fn) => (values) =>
      new Promise((resolve) => {
        if (waiting.push(() => resolve(fn(values))) === 2) waiting.forEach((run) => run())
      })
    const handler = endpoint.use(batch, inject({ token: bearer() }))()(({ token }) => token)
    const calls = ['a', 'b'].map((token) =>
      responseOf(handler, '/', { headers: { authorization: `Bearer ${token}` } }),
    )
    expect((await Promise.all(calls)).map(({ body }) => body)).to.eql(['a', 'b'])
  })

  it('keeps its context past a wrapper where there is no AsyncLocalStorage', () => {
    const bodies = inNewProcess([], async () => {
      const { bearer, endpoint } = await import('predecorate/http')
      const { inject } = await import('predecorate/inject')
      delete process.getBuiltinModule
      const copying = (fn) => (values) => fn({ ...values })
      const handler = endpoint.use(copying, inject({ token: bearer() }))()(({ token }) => token)
      const response = await handler(
        new Request('http://localhost/', { headers: { authorization: 'Bearer a' } }),
      )
      return [await response.json(), await handler.direct({ token: 'b' })]
    })
    expect(bodies).to.eql(['a', 'b'])
  })

  it('runs returns and toJSON once, however many providers have a teardown', async () => {
    const [checked, toJSON] = [sinon.fake.returns(true), sinon.fake.returns('json')]
    const [a, b] = [provider(ledger.begin), provider(ledger.begin)]
    const counted = z.object({ when: z.any() }).refine(checked)
    const handler = endpoint.use(inject({ a, tx: atomic, b }))({ returns: counted })(() => ({
      when: { toJSON },
      tags: new Map([[1, new Set([new Date()])]]),
    }))
    expect([(await responseOf(handler)).body, checked.callCount, toJSON.callCount]).to.eql([
      { when: 'json' },
      1,
      1,
    ])
  })
})

describe('bad input to an endpoint that needs a credential', () => {
  let events
  beforeEach(() => (events = []))
  const note = (event) => () => void events.push(event)
  const user = provider({ login: basic() }, ({ login }) => {
    events.push('password')
    return login.password === 'right' ? login.username : raise(new HttpError(401))
  })
  const config = { query: { page: Integer } }
  const ask = (handler, password) =>
    responseOf(handler, '/?page=x', {
      headers: { authorization: `Basic ${btoa(`ada:${password}`)}` },
    })

  it('meets a rate limit above the password check', async () => {
    let guesses = 0
    const limited = predecoration(() => void (++guesses > 2 && raise(new HttpError(429))))
    const handler = endpoint.use(limited, inject({ user }))(config)(note('function'))
    const statuses = []
    for (const password of ['wrong', 'right', 'right'])
      statuses.push((await ask(handler, password)).status)
    expect([statuses, events]).to.eql([
      [401, 400, 429],
      ['password', 'password'],
    ])
  })

  it('runs the steps down to the last that needs one, and the error hooks among them', async () => {
    const wrapper = (fn) => (values) => fn(values)
    const steps = [
      errordecoration((error) => void events.push(error.status)),
      wrapper,
      inject({ user }),
      predecoration(note('between')),
      guard({ user }, note('guard')),
      predecoration(note('below')),
    ]
    await ask(endpoint.use(...steps)(config)(note('function')), 'right')
    expect(events).to.eql(['password', 'between', 'guard', 400])
  })

  it('never reaches the function where the step that needs one is switched off or removed', async () => {
    const registry = createRegistry()
    const remove = registry.add('user', inject({ user }))
    const off = deferred((fn) => inject({ user })(fn), { enabled: () => false })
    const stacks = [
      [off, predecoration(note('below'))],
      [predecoration(() => void remove()), registry.all],
    ]
    for (const steps of stacks)
      expect(
        (await ask(endpoint.use(...steps)(config)(note('function')), 'right')).status,
      ).to.equal(400)
    expect(events).to.eql([])
  })

  it('stops a step that reads a rejected value, in any copy of the values', async () => {
    const reading = ({ kwargs }) => void events.push(kwargs.page)
    const copying = [predecoration(() => ({ extra: 1 })), inject({ extra: () => 1 })]
    for (const copy of copying) {
      for (const step of [predecoration(reading), guard({}, (_, call) => reading(call))])
        expect(
          issuesIn(
            await ask(
              endpoint.use(copy, step, inject({ user }))(config)(note('function')),
              'wrong',
            ),
          ),
        ).to.eql(['query page'])
    }
    expect(events).to.eql([])
  })

  it('still gets 401 where a provider of bad values is injected first', async () => {
    const paging = fromRequest(config)
    for (const providers of [{ paging, user }, { both: provider({ paging, user }, note('both')) }])
      expect(
        (await ask(endpoint.use(inject(providers))()(note('function')), 'wrong')).status,
      ).to.equal(401)
    expect(events).to.eql(['password', 'password'])
  })
})

describe('an error at request time', () => {
  it('names the method and the path', async () => {
    const getNote = () => 'text'
    const handlers = {
      'endpoint on GET /notes/7: the result does not fit': endpoint({ returns })(() => 'text'),
      'endpoint on getNote (GET /notes/7): the result does not fit': endpoint({ returns })(getNote),
      'endpoint on GET /notes/7: Do not know how to serialize': endpoint()(() => 1n),
      'endpoint on GET /notes/7: An iterator': endpoint()(() => [].values()),
      'endpoint on GET /notes/7: the route has no param': endpoint({ path: { id: String } })(
        () => 1,
      ),
      'guard on GET /notes/7: the check returned': endpoint.use(guard({}, () => true))()(() => 1),
    }
    for (const [words, handler] of Object.entries(handlers)) {
      const { message, stack } = await rejectionOf(handler(request('/notes/7?token=secret')))
      expect(message).to.include(words).and.not.include('secret')
      expect(stack).to.include(words)
    }
  })

  it('says that a base is mounted without its function', () => {
    const base = endpoint.use(inject({ now: Date.now }))
    for (const mounted of [endpoint, endpoint({}), base, base({}), base.defaults({})])
      expectMisuse(
        () => mounted(request('/notes'), {}),
        'BAD_CALL',
        'GET /notes',
        'without its function',
      )
  })
})
