import { expect } from 'chai'
import { Hono } from 'hono'
import { acceptsGET, QueryError, respondsJSON } from 'predecorate/http'
import { frameworks, withServer } from './frameworks.js'
import { api } from './routes.js'
import { captureWarnings } from './warnings.js'

const request = new Request('http://localhost/?q=cats')

describe("a parameter that is named like a framework's value", () => {
  it("is the query's if its default is a literal that no framework passes", () => {
    const routes = {
      '/named': api()((req, next = '/', context = 3, res = null) => [
        next,
        context,
        res === req.res,
      ]),
      '/before': api()((req, page = 1, res, { q }) => [page, res === req.res, q]),
    }
    return withServer('Express 5', routes, async (server) => {
      expect((await server.get('/named?next=/cart&context=5&res=a')).body).to.eql([
        '/cart',
        5,
        true,
      ])
      expect((await server.get('/before?page=2&q=a')).body).to.eql([2, true, 'a'])
    })
  })

  it("gets Hono's bindings and execution context", async () => {
    const app = new Hono().get(
      '/',
      api()((c, q, env, ctx) => [q, env.name, ctx?.name ?? null]),
    )
    const replies = [
      await app.fetch(request, { name: 'env' }, { name: 'ctx' }),
      await app.fetch(request, { name: 'env' }),
    ]
    expect(await Promise.all(replies.map((reply) => reply.json()))).to.eql([
      ['cats', 'env', 'ctx'],
      ['cats', 'env', null],
    ])
  })

  it('gets what an event holds under that name', () => {
    const handler = acceptsGET((event, q, env, context, next) => [q, env, context, next])
    expect(handler({ request, env: 1, context: 2, next: 3 })).to.eql(['cats', 1, 2, 3])
    expect(handler({ request, platform: { env: 1 } })[1]).to.equal(1)
  })

  for (const framework of ['h3 1', 'h3 2']) {
    it(`gets the context and the response of ${framework}`, () =>
      withServer(
        framework,
        { '/': api()((event, context, res) => [context === event.context, res === event.res]) },
        async (server) => {
          expect((await server.get('/')).body).to.eql([true, true])
        },
      ))
  }

  it('is h on hapi alone', async () => {
    const routes = { '/': api()((request, h) => typeof h) }
    for (const [framework, type] of [
      ['hapi', 'object'],
      ['node:http', 'string'],
    ]) {
      await withServer(framework, routes, async (server) =>
        expect((await server.get('/?h=5')).body).to.equal(type),
      )
    }
  })

  if (frameworks.includes('Elysia')) {
    it('leaves Elysia to fill the parts of its context that a handler reads', () =>
      withServer(
        'Elysia',
        { '/': api()((c, q) => [c.query.q, c.headers.host !== undefined]) },
        async (server) => {
          expect((await server.get('/?q=a')).body).to.eql(['a', true])
        },
      ))
  }
})

describe('an event', () => {
  it("is not taken for a direct call's values where it has a key of the query", () => {
    const handler = acceptsGET(({ q, url = 'none' }) => [q, url])
    expect(handler({ request, url: new URL(request.url) })).to.eql(['cats', 'none'])
  })
})

describe('a request of Next.js', () => {
  const warnings = captureWarnings()

  it('has an empty flag taken for absent, with a warning', () => {
    const next = Object.assign(new Request('http://localhost/?exact='), { nextUrl: {} })
    expect(acceptsGET((request, { exact = false }) => exact)(next)).to.equal(false)
    expect(warnings()[0]).to.include('both are taken for absent')
  })
})

describe('a Lambda event', () => {
  const warnings = captureWarnings()
  const handler = acceptsGET((event, q = '', exact = false) => [q, exact])

  it('of payload 1.0 takes an empty flag for true, and warns of that once', () => {
    const event = { httpMethod: 'GET', queryStringParameters: { q: '', exact: '' } }
    expect([handler(event), handler(event)]).to.eql([
      ['', true],
      ['', true],
    ])
    expect(warnings()).to.have.length(1)
    expect(warnings()[0]).to.include('cannot tell ?exact from ?exact=')
  })

  it('of a load balancer is decoded, and gets a response with the kind of headers that it has', async () => {
    const event = {
      httpMethod: 'GET',
      requestContext: { elb: {} },
      multiValueHeaders: {},
      multiValueQueryStringParameters: { q: ['a%20b'] },
    }
    const { body, multiValueHeaders } = await respondsJSON(handler)(event, {})
    expect([body, multiValueHeaders['content-type']]).to.eql([
      '["a b",false]',
      ['application/json; charset=utf-8'],
    ])
  })

  it('is not responded to for a handler that finds the query by itself', () => {
    const own = respondsJSON(
      acceptsGET({}, { query: (event) => event.rawQueryString })((event, page = 1) => page),
    )
    expect(own({ rawQueryString: 'page=2' })).to.equal(2)
    expect(() => own({ rawQueryString: 'page=x' })).to.throw(QueryError)
  })
})
