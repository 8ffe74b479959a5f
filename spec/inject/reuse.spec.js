// A shared value is reused only where all that it was built from is the same.

import { expect } from 'chai'
import express from 'express'
import { Hono } from 'hono'
import { once } from 'node:events'
import { createRegistry, decoration, pipeline } from 'predecorate'
import { bearer, endpoint, fromRequest, HttpError } from 'predecorate/http'
import { inject, override, provider, scoped, transaction } from 'predecorate/inject'
import sinon from 'sinon'
import { responseOf } from '../http/response-of.js'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'
import { heated } from '../support/hot.js'
import { inNewProcess } from '../support/process.js'
import { createLedger, tick } from './ledger.js'

const APP = { lifetime: 'app' }
const OUTERMOST = { lifetime: 'outermost' }
const getter = (value) => inject({ value })((options) => options.value)
const failure = new Error('failure')

describe('an override for one call', () => {
  afterEach(() => sinon.restore())

  it('holds for what its function calls, hot or cold, and for no call that overlaps', async () => {
    const user = provider(() => 'real')
    for (const get of [getter(user), heated(getter(user))]) {
      const later = async () => (await tick(), get())
      const calls = [
        override(user, () => 'ada', later),
        later(),
        override(user, () => 'bob', later),
      ]
      expect(await Promise.all(calls)).to.eql(['ada', 'real', 'bob'])
    }
  })

  it('nests, wins over one for the process, and stays sync', () => {
    const user = provider(() => 'real')
    const get = getter(user)
    const undo = override(user, () => 'everywhere')
    const inner = () => override(user, () => 'inner', get)
    expect(
      override(
        user,
        () => 'outer',
        () => [get(), inner(), get()],
      ),
    ).to.eql(['outer', 'inner', 'outer'])
    expect(get()).to.equal('everywhere')
    return undo()
  })

  for (const lifetime of ['call', 'outermost', 'app']) {
    it(`builds a dependent anew and tears it down first, with the lifetime ${lifetime}`, async () => {
      const log = []
      const db = provider(() => 'real', APP)
      function* open(name) {
        try {
          yield name
        } finally {
          log.push(`close ${name}`)
        }
      }
      const sync = getter(provider({ db }, ({ db }) => open(db), { lifetime }))
      const slow = provider(
        { db },
        async function* ({ db }) {
          yield* open(db)
          await tick()
          log.push('closed')
        },
        { lifetime },
      )

      log.push(override(db, () => 'a', sync))
      log.push(await override(db, () => 'b', getter(slow)))
      await rejectionOf(
        override(
          db,
          () => 'c',
          async () => (sync(), raise(failure)),
        ),
      )
      expect(log).to.eql(['close a', 'a', 'close b', 'closed', 'b', 'close c'])
      const inside = inject({ slow })(async ({ slow: outer }) => [
        outer,
        await override(db, () => 'd', getter(slow)),
      ])
      expect(await inside()).to.eql(['real', 'd'])
    })
  }

  it('shares a value that does not depend on it, and leaves that open', () => {
    const user = provider(() => 'real')
    const build = sinon.fake(() => ({}))
    const get = getter(provider(build, APP))
    expect(override(user, () => 'ada', get)).to.equal(get())
    expect(build.callCount).to.equal(1)
  })

  it('sees through an injected function that a factory calls', async () => {
    const user = provider(() => 'real')
    const name = provider(() => getter(user)())
    const viaCall = provider(async () => (await tick(), getter(user)()), APP)
    const calls = [
      override(user, () => 'ada', getter(viaCall)),
      getter(viaCall)(),
      override(user, () => 'bob', getter(viaCall)),
    ]
    expect(await Promise.all(calls)).to.eql(['ada', 'real', 'bob'])

    const greeting = provider({ name }, (values) => `hello ${values.name}`, OUTERMOST)
    const outer = inject({ name, greeting })((options) =>
      override(user, () => 'ada', getter(greeting)),
    )
    expect(outer()).to.equal('hello ada')
  })

  it('keeps a value whose own factory has opened an override', () => {
    const user = provider(() => 'real')
    const build = sinon.fake(() => override(user, () => 'system', getter(user)))
    const get = getter(provider(build, APP))
    const other = () => override(provider(Boolean), Boolean, get)
    expect([get(), get(), other(), build.callCount]).to.eql(['system', 'system', 'system', 1])
  })

  it('holds for the steps of a generator, and for a late call, whose singleton it then closes', async () => {
    const log = []
    const db = provider(() => 'real', APP)
    const get = getter(
      provider(
        { db },
        function* ({ db }) {
          yield db
          log.push(`close ${db}`)
        },
        APP,
      ),
    )
    const steps = override(
      db,
      () => 'a',
      function* () {
        yield* [get(), get()]
      },
    )
    log.push(...steps)
    let late
    override(
      db,
      () => 'b',
      () => void (late = tick().then(get)),
    )
    log.push(await late)
    await tick()
    expect(log).to.have.members(['close a', 'a', 'a', 'b', 'close b'])
  })

  it('may be opened by a hook, for the providers of an endpoint inside it', async () => {
    const tenant = provider(() => 'real')
    const asTenant = decoration((call) =>
      override(
        tenant,
        () => call.kwargs.name,
        () => call.proceed(),
      ),
    )
    const handler = endpoint.use(asTenant, inject({ tenant }))({ query: { name: String } })(
      (values) => values.tenant,
    )
    expect(await (await handler(new Request('http://localhost/?name=acme'))).json()).to.equal(
      'acme',
    )
  })

  it('builds anew what an outer layer of the same call had built without it', () => {
    const tenant = provider(() => 'real')
    const settings = provider({ tenant }, (values) => `settings of ${values.tenant}`)
    const asAcme = decoration((call) =>
      override(
        tenant,
        () => 'acme',
        () => call.proceed(),
      ),
    )
    const fn = pipeline(
      inject({ outer: settings }),
      asAcme,
      inject({ inner: settings }),
    )(({ outer, inner }) => [outer, inner])
    for (const call of [fn, heated(fn)])
      expect(call()).to.eql(['settings of real', 'settings of acme'])
  })

  it('may be opened by a scoped provider around its callback', async () => {
    const tenant = provider(() => 'real')
    const acme = scoped((use) =>
      override(
        tenant,
        () => 'acme',
        async () => use(await tick()),
      ),
    )
    expect(await inject({ acme })(async (options) => getter(tenant)())()).to.equal('acme')
  })

  it('hands over a streamed response, and closes its singleton after the stream', async () => {
    const log = []
    const db = provider(() => 'real', APP)
    function* open(values) {
      yield values.db
      log.push('close')
    }
    for (const drain of [true, false]) {
      const rows = provider({ db }, open, { ...APP, drain })
      const handler = endpoint.use(inject({ rows }))()(async function* (values) {
        for (const row of [1, 2]) yield (await tick(), log.push(row), values.rows)
      })
      const response = await override(
        db,
        () => 'fake',
        () => handler(new Request('http://localhost/')),
      )
      expect(await response.text()).to.equal('fakefake')
      await tick()
      expect(log.splice(0)).to.eql([1, 2, 'close'])
    }
  })

  it('serves the request of the middleware that opened it, but not a server that outlives it', async () => {
    const user = provider(() => 'real')
    const me = endpoint.use(inject({ user }))()((values) => values.user)
    const asAda = (fn) => override(user, () => 'ada', fn)
    const errors = []
    const app = express()
      .get('/own', (request, response, next) => asAda(() => void setImmediate(next)), me)
      .get('/', me)
      .use((error, request, response, _) => (errors.push(error.message), response.sendStatus(500)))

    const ask = async (server, path) => {
      if (!server.listening) await once(server, 'listening')
      const url = `http://127.0.0.1:${server.address().port}${path}`
      const texts = [await (await fetch(url)).text(), await (await fetch(url)).text()]
      server.close().closeAllConnections()
      return texts
    }
    const listen = () => app.listen(0, '127.0.0.1')
    expect(await ask(listen(), '/own')).to.eql(['"ada"', '"ada"'])
    expect(await asAda(() => ask(listen(), '/'))).to.eql(['"ada"', '"ada"'])
    await ask(asAda(listen), '/')
    expect(errors.map((message) => message.includes('start the server outside'))).to.eql([true])
  })

  it('rejects a cycle and a third argument that is no function', () => {
    const user = provider(() => 0)
    const other = provider(() => 0)
    expectMisuse(
      () => override(user, provider({ user }, Boolean), Boolean),
      'BAD_PARAMS',
      'that it replaces',
    )
    expectMisuse(
      () => override(user, other, () => override(other, user)),
      'BAD_PARAMS',
      'that it replaces',
    )
    expectMisuse(() => override(user, other, undefined), 'BAD_PARAMS', 'third argument')
  })

  it('says what is missing where there is no AsyncLocalStorage', () => {
    const message = inNewProcess([], async () => {
      const { override, provider } = await import('predecorate/inject')
      delete process.getBuiltinModule
      return Promise.resolve()
        .then(() => override(provider(Boolean), Boolean, Boolean))
        .catch(String)
    })
    expect(message).to.include('needs AsyncLocalStorage')
  })
})

