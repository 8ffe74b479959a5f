import { expect } from 'chai'
import { createRequire } from 'node:module'
import { createRegistry, layersOf, pipeline, unwrap } from 'predecorate'
import { acceptsGET, endpoint, fromRequest, Integer } from 'predecorate/http'
import { inject, override, provider } from 'predecorate/inject'
import { z } from 'zod'
import { expectMisuse, rejectionOf } from '../support/errors.js'
import { responseOf, issuesIn } from './response-of.js'

const page = fromRequest({ query: { limit: { type: Integer, default: 20 } } })
const paged = endpoint.use(inject({ page }))
const limitOf = ({ page }) => page.limit

describe('fromRequest', () => {
  it('provides the values of each part, with the request and the response', async () => {
    const all = fromRequest({
      path: { id: Integer },
      query: z.object({ q: z.string() }),
      headers: { lang: { alias: 'Accept-Language' } },
      cookies: { theme: String },
    })
    const handler = endpoint.use(inject({ all }))()(
      ({ all: { request, response, ...rest }, ...own }) => {
        response.headers.set('x-same', request === own.request && response === own.response)
        return [rest, Object.keys(own)]
      },
    )
    const headers = { 'accept-language': 'de', cookie: 'theme=dark' }
    const reply = await responseOf(handler, '/?q=tea', { headers, params: { id: '7' } })
    expect(reply.body).to.eql([
      { id: 7, q: 'tea', lang: 'de', theme: 'dark' },
      ['request', 'response'],
    ])
    expect(reply.headers.get('x-same')).to.equal('true')
  })

  it('is found in a base, a pipeline, a registry, by hand, and behind a wrapper or a need', async () => {
    const wrapper = (fn) => (values) => fn(values)
    const registry = createRegistry({ serve: endpoint(), page: inject({ page }) })
    const needing = provider({ page }, async (needs) => needs.page)
    const handlers = [
      paged()(limitOf),
      pipeline(endpoint(), wrapper, inject({ page }))(limitOf),
      registry.pipeline(['serve', 'page'])(limitOf),
      endpoint()(inject({ page })(limitOf)),
      endpoint()(inject({ page })((values, page) => page.limit)),
      endpoint.use(inject({ page: needing }))()(limitOf),
    ]
    for (const handler of handlers)
      expect((await responseOf(handler, '/?limit=3')).body).to.equal(3)
  })

  it('follows a registry that gains and loses it', async () => {
    const registry = createRegistry()
    const handler = endpoint.use(registry.all)()(({ page }) => page?.limit ?? 'none')
    expect((await responseOf(handler, '/?limit=x')).body).to.equal('none')
    registry.add('page', inject({ page }))
    expect((await responseOf(handler, '/?limit=x')).status).to.equal(400)
    expect((await responseOf(handler, '/?limit=2')).body).to.equal(2)
    registry.remove('page')
    expect((await responseOf(handler, '/?limit=x')).body).to.equal('none')
  })

  it('keeps the values of many overlapping requests apart, cold and hot', async () => {
    const slow = fromRequest({ query: { n: z.coerce.number().refine(async () => true) } })
    const handler = paged.use(inject({ slow }))()(({ page, slow }) => page.limit - slow.n)
    const all = Array.from({ length: 1200 }, (_, n) =>
      responseOf(handler, `/?limit=${n + 1}&n=${n}`),
    )
    expect(new Set((await Promise.all(all)).map(({ body }) => body))).to.eql(new Set([1]))
  })

  it("has its issues in the endpoint's one 400", async () => {
    const handler = paged({ query: { tag: String }, body: z.object({ a: z.number() }) })(limitOf)
    const reply = await responseOf(handler, '/?limit=x', { json: {} })
    expect(issuesIn(reply)).to.eql(['query tag', 'query limit', 'body a'])
  })

  it('reads a key that the endpoint declares too for both, and lists it once', async () => {
    const handler = paged({ query: { most: { type: z.coerce.number().max(5), alias: 'limit' } } })(
      ({ most, page }) => [most, page.limit],
    )
    expect((await responseOf(handler, '/?limit=3')).body).to.eql([3, 3])
    for (const limit of ['x', '9', '1.5'])
      expect(issuesIn(await responseOf(handler, `/?limit=${limit}`))).to.eql(['query limit'])
  })

  it('has keys that are neither unknown to a strict schema nor near misses', async () => {
    const theirs = fromRequest({ query: { page_size: Integer, tag: [String] } })
    const handler = endpoint.use(inject({ theirs }))({
      query: z.strictObject({ pageSize: z.number().default(1) }),
    })(({ theirs, pageSize }) => [theirs.page_size, theirs.tag, pageSize])
    expect((await responseOf(handler, '/?page_size=4&tag[]=a')).body).to.eql([4, ['a'], 1])
    expect(issuesIn(await responseOf(handler, '/?page_size=4&tag=a&x=1'))).to.eql(['query x'])
  })

  it('rejects a near miss of its own', async () => {
    expect(issuesIn(await responseOf(paged()(limitOf), '/?Limit=3'))).to.eql(['query limit'])
  })

  it('is not asked of a client while it is overridden, and its replacement is', async () => {
    const handler = paged()(limitOf)
    const undo = override(page, fromRequest({ headers: { limit: Integer } }))
    try {
      expect((await responseOf(handler, '/?limit=x', { headers: { limit: '4' } })).body).to.equal(4)
    } finally {
      void undo()
    }
    expect((await responseOf(handler, '/?limit=x')).status).to.equal(400)
  })

  it("serves the other build's endpoint", async () => {
    const other = createRequire(import.meta.url)('predecorate/http')
    const handler = other.endpoint.use(inject({ page }))()(limitOf)
    expect((await responseOf(handler, '/?limit=3')).body).to.equal(3)
    expect(issuesIn(await responseOf(handler, '/?limit=x'))).to.eql(['query limit'])
  })

  it('is an error outside an endpoint, and where an endpoint cannot see it', async () => {
    const fix = ['"page" reads the request', 'endpoint.use(inject({ page }))']
    const plain = inject({ page })(limitOf)
    expectMisuse(() => plain(), 'BAD_CALL', ...fix)
    expectMisuse(() => plain({ response: 'text' }), 'BAD_CALL', ...fix)
    const accepting = acceptsGET(inject({ page })((request, { page }) => page))
    expectMisuse(() => accepting(new Request('http://localhost/')), 'BAD_CALL', ...fix)
    const hidden = endpoint()((values) => plain(values))
    expect((await rejectionOf(responseOf(hidden))).message).to.include(fix[1])
  })

  it('rejects a bad config at once', () => {
    expectMisuse(() => fromRequest({ body: z.string() }), 'UNKNOWN_OPTION', 'fromRequest', 'body')
    expectMisuse(() => fromRequest({ query: { a: 5 } }), 'BAD_PARAMS', 'fromRequest: query: "a"')
    expectMisuse(() => fromRequest({ query: { request: String } }), 'BAD_PARAMS', 'reserved')
    expectMisuse(
      () => fromRequest({ query: { bytes: String }, bytes: true }),
      'BAD_PARAMS',
      'alias',
    )
    expectMisuse(() => provider({ page }, () => 1, { lifetime: 'app' }), 'BAD_PARAMS', '"page"')
  })
})

