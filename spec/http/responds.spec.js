import Hapi from '@hapi/hapi'
import { expect } from 'chai'
import express from 'express'
import { Elysia, t } from 'elysia'
import { Hono } from 'hono'

import { once } from 'node:events'
import { createReadStream, readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { acceptsGET, respondsJSON } from 'predecorate/http'
import { data } from 'react-router'
import sinon from 'sinon'
import { z } from 'zod'
import { raise, rejectionOf } from '../support/errors.js'
import { evaluates } from '../support/property.js'
import { listen } from '../support/server.js'
import { frameworks, serve, withServer } from './frameworks.js'
import { api } from './routes.js'

const BYTES = 'application/octet-stream'
const file = new URL(import.meta.url)
const encoded = (text) => new TextEncoder().encode(text)

async function* chunks() {
  yield 'a'
  yield encoded('b')
}

function* syncChunks() {
  yield 'a'
  yield encoded('b')
}

class Point {
  x = 1
}

async function withListener(listener, use) {
  const server = await listen(listener)
  try {
    await use(server)
  } finally {
    await server.close()
  }
}

const results = {
  buffer: [() => Buffer.from('ab'), BYTES, 'ab'],
  view: [() => encoded('-ab-').subarray(1, 3), BYTES, 'ab'],
  arrayBuffer: [() => encoded('ab').buffer, BYTES, 'ab'],
  blob: [() => new Blob(['ab'], { type: 'text/csv' }), 'text/csv', 'ab'],
  webStream: [() => new Blob(['ab']).stream(), BYTES, 'ab'],
  generator: [() => chunks(), BYTES, 'ab'],
  syncGenerator: [() => syncChunks(), BYTES, 'ab'],
  file: [async () => createReadStream(file), BYTES, readFileSync(file, 'utf8')],
  large: [() => Readable.from(Array(40).fill('a'.repeat(50_000))), BYTES, 'a'.repeat(2_000_000)],
  instance: [() => new Point(), 'application/json', { x: 1 }],
  date: [() => new Date(0), 'application/json', '1970-01-01T00:00:00.000Z'],
  lookalike: [() => ({ buffer: 'a', json: 1 }), 'application/json', { buffer: 'a', json: 1 }],
  text: [() => 'a', 'application/json', 'a'],
  nothing: [() => null, 'application/json', null],
  symbol: [() => Symbol('a'), 'application/json', null],
}

/** How a handler sets a header and a status, on the frameworks that let it. */
const onNode = (res, type, status) => (
  res.setHeader('content-type', type),
  (res.statusCode = status)
)
const setters = {
  'node:http': ([, res], ...rest) => onNode(res, ...rest),
  'Express 4': ([, res], type, status) => res.type(type).status(status),
  'Express 5': ([, res], type, status) => res.type(type).status(status),
  Fastify: ([, reply], type, status) => reply.type(type).code(status),
  Koa: ([ctx], type, status) => Object.assign(ctx, { type, status }),
  Hono: ([c], type, status) => (c.header('Content-Type', type), c.status(status)),
  'h3 1': ([event], ...rest) => onNode(event.node.res, ...rest),
  'h3 2': ([{ res }], type, status) => (
    res.headers.set('Content-Type', type),
    (res.status = status)
  ),
  Elysia: ([{ set }], type, status) => (
    (set.headers['Content-Type'] = type),
    (set.status = status)
  ),
}

for (const framework of frameworks.filter((name) => name !== 'NestJS')) {
  describe(`respondsJSON on ${framework}`, () => {
    const setting = (type, status, result) =>
      respondsJSON((...args) => (setters[framework](args, type, status), result))
    const headers = [
      ['x-kind', 'own'],
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ]
    const routes = {
      ...Object.fromEntries(
        Object.entries(results).map(([name, [make]]) => [`/${name}`, respondsJSON(make)]),
      ),
      '/response': respondsJSON(() => new Response('made', { status: 201, headers })),
      '/redirect': respondsJSON(
        () => new Response(null, { status: 303, headers: { location: '/text' } }),
      ),
      '/typed': setting('application/vnd.api+json', 200, { a: 1 }),
      '/plain': setting('text/plain', 200, { a: 1 }),
      '/csv': setting('text/csv', 200, 'a,b'),
      '/image': setting('image/png', 201, encoded('ab')),
      '/empty': setting('application/json', 204, { a: 1 }),
    }
    let server
    before(async () => (server = await serve(framework, routes)))
    after(() => server.close())

    for (const [name, [, type, body]] of Object.entries(results)) {
      // A symbol is a signal of these frameworks' own.
      if (name === 'symbol' && /hapi|h3 2/.test(framework)) continue
      it(`sends the ${name} as ${type}`, async () => {
        expect(await server.get(`/${name}`)).to.eql({ status: 200, type, body })
      })
    }

    it('sends a Response with its status, headers and cookies', async () => {
      const response = await fetch(`${server.origin}/response`)
      expect([response.status, response.headers.get('x-kind'), await response.text()]).to.eql([
        201,
        'own',
        'made',
      ])
      expect(response.headers.getSetCookie()).to.eql(['a=1', 'b=2'])
      const redirect = await fetch(`${server.origin}/redirect`, { redirect: 'manual' })
      expect([redirect.status, redirect.headers.get('location')]).to.eql([303, '/text'])
    })

    if (framework in setters) {
      it('keeps the content type and the status that the handler set', async () => {
        const replies = await Promise.all(
          ['/typed', '/plain', '/csv', '/image'].map((path) => server.get(path)),
        )
        expect(replies.map(Object.values)).to.eql([
          [200, 'application/vnd.api+json', { a: 1 }],
          [200, 'text/plain', '{"a":1}'],
          [200, 'text/csv', 'a,b'],
          [201, 'image/png', 'ab'],
        ])
        expect((await fetch(`${server.origin}/empty`)).status).to.equal(204)
      })
    }
  })
}

describe('a stream', () => {
  afterEach(() => sinon.restore())

  it('is closed when the client goes away', () => {
    const source = new Readable({ read() {} })
    source.push('a')
    return withServer('node:http', { '/': respondsJSON(() => source) }, async ({ origin }) => {
      const closed = once(source, 'close')
      await (await fetch(origin)).body.cancel()
      await closed
      expect(source.destroyed).to.equal(true)
    })
  })

  for (const framework of ['node:http', 'Express 5']) {
    it(`that fails causes a 500, or a broken response if it has begun, on ${framework}`, () => {
      const logged = sinon.stub(console, 'error')
      const begun = new Readable({ read() {} })
      begun.push('a')
      const routes = {
        '/missing': respondsJSON(() => createReadStream('no such file')),
        '/objects': respondsJSON(() => Readable.from([{}])),
        '/begun': respondsJSON(() => begun),
      }
      return withServer(framework, routes, async (server) => {
        for (const path of ['/missing', '/objects'])
          expect((await server.get(path)).status).to.equal(500)
        const response = await fetch(`${server.origin}/begun`)
        begun.destroy(new Error('lost'))
        expect(await rejectionOf(response.text())).to.be.instanceOf(TypeError)
        expect(logged.callCount).to.equal(framework === 'node:http' ? 3 : 0)
      })
    })
  }

  it('that fetch has decoded is passed on without the headers of its encoding', () =>
    withListener(
      (req, res) => res.setHeader('content-encoding', 'gzip').end(gzipSync('far')),
      ({ origin }) =>
        withServer('node:http', { '/': respondsJSON(() => fetch(origin)) }, async (server) => {
          expect((await server.get('/')).body).to.equal('far')
        }),
    ))
})

describe("a framework's own way of sending JSON", () => {
  const user = respondsJSON(() => ({ name: 'ada', password: 'secret' }))

  it("applies Express's json replacer", () => {
    const app = express().set('json replacer', (key, value) =>
      key === 'password' ? undefined : value,
    )
    return withListener(app.get('/', user), async (server) => {
      expect((await server.get('/')).body).to.eql({ name: 'ada' })
    })
  })

  it("applies a hapi route's json settings", async () => {
    const server = Hapi.server()
    server.route({
      method: 'GET',
      path: '/',
      handler: user,
      options: { json: { replacer: ['name'] } },
    })
    expect((await server.inject('/')).payload).to.equal('{"name":"ada"}')
  })

  it("leaves React Router's data() alone", () => {
    const own = data('made', 201)
    expect(respondsJSON(() => own)({ request: new Request('http://localhost/') })).to.equal(own)
  })

  it('responds to undefined on Hono if the status is 204', async () => {
    const app = new Hono().get(
      '/',
      respondsJSON((c) => c.status(204)),
    )
    expect((await app.request('/')).status).to.equal(204)
  })

  if (!evaluates) return

  it("applies an Elysia route's response schema", async () => {
    const app = new Elysia().get('/', user, { response: t.Object({ name: t.String() }) })
    expect(await (await app.handle(new Request('http://localhost/'))).json()).to.eql({
      name: 'ada',
    })
  })

  const middleware = {
    'sets a body before': [(ctx, next) => ((ctx.body = 'default'), next()), (result) => result],
    'wraps the body': [
      async (ctx, next) => (await next(), (ctx.body = { data: ctx.body })),
      (result) => ({ data: result }),
    ],
  }
  for (const [title, [use, expected]] of Object.entries(middleware)) {
    it(`works with Koa middleware that ${title}`, async () => {
      const { default: Koa } = await import('koa')
      for (const result of [{ a: 1 }, 'text', null, 0]) {
        const app = new Koa().use(use).use(respondsJSON(() => result))
        await withListener(app.callback(), async (server) => {
          expect(await server.get('/')).to.eql({
            status: 200,
            type: 'application/json',
            body: expected(result),
          })
        })
      }
    })
  }

  it('replaces the body of later Koa middleware, and keeps one that the handler set', async () => {
    const { default: Koa } = await import('koa')
    const handler = respondsJSON(async (ctx, next) => {
      await next()
      if (ctx.path === '/own') ctx.body = 'own'
      return [ctx.body]
    })
    const app = new Koa().use(handler).use((ctx) => (ctx.body = 'later'))
    await withListener(app.callback(), async (server) => {
      expect([(await server.get('/')).body, (await server.get('/own')).body]).to.eql([
        ['later'],
        'own',
      ])
    })
  })
})

describe('an error that comes late', () => {
  const late = api({ q: z.string().refine(async () => true) })
  const routes = {
    '/throws': late((req, q) => raise(new Error(q))),
    '/unsendable': late((req, q) => 1n),
  }

  for (const framework of frameworks.filter((name) => /Express|hapi/.test(name))) {
    it(`reaches the error handling of ${framework}`, () =>
      withServer(framework, routes, async (server) => {
        for (const path of Object.keys(routes))
          expect((await server.get(`${path}?q=a`)).status).to.equal(500)
      }))
  }
})

describe('node-mocks-http', () => {
  // It generates code as it loads.
  if (!evaluates) return
  const handler = respondsJSON(acceptsGET((req, page = 1) => ({ page })))

  it('gets its query read and its response sent', async () => {
    const { default: mocks } = await import('node-mocks-http')
    const replies = ['/?page=2', '/?page=x'].map((url) => {
      const { req, res } = mocks.createMocks({ url })
      handler(req, res, () => {})
      return [res.statusCode, res._isEndCalled(), res._getJSONData().page]
    })
    expect(replies).to.eql([
      [200, true, 2],
      [400, true, undefined],
    ])
  })
})
