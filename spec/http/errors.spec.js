import Hapi from '@hapi/hapi'
import { Elysia } from 'elysia'
import express5 from 'express'
import Fastify from 'fastify'
import { H3 } from 'h3'
import * as h3v1 from 'h3-1'
import { Hono } from 'hono'
import { endpoint, HttpError, Integer } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { expect } from 'chai'
import { z } from 'zod'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'
import { evaluates } from '../support/property.js'
import { listen } from '../support/server.js'
import { endpointFrameworks, withServer } from './frameworks.js'

const request = (path = '/', init) => new Request(`http://localhost${path}`, init)
const posting = (body, headers) => ({
  method: 'POST',
  body,
  headers: { 'content-type': 'application/json', ...headers },
})
const summary = async (response) => [response.status, await response.json()]
const failing = (errors, error = new HttpError(404, 'None')) =>
  endpoint({ errors })(() => raise(error))(request())

describe("an app's own format", () => {
  const errors = {
    badInput: 422,
    schema: z.object({ is: z.number(), at: z.array(z.string()).optional() }),
    body: (error) => ({
      is: error.status,
      at: error.errors?.map(({ parameter }) => parameter),
      secret: error.stack,
    }),
  }
  const failures = {
    own: () => new HttpError(400, 'No', { headers: { 'retry-after': '5' } }),
    foreign: () => Object.assign(new Error('Gone'), { status: 410, expose: true }),
  }
  const handler = endpoint
    .defaults({ errors, limits: { body: 50 } })
    .use(inject({ guard: ({ kwargs }) => raise(failures[kwargs.fail]()) }))({
    query: { fail: String },
    body: z.object({ n: z.number() }),
  })(({ guard }) => guard)

  const good = posting('{"n":1}')
  const cases = [
    ['/', posting('{}'), 422, { at: ['fail', 'n'] }],
    ['/?fail=own', posting('{}', { 'content-type': 'text/plain' }), 415],
    ['/?fail=foreign', good, 410],
    ['/?fail=own', good, 400],
    ['/?fail=own', posting(`"${'a'.repeat(60)}"`), 413],
  ]
  for (const framework of endpointFrameworks) {
    it(`is that of every error response on ${framework}`, () =>
      withServer(framework, { '/': handler }, async ({ origin }) => {
        for (const [path, init, status, more] of cases) {
          const response = await fetch(origin + path, init)
          expect(await summary(response)).to.eql([status, { is: status, ...more }])
          expect(response.headers.get('content-type')).to.match(/^application\/json/)
          expect(response.headers.get('retry-after')).to.equal(status === 400 ? '5' : null)
        }
      }))
  }

  it('counts a body that cannot be parsed or unpacked as bad input', async () => {
    const malformed = request('/?fail=own', posting('{'))
    expect(await summary(await handler(malformed))).to.eql([422, { is: 422, at: [''] }])
    const sent = request('/?fail=own', posting('{}', { 'content-encoding': 'gzip' }))
    expect(await summary(await handler(sent))).to.eql([422, { is: 422 }])
  })

  it('stays a problem where there is no body', async () => {
    const strict = endpoint({ query: { n: Integer }, errors: { badInput: 422 } })(({ n }) => n)
    const response = await strict(request())
    expect(response.headers.get('content-type')).to.equal('application/problem+json')
    expect(await response.json()).to.include({ status: 422, title: 'Unprocessable Content' })
    const schema = z.object({ detail: z.string() })
    expect(await summary(await failing({ schema }))).to.eql([404, { detail: 'None' }])
  })

  it('may be built by an async function, and be any JSON', async () => {
    expect(await summary(await failing({ body: async (e) => e.message }))).to.eql([404, 'None'])
    expect(await summary(await failing({ body: () => null }))).to.eql([404, null])
  })

  it("leaves the server's own errors to the framework, and those of direct to its caller", async () => {
    const body = () => expect.fail('it ran')
    const broken = new Error('broken')
    expect(await rejectionOf(failing({ body }, broken))).to.equal(broken)
    const { direct } = endpoint({ errors: { body } })(() => raise(new HttpError(404)))
    expect(await rejectionOf(direct())).to.be.instanceOf(HttpError)
  })

  it('takes a body that fails, returns no JSON or misses its schema for a server error', async () => {
    const broken = new Error('broken')
    expect(await rejectionOf(failing({ body: () => raise(broken) }))).to.equal(broken)
    for (const body of [() => {}, () => Response.json({})]) {
      const error = await rejectionOf(failing({ body }))
      expectMisuse(() => raise(error), 'BAD_RESULT', 'errors.body must return')
    }
    const unfit = await rejectionOf(failing({ schema: errors.schema, body: () => ({}) }))
    expectMisuse(() => raise(unfit), 'BAD_RESULT', 'does not fit errors.schema')
    expect(unfit.issues).to.include('is: ')
  })

  it('is checked at decoration time', () => {
    const rejects = (given, ...expected) =>
      expectMisuse(() => endpoint({ errors: given }), ...expected)
    rejects('ignore', 'BAD_PARAMS', '"throw"')
    rejects(errors.schema, 'BAD_PARAMS', '{ badInput, body, schema }')
    rejects({ status: 422 }, 'UNKNOWN_OPTION', 'badInput, body, schema')
    rejects({ badInput: 200 }, 'BAD_PARAMS', '400 to 499')
    rejects({ body: errors.schema }, 'BAD_PARAMS', 'a function')
    rejects({ schema: {} }, 'BAD_PARAMS', 'Standard Schema')
  })
})

