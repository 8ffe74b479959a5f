import { expect } from 'chai'
import Fastify from 'fastify'
import { HTTPResponse } from 'h3'
import { gzipSync } from 'node:zlib'
import { pipeline, predecoration } from 'predecorate'
import { endpoint, respondsJSON } from 'predecorate/http'
import { evaluates } from '../support/property.js'
import { frameworks, serve, withServer } from './frameworks.js'
import { itServesTheTable } from './requests.js'
import { api, routes, slowly } from './routes.js'
import { captureWarnings } from './warnings.js'

/** Nothing is minified here, so some of the routes can take their values by position. */
const positional = () => ({
  '/search': api()((request, q, page = 1, exact = false, sort = 'new') => ({
    q,
    page,
    exact,
    sort,
  })),
  '/async': api({ code: slowly })((request, code) => ({ code })),
})

for (const framework of frameworks) {
  describe(`on ${framework}`, () => {
    let server
    before(async () => (server = await serve(framework, { ...routes(), ...positional() })))
    after(() => server.close())
    // This framework warns that it has to guess at a bare flag.
    if (framework === 'Lambda 1.0') captureWarnings()
    itServesTheTable((path) => server.get(path))
  })
}

describe("errors: 'throw'", () => {
  for (const framework of frameworks.filter(
    (name) => !/node:http|Fetch|React Router|Lambda|serverless/.test(name),
  )) {
    it(`comes out of the error handling of ${framework} as 400`, () => {
      const throwing = api({}, { errors: 'throw' })
      const handlers = {
        '/sync': throwing((request, q) => q),
        '/async': throwing(async (request, q) => q),
        '/behind': pipeline(
          predecoration(async () => {}),
          throwing,
        )((request, q) => q),
      }
      return withServer(framework, handlers, async (server) => {
        for (const path of Object.keys(handlers)) {
          const { status, body } = await server.get(path)
          expect(status).to.equal(400)
          // h3 2 shows the message of no error but its own.
          if (framework !== 'h3 2') expect(JSON.stringify(body)).to.include('q: is required')
        }
      })
    })
  }
})

describe('a handler that responds by itself', () => {
  const own = {
    'node:http': (req, q, res) => res.writeHead(201).end(q),
    'Express 4': (req, next, q, res) =>
      typeof next === 'function' ? res.status(201).send(q) : undefined,
    'Express 5': (req, res, { q }) => (res.status(201).send(q), 'ignored'),
    Fastify: (request, reply, q) => void setTimeout(() => reply.code(201).send(q)),
    Koa: (ctx, q, next) => next().then(() => Object.assign(ctx, { body: q, status: 201 })),
    'h3 1': (event, q, res) => (res.writeHead(201).end(q), 'ignored'),
    'h3 2': (event, q) => new HTTPResponse(q, { status: 201 }),
    Elysia: ({ status }, q) => status(201, q),
    hapi: (request, h, q) => h.response(q).code(201),
    'Lambda 2.0': async (event, q, context) => ({
      statusCode: context.awsRequestId && 201,
      body: q,
    }),
    Hono: (c, q) => c.text(q, 201),
    Fetch: (request, q, ctx, env) =>
      new Response(q, { status: ctx.waitUntil && env.incoming ? 201 : 500 }),
  }
  for (const framework of frameworks.filter((name) => name in own)) {
    it(`gets the values of ${framework}, and is left alone`, () =>
      withServer(framework, { '/': api()(own[framework]) }, async (server) => {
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
    'h3 1': (event) => (event.node.res.statusCode = 201),
    'h3 2': (event) => (event.res.status = 201),
    Elysia: ({ set }) => (set.status = 201),
  }
  for (const framework of frameworks.filter((name) => name in created)) {
    it(`sends any JSON value with the status that was set, on ${framework}`, async () => {
      for (const body of ['<text>', null, 0, false]) {
        const handler = respondsJSON((...args) => (created[framework](...args), body))
        await withServer(framework, { '/': handler }, async (server) => {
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

    it('leaves other Fastify routes their bodies beside a plugin of endpoints', async () => {
      const app = await Fastify().register(import('@fastify/compress'))
      app.post('/own', (request) => request.body.title)
      app.register(async (plugin) => {
        plugin.removeAllContentTypeParsers()
        plugin.addContentTypeParser('*', (request, payload, done) => done(null))
        plugin.post(
          '/notes',
          endpoint({ form: { title: String } })(({ title }) => [title]),
        )
      })
      const headers = {
        'content-type': 'application/x-www-form-urlencoded',
        'content-encoding': 'gzip',
      }
      const own = await app.inject().post('/own').body({ title: 'tea' })
      const ours = await app.inject().post('/notes').headers(headers).body(gzipSync('title=tea'))
      expect([own.body, ours.json()]).to.eql(['tea', ['tea']])
    })
  }
})
