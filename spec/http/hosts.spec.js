import { type } from 'arktype'
import { expect } from 'chai'
import Fastify from 'fastify'
import { pipeline, predecoration } from 'predecorate'
import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'
import { evaluates } from '../support/property.js'
import { listeners, serve } from './hosts.js'

const api = (types, config) => pipeline(respondsJSON, acceptsGET(types, config))
const slowly = z.string().refine(async (code) => code === 'ok', 'is unknown')

const routes = () => ({
  '/search': api()((request, q, page = 1, exact = false, sort = 'new') => ({
    q,
    page,
    exact,
    sort,
  })),
  '/items': api({
    tag: [String],
    limit: Integer,
    since: { type: Date, alias: 'from', required: false },
  })(async (request, { tag = [], limit = 20, since }) => ({ tag, limit, since })),
  '/schemas': api({
    size: z.coerce.number().max(9),
    color: v.optional(v.picklist(['red', 'blue']), 'red'),
    ids: type('string.integer.parse[]'),
  })((request, { size, color, ids = [] }) => ({ size, color, ids })),
  '/async': api({ code: slowly })((request, code) => ({ code })),
  '/json': api({ filter: z.string().transform((text) => JSON.parse(text)) })(
    (request, { filter }) => filter,
  ),
  '/me': api()(
    inject({ user: () => 'ada' })((request, { user, view = 'full' }) => ({ user, view })),
  ),
  '/small': api({}, { limits: { pairs: 2 } })((request) => ({})),
})

const search = { q: 'cats', page: 1, exact: false, sort: 'new' }
const good = [
  ['/search?q=cats', search],
  [
    '/search?q=caf%C3%A9+au%20lait&page=0&exact&other=1',
    { ...search, q: 'café au lait', page: 0, exact: true },
  ],
  ['/search?q=100%&page=&exact=OFF&sort=', { ...search, q: '100%', sort: '' }],
  ['/search?q=dogs&q=cats&__proto__[x]=1', search],
  ['/items', { tag: [], limit: 20 }],
  ['/items?tag[1]=b&tag[0]=a&limit=5', { tag: ['a', 'b'], limit: 5 }],
  [
    '/items?tag=a,b&from=2024-02-29T12:00+01:00',
    { tag: ['a,b'], limit: 20, since: '2024-02-29T11:00:00.000Z' },
  ],
  ['/schemas?size=3&ids=7', { size: 3, color: 'red', ids: [7] }],
  ['/schemas?size=3&color=blue&ids[]=1&ids[]=2', { size: 3, color: 'blue', ids: [1, 2] }],
  ['/async?code=ok', { code: 'ok' }],
  ['/json?filter=[1]', [1]],
  ['/me?user=root', { user: 'ada', view: 'full' }],
]
const bad = [
  ['/search', { q: /is required/ }],
  [
    '/search?page=two&exact=maybe',
    { q: /required/, page: /decimal number.*"two"/, exact: /true or false/ },
  ],
  [
    '/items?limit=1.5&from=2023-02-29&tag[a]=1',
    { tag: /nested key/, limit: /whole number/, from: /ISO 8601/ },
  ],
  ['/schemas?size=10&color=green&ids=x', { size: /9/, color: /"red"/, ids: /integer/ }],
  ['/async?code=no', { code: /is unknown/ }],
  ['/json?filter={', { filter: /is not valid/ }],
  ['/small?a&b&c', { '': /at most 2 pairs/ }],
]

/** Express 4, Fastify and Koa generate code themselves. */
const hosts = Object.keys(listeners).filter(
  (host) => evaluates || !/Express 4|Fastify|Koa/.test(host),
)