describe("errors: 'throw'", () => {
  const handler = endpoint({ query: { n: Integer }, errors: 'throw' })(() =>
    raise(new HttpError(409, 'Taken', { members: { code: 'TAKEN' } })),
  )
  const own = (error) => ({ own: error.members.code ?? error.errors[0].parameter })

  async function overSocket(listener, path) {
    const server = await listen(listener)
    try {
      return await summary(await fetch(server.origin + path))
    } finally {
      await server.close()
    }
  }
  const onExpress = (express, path) => {
    const app = express().get('/', handler)
    app.use((error, req, res, _next) => res.status(error.status).json(own(error)))
    return overSocket(app, path)
  }
  const responseTo = (error) => Response.json(own(error), { status: error.status })

  const handlings = {
    'Express 4': async (path) => onExpress((await import('express4')).default, path),
    'Express 5': (path) => onExpress(express5, path),
    async Fastify(path) {
      const app = Fastify().get('/', handler)
      app.setErrorHandler((error, _, reply) => reply.code(error.statusCode).send(own(error)))
      await app.ready()
      return overSocket(app.routing, path)
    },
    async Koa(path) {
      const app = new (await import('koa')).default().use((ctx, next) =>
        next().catch((error) => Object.assign(ctx, { status: error.status, body: own(error) })),
      )
      return overSocket(app.use(handler).callback(), path)
    },
    Hono: async (path) =>
      summary(await new Hono().get('/', handler).onError(responseTo).request(path)),
    'h3 1'(path) {
      const onError = ({ cause }, event) => event.respondWith(responseTo(cause))
      const app = h3v1.createApp({ onError }).use(h3v1.defineEventHandler(handler))
      return overSocket(h3v1.toNodeListener(app), path)
    },
    async 'h3 2'(path) {
      const app = new H3({ silent: true, onError: ({ cause }) => responseTo(cause) })
      return summary(await app.get('/', handler).request(path))
    },
    async Elysia(path) {
      const app = new Elysia().onError(({ error }) => responseTo(error)).get('/', handler)
      return summary(await app.handle(request(path)))
    },
    async hapi(path) {
      const server = Hapi.server({ debug: false })
      server.route({ method: 'GET', path: '/', handler })
      server.ext('onPreResponse', ({ response }, h) =>
        h.response(own(response)).code(response.status),
      )
      const { statusCode, result } = await server.inject(path)
      return [statusCode, result]
    },
    Fetch: async (path) => summary(await handler(request(path)).catch(responseTo)),
  }
  for (const [framework, send] of Object.entries(handlings)) {
    if (!evaluates && /Express 4|Fastify|Koa|Elysia/.test(framework)) continue
    it(`hands an error and bad input to the app's handler on ${framework}`, async () => {
      expect(await send('/?n=1')).to.eql([409, { own: 'TAKEN' }])
      expect(await send('/?n=x')).to.eql([400, { own: 'n' }])
    })
  }

  for (const framework of endpointFrameworks.filter((name) =>
    /^(Express|Fastify|Koa|Hono|h3|Elysia)/.test(name),
  )) {
    it(`keeps the status where ${framework} responds in its own way`, () =>
      withServer(framework, { '/': handler }, async ({ origin }) => {
        expect((await fetch(`${origin}/?n=1`)).status).to.equal(409)
        expect((await fetch(`${origin}/?n=x`)).status).to.equal(400)
      }))
  }
})

describe("an HttpError's members", () => {
  it('join the problem, and may give it another title', async () => {
    const members = { type: '/problems/taken', title: 'Taken', names: ['ada'] }
    const error = new HttpError(409, 'Choose another', { members })
    const problem = { ...members, status: 409, detail: 'Choose another' }
    expect(await summary(await failing(undefined, error))).to.eql([409, problem])
    expect(await error.getResponse().json()).to.eql(problem)
  })

  it('cannot contradict its arguments', () => {
    const making = (members) => () => new HttpError(409, 'No', { members })
    expectMisuse(making({ status: 200 }), 'BAD_ARGUMENT', '"status"')
    expectMisuse(making({ detail: 'Yes' }), 'BAD_ARGUMENT', '"detail"')
    expectMisuse(making(['code']), 'BAD_ARGUMENT', 'plain object')
  })
})
