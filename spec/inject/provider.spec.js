import { expect } from 'chai'
import { createRequire } from 'node:module'
import {
  codecoration,
  createRegistry,
  decoration,
  errordecoration,
  pipeline,
  postdecoration,
  predecoration,
} from 'predecorate'
import { acceptsGET } from 'predecorate/http'
import { inject, provider, scoped } from 'predecorate/inject'
import sinon from 'sinon'
import { z } from 'zod'
import { expectMisuse, raise, rejectionOf, thrownBy } from '../support/errors.js'

let log
beforeEach(() => {
  log = []
})

const logging = (name) =>
  function* () {
    log.push(`open ${name}`)
    try {
      yield name
    } finally {
      log.push(`close ${name}`)
    }
  }
const counter = () => {
  let count = 0
  return () => ++count
}
const wrapper = (fn) =>
  function (...args) {
    return fn.apply(this, args)
  }

describe('a provider', () => {
  it('gets the values of its dependencies and then the call, and the function sees only its own', () => {
    const greeting = provider(
      { word: () => 'hello', who: provider((call) => call.named.id) },
      ({ word, who }, call) => `${word} ${who} from ${call.name}`,
    )
    const greet = inject({ greeting })(function greet(id, options) {
      return options
    })
    expect(greet('ada')).to.eql({ greeting: 'hello ada from greet' })
  })

  const forms = {
    value: [() => 1, false],
    promise: [async () => 1, true],
    generator: [logging(1), false],
    'function that gives a generator': [() => logging(1)(), false],
    'async generator': [
      async function* () {
        yield 1
      },
      true,
    ],
    scoped: [scoped((use) => use(1)), false],
    'function that gives a scoped': [() => scoped(async (use) => use(1)), true],
    'promise of a scoped': [async () => scoped((use) => use(1)), true],
  }
  for (const [form, [make, waits]] of Object.entries(forms)) {
    it(`may be a ${form}, or depend on one, and ${waits ? 'waits' : 'stays sync'}`, async () => {
      const needing = (one) => provider({ one }, (values) => values.one)
      const all = [provider(make), provider({ other: () => 0 }, make), needing(make)]
      for (const one of [...all, needing(provider(make))]) {
        const result = inject({ one })(({ one }) => one + 1)()
        expect(result instanceof Promise).to.equal(waits)
        expect(await result).to.equal(2)
      }
    })
  }

  it('passes on a generator that a dependency has promised, as a value', async () => {
    const rows = provider(async () => logging('row')())
    const first = provider({ rows }, (values) => [...values.rows][0])
    expect(await inject({ rows, first })((options) => options.first)()).to.equal('row')
  })

  it('is resolved once in a call, and torn down after its dependents', () => {
    const db = provider(logging('db'))
    const [left, right] = ['left', 'right'].map((name) => provider({ db }, logging(name)))
    const top = provider({ left, right }, logging('top'))
    pipeline(inject({ top }), inject({ db, left }))(({ db }) => log.push(`run ${db}`))()
    expect(log.join()).to.equal(
      'open db,open left,open right,open top,run db,close top,close right,close left,close db',
    )
  })

  it('shares a provider function that it depends on with a layer that injects it, in either order', () => {
    for (const order of [
      ['id', 'tag'],
      ['tag', 'id'],
    ]) {
      const id = counter()
      const all = { id, tag: provider({ id }, (values) => `#${values.id}`) }
      const fn = inject(Object.fromEntries(order.map((name) => [name, all[name]])))(
        (options) => options,
      )
      expect([fn(), fn()]).to.eql([1, 2].map((n) => ({ id: n, tag: `#${n}` })))
    }
  })

  it("never gets a caller's replacement for a provider function that it depends on", () => {
    const role = () => 'guest'
    const may = provider({ role }, (values) => values.role === 'admin')
    expect(inject({ role, may })((options) => options)({ role: 'admin' })).to.eql({
      role: 'admin',
      may: false,
    })
  })

  it('leaves a provider function to run for each of its names', () => {
    const id = counter()
    const fn = inject({ user: provider(() => 'ada'), from: id, to: id })((options) => options)
    expect(fn()).to.eql({ user: 'ada', from: 1, to: 2 })
  })

  it('may be named twice, by two pipelines that are joined', () => {
    const withDb = inject({ db: provider(counter()) })
    const joined = pipeline(pipeline(withDb, inject({ a: () => 0 })), pipeline(withDb))
    expect(joined(({ db }) => db)()).to.equal(1)
    expect(withDb(withDb((id, db) => db))(0)).to.equal(2)
    expectMisuse(() => withDb(inject({ db: provider(() => 0) })(({ db }) => db)), 'SECOND_SUPPLIER')
  })

  it('is resolved again for each attempt of a retry outside it, and once under one inside', () => {
    const twice = decoration((call) => [call.proceed(), call.proceed()])
    const valuesUnder = (...steps) => pipeline(...steps)(({ b }) => b)()
    const [first, second] = [provider(counter()), provider(counter())]
    expect(valuesUnder(twice, inject({ a: first, b: first }))).to.eql([1, 2])
    expect(valuesUnder(inject({ a: second }), twice, inject({ b: second }))).to.eql([1, 1])
  })

  it('resolves what follows a scoped dependency again for each attempt of that dependency', () => {
    const attempt = scoped((use) => [use('first'), use('second')])
    const [before, later] = [provider(counter()), provider(counter())]
    const all = provider({ before, attempt, later }, (values) => Object.values(values).join())
    inject({ all })((options) => log.push(options.all))()
    expect(log).to.eql(['1,first,1', '1,second,2'])
  })

  const between = {
    'a pre hook': predecoration(() => {}),
    'an async pre hook': predecoration(async () => {}),
    'a post hook': postdecoration((result) => result),
    'an error hook': errordecoration(() => {}),
    'an around hook that waits': decoration(
      async (call) => (await Promise.resolve(), call.proceed()),
    ),
    'a co hook': codecoration(function* (call) {
      return yield* call
    }),
    'a hook that is off': predecoration(() => {}, { enabled: () => false }),
    'a plain provider': inject({ plain: () => 0 }),
    'a plain provider with teardown': inject({ plain: logging(0) }),
    'a registry': createRegistry({ passing: predecoration(() => {}) }).all,
  }
  for (const [name, step] of Object.entries(between)) {
    it(`keeps its value across ${name}`, async () => {
      const n = provider(counter())
      const fn = pipeline(inject({ a: n }), step, inject({ b: n }))(({ a, b }) => [a, b])
      expect(await Promise.all([fn(), fn(), fn()])).to.eql([1, 2, 3].map((one) => [one, one]))
    })
  }

  it('keeps its value inside the entries of a registry, under new too', () => {
    const n = provider(counter())
    const decorator = pipeline(inject({ a: n }), createRegistry({ inner: inject({ b: n }) }).all)
    const Pair = decorator(
      class {
        constructor({ a, b }) {
          this.both = [a, b]
        }
      },
    )
    expect([decorator(({ a, b }) => [a, b])(), new Pair().both]).to.eql([
      [1, 1],
      [2, 2],
    ])
  })

  it('keeps its value across acceptsGET with an async schema', async () => {
    const n = provider(counter())
    const q = z.string().refine(async () => true)
    const handler = pipeline(
      inject({ a: n }),
      decoration((call) => call.proceed(call.args.slice(0, 1))),
      acceptsGET({ q }),
      inject({ b: n }),
    )((request, { q, b }) => q + b)
    expect(await handler(new Request('http://localhost/?q=tea'))).to.equal('tea1')
  })

  it('is rejected at decoration where a plain wrapper stands between two dependents', () => {
    const plain = () => 0
    const db = provider({ plain }, () => 0)
    const user = provider({ db }, () => 0)
    const across = (outer, inner) => () =>
      pipeline(inject(outer), wrapper, inject(inner))((options) => options)
    expectMisuse(across({ db }, { user }), 'SECOND_SUPPLIER', '"db"', 'wrapper', 'one side')
    expectMisuse(across({ user }, { db }), 'SECOND_SUPPLIER', '"db"')
    expectMisuse(across({ db }, { db }), 'SECOND_SUPPLIER', '"db"')
    expectMisuse(across({ plain }, { user }), 'SECOND_SUPPLIER', '"plain"')
    expectMisuse(across({ user }, { plain }), 'SECOND_SUPPLIER', '"plain"')
    expect(across({ a: plain }, { b: plain })()()).to.eql({ a: 0, b: 0 })
  })

  it('may be on both sides of such a wrapper if it has a longer lifetime', () => {
    for (const lifetime of ['outermost', 'app']) {
      const n = provider(counter(), { lifetime })
      const fn = pipeline(inject({ a: n }), wrapper, inject({ b: n }))((options) => options)
      expect(fn()).to.eql({ a: 1, b: 1 })
    }
  })

  it('is rejected at the next call once a registry has gained such a wrapper', () => {
    const n = provider(counter())
    const registry = createRegistry({})
    const fn = pipeline(inject({ a: n }), registry.all, inject({ b: n }))(({ b }) => b)
    expect(fn()).to.equal(1)
    registry.add('wrapper', wrapper)
    expectMisuse(fn, 'SECOND_SUPPLIER', 'wrapper')
  })

  it("rejects a caller's value, so that a client cannot skip a check", async () => {
    const check = sinon.fake.returns('guest')
    const user = provider(check)
    const action = inject({ user })(async ({ user, title }) => `${title} by ${user}`)
    for (const given of [{ id: 'admin' }, 'guest', null]) {
      const error = await rejectionOf(action({ title: 'a', user: given }))
      expectMisuse(() => raise(error), 'BAD_ARGUMENT', '"user"', 'override')
    }
    expect(await action({ title: 'a', user: undefined })).to.equal('a by guest')
    expect(check.callCount).to.equal(1)
    expectMisuse(() => inject({ user })((title, user) => user)('a', 'admin'), 'BAD_ARGUMENT')
  })

  it("rejects a caller's value though another provider has already resolved it", () => {
    const user = provider(() => 'guest')
    const fn = inject({ notes: provider({ user }, () => []), user })((options) => options.user)
    expectMisuse(() => fn({ user: 'guest' }), 'BAD_ARGUMENT')
  })

  it('tears down the earlier dependencies when one fails, and starts no later one', async () => {
    const failure = new Error('down')
    const needs = (bad) => ({ a: logging('a'), b: logging('b'), bad, c: logging('c') })
    const under = (bad) => inject({ all: provider(needs(bad), logging('all')) })((options) => 0)
    expect(thrownBy(under(() => raise(failure)))).to.equal(failure)
    expect(await rejectionOf(under(async () => raise(failure))())).to.equal(failure)
    expect(log.join()).to.equal(Array(2).fill('open a,open b,close b,close a').join())
  })

  it('stops the call where a dependency answers it', () => {
    const denied = provider((call) => call.answer('denied'))
    const all = provider({ a: logging('a'), denied, b: logging('b') }, logging('all'))
    expect(inject({ all })((options) => 'ran')()).to.equal('denied')
    expect(
      inject({ all: provider({ denied }, () => log.push('made')) })((options) => 0)(),
    ).to.equal('denied')
    expect(log).to.eql(['open a', 'close a'])
  })

  it('starts at the first item of a generator function, and ends with it', () => {
    const db = provider({ pool: logging('pool') }, logging('db'))
    const rows = inject({ db })(function* ({ db }) {
      yield* [db, db]
    })
    const generator = rows()
    expect(log).to.eql([])
    for (const row of generator) {
      log.push(row)
      break
    }
    expect(log).to.eql(['open pool', 'open db', 'db', 'close db', 'close pool'])
  })

  it('is held open for a stream where only an inner inject says untilDone', async () => {
    const db = provider(logging('db'))
    const cursor = provider({ db }, logging('cursor'))
    const stream = pipeline(
      inject({ db }),
      inject({ cursor }, { untilDone: true }),
    )((options) => new Blob(['rows']).stream())()
    expect(log).to.eql(['open db', 'open cursor'])
    await new Response(stream).text()
    expect(log.slice(2)).to.eql(['close cursor', 'close db'])
  })

  it('passes on the arguments as a provider has left them', () => {
    const added = provider((call) => call.args.push({ more: 1 }))
    expect(inject({ added })((id, options) => options)(7)).to.eql({ more: 1, added: 2 })
  })

  it('runs a long chain, and a graph with countless paths, once through', () => {
    const made = sinon.fake.returns(1)
    let pair = [provider(made), provider(made)]
    for (let level = 0; level < 10_000; level++)
      pair = pair.map(() => provider({ left: pair[0], right: pair[1] }, ({ left }) => left + 1))
    expect(inject({ a: pair[0], b: pair[1] })(({ b }) => b)()).to.equal(10_001)
    expect(made.callCount).to.equal(2)
  })

  it('takes any name for a dependency, and never runs it as code', () => {
    const values = provider({ ['__proto__']: () => ({ admin: true }) }, (given) => given)
    const given = inject({ values })((options) => options.values)()
    expect([Object.keys(given), given.admin]).to.eql([['__proto__'], undefined])
  })

  it('is known to the other build', () => {
    const other = createRequire(import.meta.url)('predecorate/inject')
    const n = other.provider(counter())
    const fn = pipeline(inject({ a: n }), other.inject({ b: provider({ n }, ({ n }) => n) }))
    expect(fn((options) => options)()).to.eql({ a: 1, b: 1 })
  })
})