for (const host of hosts) {
  describe(`on ${host}`, () => {
    let server
    before(async () => (server = await serve(host, routes())))
    after(() => server.close())

    for (const [path, body] of good) {
      it(`binds ${path}`, async () => {
        expect(await server.get(path)).to.eql({ status: 200, type: 'application/json', body })
      })
    }

    for (const [path, problems] of bad) {
      it(`refuses ${path}`, async () => {
        const { status, type: contentType, body } = await server.get(path)
        expect([status, contentType]).to.eql([400, 'application/problem+json'])
        expect(body)
          .to.have.keys('title', 'status', 'detail', 'errors')
          .and.include({ title: 'Bad Request', status })
        expect(body.errors.map(({ parameter }) => parameter)).to.eql(Object.keys(problems))
        for (const { parameter, detail } of body.errors) {
          expect(detail).to.match(problems[parameter])
          expect(body.detail).to.include(detail)
        }
      })
    }
  })
}

async function withServer(host, handlers, use) {
  const server = await serve(host, handlers, { filtered: false })
  try {
    await use(server)
  } finally {
    await server.close()
  }
}

describe("errors: 'throw'", () => {
  for (const host of hosts.filter((name) => name !== 'node:http' && name !== 'Fetch')) {
    it(`comes out of the error handling of ${host} as 400`, () => {
      const throwing = api({}, { errors: 'throw' })
      const handlers = {
        '/sync': throwing((request, q) => q),
        '/async': throwing(async (request, q) => q),
        '/behind': pipeline(
          predecoration(async () => {}),
          throwing,
        )((request, q) => q),
      }
      return withServer(host, handlers, async (server) => {
        for (const path of Object.keys(handlers)) {
          const { status, body } = await server.get(path)
          expect(status).to.equal(400)
          expect(JSON.stringify(body)).to.include('q: is required')
        }
      })
    })
  }
})

describe('a handler that answers by itself', () => {
  const own = {
    'node:http': (req, q, res) => res.writeHead(201).end(q),
    'Express 4': (req, next, q, res) =>
      typeof next === 'function' ? res.status(201).send(q) : undefined,
    'Express 5': (req, res, { q }) => (res.status(201).send(q), 'ignored'),
    Fastify: (request, reply, q) => void setTimeout(() => reply.code(201).send(q)),
    Koa: (ctx, q, next) => next().then(() => Object.assign(ctx, { body: q, status: 201 })),
    Hono: (c, q) => c.text(q, 201),
    Fetch: (request, q, ctx, env) =>
      new Response(q, { status: ctx.waitUntil && env.incoming ? 201 : 500 }),
  }
  for (const host of hosts.filter((name) => name in own)) {
    it(`gets the values of ${host}, and is left alone`, () =>
      withServer(host, { '/': api()(own[host]) }, async (server) => {
        expect(await server.get('/?q=mine')).to.include({ status: 201, body: 'mine' })
      }))
  }
})

describe('respondsJSON', () => {
  const created = {
    'node:http': (req, res) => (res.statusCode = 201),
    'Express 5': (req, res) => res.status(201),
    Fastify: (request, reply) => reply.code(201),
    Koa: (ctx) => (ctx.status = 201),
    Hono: (c) => c.status(201),
  }
  for (const host of hosts.filter((name) => name in created)) {
    it(`sends any JSON value with the status that was set, on ${host}`, async () => {
      for (const body of ['<text>', null, 0, false]) {
        const handler = respondsJSON((...args) => (created[host](...args), body))
        await withServer(host, { '/': handler }, async (server) => {
          expect(await server.get('/')).to.eql({ status: 201, type: 'application/json', body })
        })
      }
    })
  }

  if (evaluates) {
    it("lets a Fastify route's response schema filter the result", async () => {
      const schema = {
        response: { 200: { type: 'object', properties: { name: { type: 'string' } } } },
      }
      const app = Fastify().get(
        '/',
        { schema },
        respondsJSON(() => ({ name: 'ada', password: 'secret' })),
      )
      expect((await app.inject('/')).json()).to.eql({ name: 'ada' })
    })
  }
})