describe('the undo of an override', () => {
  afterEach(() => sinon.restore())
  const db = provider(() => 'real', APP)

  it('rebuilds a singleton that has reached the fake through an injected function', async () => {
    const get = getter(provider(() => getter(db)(), APP))
    const undo = override(db, () => 'fake')
    expect(get()).to.equal('fake')
    await undo[Symbol.asyncDispose]()
    expect(get()).to.equal('real')
  })

  it('waits for a singleton that is still being built from the fake', async () => {
    const log = []
    const slow = provider(
      { db },
      async function* (values) {
        yield (await tick(), values.db)
        log.push('closed')
      },
      APP,
    )
    const undo = override(db, () => 'fake')
    const value = getter(slow)()
    await undo()
    expect([log, await value]).to.eql([['closed'], 'fake'])
  })

  it('returns a promise of the teardown, whose failure is logged unless it is awaited', async () => {
    const logged = sinon.stub(console, 'error')
    async function* failing() {
      yield 'fake'
      await tick()
      raise(failure)
    }
    const awaited = override(db, failing)
    await getter(db)()
    expect([await rejectionOf(awaited()), logged.callCount]).to.eql([failure, 0])
    const ignored = override(db, failing)
    await getter(db)()
    void ignored()
    await tick().then(tick)
    expect(logged.args.map((args) => args[1])).to.eql([failure])
  })
})