describe('provider', () => {
  const make = () => 0
  const db = provider(make)
  const refusals = [
    [() => provider({ db: undefined }, make), 'BAD_PARAMS', '"db" is undefined', 'import'],
    [() => provider({ db: {} }, make), 'BAD_PARAMS', '"db" must be a function'],
    [() => provider([db], make), 'BAD_PARAMS', 'object of needs'],
    [() => provider({ db }), 'BAD_PARAMS', 'followed by a function'],
    [() => provider(db, make), 'BAD_PARAMS', 'made provider'],
    [() => provider(make, make), 'BAD_PARAMS', '{ db }'],
    [() => provider(make, { lifetime: 'request' }), 'BAD_PARAMS', '"outermost"', '"request"'],
    [() => provider(make, { scope: 'app' }), 'UNKNOWN_OPTION', 'lifetime'],
    [() => provider({ db }, make, { lifetime: 'app' }), 'BAD_PARAMS', '"db"', "lifetime: 'app'"],
    [() => provider({ make }, make, { lifetime: 'app' }), 'BAD_PARAMS', '"make"'],
    [() => db(), 'BAD_CALL', 'by hand', 'inject'],
    [() => inject({ db: undefined }), 'BAD_PARAMS', '"db" is undefined', 'import'],
  ]
  for (const [action, ...expected] of refusals)
    it(`rejects ${String(action).slice(6)}`, () => expectMisuse(action, ...expected))
})