describe('direct, over providers', () => {
  const note = provider(
    { from: fromRequest({ path: { id: Integer } }) },
    ({ from }) => `note ${from.id}`,
  )
  const withNote = endpoint.use(inject({ note }))

  it('fills in the defaults of those that read the request', async () => {
    const reshaped = z
      .object({ p: z.number().default(2) })
      .transform(({ p }) => ({ offset: p * 10 }))
    const handler = paged.use(inject({ at: fromRequest({ query: reshaped }) }))()(
      ({ page, at }) => [page.limit, at.offset],
    )
    expect(await handler.direct()).to.eql([20, 20])
  })

  it('passes them the value of a key that the endpoint declares too', async () => {
    const handler = withNote({ path: { n: { type: Integer, alias: 'id' } } })(({ note }) => note)
    expect(await handler.direct({ n: 4 })).to.equal('note 4')
  })

  it('passes them a value by their own name, unless that has another meaning', async () => {
    expect(await withNote()(({ note }) => note).direct({ id: 4 })).to.equal('note 4')
    expect((await rejectionOf(withNote()(() => 1).direct())).message).to.include(
      'direct({ id }) or',
    )
    const other = withNote({ query: { id: Integer } })(({ note }) => note)
    expect((await rejectionOf(other.direct({ id: 4 }))).message).to.include('needs "id"')
  })

  it('says what to pass where there is no default', async () => {
    const lacking = [
      [note, '"id"'],
      [fromRequest({ query: z.object({ q: z.string() }) }), '"q"'],
      [fromRequest({ query: z.object({ q: z.string() }).transform((one) => one) }), '"q"'],
      [fromRequest({ bytes: true }), 'the bytes'],
    ]
    for (const [made, lacked] of lacking) {
      const { message } = await rejectionOf(
        endpoint
          .use(inject({ note: made }))()(() => 1)
          .direct(),
      )
      expect(message).to.include(`"note" needs ${lacked}`).and.include('direct({ note })')
    }
  })

  it('takes a fake for any, which starts no need and reaches the providers that need it', async () => {
    const loud = provider({ note }, ({ note }) => note.toUpperCase())
    const handler = endpoint.use(inject({ loud, note }))()(({ note, loud }) => [note, loud])
    expect(await handler.direct({ note: 'fake' })).to.eql(['fake', 'FAKE'])
    expect(
      await paged()(({ page }) => [page.limit, page.response.status]).direct({
        page: { limit: 1 },
      }),
    ).to.eql([1, 200])
  })

  it('takes a fake when it is hot', async () => {
    const db = provider(() => 'real')
    const repo = provider({ db }, ({ db }) => db)
    const handler = endpoint.use(inject({ repo, db }))()(({ repo }) => repo)
    for (let call = 0; call < 1100; call++) await handler.direct()
    expect([await handler.direct({ db: 'fake' }), await handler.direct()]).to.eql(['fake', 'real'])
  })

  it('hands the fake of a provider function to a provider that depends on it', async () => {
    const db = () => 'real'
    const handler = endpoint.use(inject({ db, repo: provider({ db }, ({ db }) => db) }))()(
      ({ db, repo }) => [db, repo],
    )
    expect(await handler.direct({ db: 'fake' })).to.eql(['fake', 'fake'])
  })

  it('lets nested calls join an outermost fake, which wins over a shared value', async () => {
    const tx = provider(() => 'real', { lifetime: 'outermost' })
    const nested = inject({ tx })(({ tx }) => tx)
    const handler = endpoint.use(inject({ tx }))()(({ tx }) => [tx, nested()])
    const outer = inject({ tx })(async ({ tx }) => [await handler.direct({ tx: 'fake' }), tx])
    expect(await outer()).to.eql([['fake', 'fake'], 'real'])
  })

  it('keeps the fakes of calls apart that are given one response', async () => {
    const later = inject({ wait: async () => 0 })
    const db = provider(() => 'real', { lifetime: 'app' })
    const handler = endpoint.use(later, inject({ db }))()(({ db, response }) => {
      response.status = 201
      return db
    })
    const response = {}
    const calls = [{ db: 'a' }, { db: 'b' }, {}].map((fake) =>
      handler.direct({ ...fake, response }),
    )
    expect([await Promise.all(calls), response.status]).to.eql([['a', 'b', 'real'], 201])
  })
})