describe('a request inside another', () => {
  const check = (token) => (token === 'bad' ? raise(new HttpError(401)) : token)
  const as = (token) => ({ headers: { authorization: `Bearer ${token}` } })
  const users = {
    'a credential': provider({ token: bearer() }, ({ token }) => check(token), OUTERMOST),
    'the arguments': provider(
      (call) => check(call.kwargs.request.req.header('authorization').slice(7)),
      OUTERMOST,
    ),
  }

  for (const [source, user] of Object.entries(users)) {
    it(`has a user of its own, who is read from ${source}`, async () => {
      const signedIn = endpoint.use(inject({ user }))
      const app = new Hono().get(
        '/me',
        signedIn()(({ user: own }) => [own, getter(user)()]),
      )
      const ask = async (token) => {
        const response = await app.request('/me', as(token))
        return response.ok ? response.json() : response.status
      }
      app.get(
        '/outer',
        signedIn()(async () => [await ask('bad'), await ask('bob'), getter(user)()]),
      )
      expect(await (await app.request('/outer', as('ada'))).json()).to.eql([
        401,
        ['bob', 'bob'],
        'ada',
      ])
    })
  }

  const user = users['a credential']
  const signedIn = endpoint.use(inject({ user }))
  const asAda = (fn) =>
    signedIn()(fn)(new Request('http://localhost/', as('ada'))).then((response) => response.json())
  const me = signedIn()((values) => values.user)

  it('lends the outer user to no service of a public route, streamed or not', async () => {
    const plain = endpoint()(() => getter(user)())
    const streamed = endpoint()(async function* () {
      yield getter(user)()
    })
    const codeOf = (handler) => handler(new Request('http://localhost/')).catch(({ code }) => code)
    expect(await asAda(async () => [await codeOf(plain), await codeOf(streamed)])).to.eql([
      'BAD_CALL',
      'BAD_CALL',
    ])
  })

  it('has a user of its own, whose step was registered behind the one that read the token', async () => {
    const read = (call) => call.kwargs.request.headers.get('authorization').slice(7)
    for (const token of [provider({ token: bearer() }, (values) => values.token), read]) {
      const registry = createRegistry()
      const base = endpoint.use(inject({ token }), registry.all)
      const inner = base()((values) => values.later)
      const outer = base()(async () => (await responseOf(inner, '/', as('bad'))).status)
      const later = provider({ token }, (values) => check(values.token), OUTERMOST)
      registry.add('user', inject({ later }))
      expect((await responseOf(outer, '/', as('ada'))).body).to.equal(401)
    }
  })

  it('shares a value that was built from no request', async () => {
    const traced = endpoint.use(inject({ trace: provider(Math.random, OUTERMOST) }))
    const inner = traced()(({ trace }) => trace)
    const outer = traced()(async ({ trace }) => trace === (await responseOf(inner)).body)
    expect((await responseOf(outer)).body).to.equal(true)
  })

  it("keeps an override, but not direct's fake of a user", async () => {
    const status = async () => (await me(new Request('http://localhost/', as('bad')))).status
    expect(await override(user, () => 'system', status)).to.equal(200)
    expect(await signedIn()(status).direct({ user: 'ada' })).to.equal(401)
  })

  it('joins a transaction that was built from no request, and no other', async () => {
    const ledger = createLedger()
    const tenant = fromRequest({ query: { tenant: String } })
    for (const [tx, begun] of [
      [transaction(ledger.begin), 1],
      [transaction({ tenant }, ledger.begin), 2],
    ]) {
      const base = endpoint.use(inject({ tx }))
      const inner = base()(() => 1)
      await base()(() => inner(new Request('http://localhost/?tenant=b')))(
        new Request('http://localhost/?tenant=a'),
      )
      expect(ledger.log.splice(0).filter((line) => line === 'begin')).to.have.length(begun)
    }
  })

  it('builds the user anew inside requiresNew, from the same request', async () => {
    const atomic = transaction(createLedger().begin)
    const stored = provider({ tx: atomic, token: bearer() }, ({ token }) => token, OUTERMOST)
    const audit = inject({ tx: atomic.requiresNew, stored })(async (options) => options.stored)
    const handler = endpoint.use(inject({ stored }))()(() => audit())
    expect(await (await handler(new Request('http://localhost/', as('ada')))).json()).to.equal(
      'ada',
    )
  })

  describe('that is a direct call', () => {
    const settings = provider({ user }, (values) => `settings of ${values.user}`, OUTERMOST)

    it("gets nothing that was built from the outer request's user, where it fakes that", async () => {
      const own = signedIn.use(inject({ settings }))()((values) => values.settings)
      const nested = signedIn()(() => getter(settings)())
      const both = inject({ settings })(async (options) => [
        await own.direct({ user: 'bob' }),
        await nested.direct({ user: 'bob' }),
        await own.direct(),
      ])
      expect(await asAda(() => both())).to.eql([
        'settings of bob',
        'settings of bob',
        'settings of ada',
      ])
    })

    it('gets nothing that was built from a value of the request which it passes anew', async () => {
      const note = provider(
        { at: fromRequest({ query: { id: String } }) },
        ({ at }) => at.id,
        OUTERMOST,
      )
      const withNote = endpoint.use(inject({ note }))
      const inner = withNote()((values) => values.note)
      const response = await withNote()(() => inner.direct({ id: 'b' }))(
        new Request('http://localhost/?id=a'),
      )
      expect(await response.json()).to.equal('b')
    })

    it("gets nothing that was built from the outer call's arguments", async () => {
      const note = provider((call) => call.kwargs.id, OUTERMOST)
      const withNote = endpoint.use(inject({ note }))({ query: { id: String } })
      const inner = withNote((values) => values.note)
      expect(
        (
          await responseOf(
            withNote(() => inner.direct({ id: 'b' })),
            '/?id=a',
          )
        ).body,
      ).to.equal('b')
    })

    it('builds a singleton from its fake, and tears that down before it returns', async () => {
      const log = []
      const db = provider(() => 'real', APP)
      const repository = provider(
        { db },
        async function* (values) {
          yield values.db
          log.push(`close ${values.db}`)
        },
        APP,
      )
      const { direct } = endpoint.use(inject({ db, repository }))()((values) => values.repository)
      log.push(await direct(), await direct({ db: 'fake' }), await direct())
      expect(log).to.eql(['close fake', 'real', 'fake', 'real'])
    })

    it('has nested calls join a transaction on its fake, and fakes any of the four', async () => {
      const [real, fake] = [createLedger(), createLedger()]
      const db = provider(() => real, APP)
      const atomic = transaction({ db }, (values) => values.db.begin())
      const save = inject({ tx: atomic })(async ({ tx }) => tx.write('row'))
      const { direct } = endpoint.use(inject({ db, tx: atomic.requiresNew }))()(() => save())
      await direct({ db: fake })
      const write = sinon.fake()
      await direct({ tx: { write } })
      expect([real.log, fake.log, write.args]).to.eql([[], ['begin', 'commit'], [['row']]])
    })
  })
})

describe('an outermost value', () => {
  it('is an error to need from its own factory or teardown, or from those of a dependency', async () => {
    for (const when of ['setup', 'teardown']) {
      async function* calling() {
        if (when === 'setup') await get()
        yield 'value'
        await get()
      }
      let get
      for (const shared of [
        provider(calling, OUTERMOST),
        provider({ calling }, Boolean, OUTERMOST),
      ]) {
        get = getter(shared)
        const error = await rejectionOf(get())
        expectMisuse(() => raise(error), 'BAD_HOOK', 'its own factory or teardown')
      }
    }
  })

  it('is built anew for a late call of the function, during the teardown too', async () => {
    let count = 0
    const id = provider(async function* () {
      yield ++count
      await tick().then(tick)
    }, OUTERMOST)
    let late
    await inject({ id })(async (options) => void (late = tick().then(getter(id))))()
    expect(await late).to.equal(2)
  })
})