describe('the one object inside an endpoint', () => {
  const withDb = inject({ db: () => 'db' })
  const api = endpoint.use(withDb, inject({ page }))

  it('takes injected names however the function is written', async () => {
    const read = (ctx) => [ctx.db, ctx.page.limit]
    const registry = createRegistry({ serve: endpoint(), withDb, page: inject({ page }) })
    const handlers = [
      api()(read),
      api()(read.bind(undefined)),
      api()(async (db2) => read(db2)),
      api()(function () {
        return read(arguments[0])
      }),
      pipeline(endpoint(), withDb, (fn) => (e) => fn(e), inject({ page }))(read),
      registry.pipeline(['serve', 'withDb', 'page'])(read),
    ]
    for (const handler of handlers) expect((await responseOf(handler)).body).to.eql(['db', 20])
  })

  it('serves a method, and adds no layer', async () => {
    class Notes {
      title = 'Notes'
      list(ctx) {
        return [this.title, ctx.db]
      }
    }
    api().methods('list')(Notes)
    const notes = new Notes()
    expect((await responseOf(notes.list.bind(notes))).body).to.eql(['Notes', 'db'])

    const none = () => 1
    expect(layersOf(api()(none))).to.eql(layersOf(api()(({ db }) => db)))
    expect(unwrap(api()(none))).to.equal(none)
  })

  it('gets no injected name from a schema that reshapes its output', async () => {
    const query = z.object({ q: z.string() }).transform(({ q }) => ({ db: q }))
    const { code } = await rejectionOf(
      responseOf(
        api({ query })((ctx) => ctx.db),
        '/?q=theirs',
      ),
    )
    expect(code).to.equal('SECOND_SUPPLIER')
  })

  it('is not taken for an injected value of its name', () => {
    expectMisuse(() => api()((db) => db), 'BAD_TARGET', 'one object')
  })

  it('is not assumed above the endpoint, or without one', () => {
    expectMisuse(() => pipeline(withDb)((ctx) => ctx), 'NO_PLACE')
  })
})
