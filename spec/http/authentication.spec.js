// A credential and a signed body on every framework, bare and behind its own parser.

import { expect } from 'chai'
import express from 'express'
import { createHmac } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { apiKey, basic, endpoint, fromRequest, HttpError } from 'predecorate/http'
import { inject, provider } from 'predecorate/inject'
import sinon from 'sinon'
import { z } from 'zod'
import { listen } from '../support/server.js'
import { json, send } from './endpoint-requests.js'
import { endpointFrameworks, parsingFrameworks, serve } from './frameworks.js'

const sign = (bytes) => createHmac('sha256', 'secret').update(bytes).digest('hex')
const signed = provider(
  { signature: apiKey({ header: 'X-Signature' }), sent: fromRequest({ bytes: true }) },
  ({ signature, sent }) => {
    if (signature !== sign(sent.bytes)) throw new HttpError(401)
    return sent.bytes.length
  },
)
const webhook = endpoint.defaults({ limits: { body: 1000 } }).use(inject({ signed }))

const routes = {
  '/json': webhook({ body: z.object({ a: z.string() }) })(({ body }) => body.a),
  '/form': webhook({ form: { a: String } })(({ a }) => a),
  '/bytes': webhook()(({ signed }) => signed),
  '/me': endpoint.use(inject({ login: basic(), key: apiKey({ cookie: 'key' }) }))()(
    ({ login, key }) => [login.username, key],
  ),
}

const ALWAYS_PARSES = 'Elysia without aot'

/** Its spaces and its escape would not survive parsing. */
const BODY = '{ "a":  "\\u00e9é" }'

describe('authentication on each framework', function () {
  this.timeout(30_000)
  const poster =
    (server) =>
    (path, body, headers, type = 'application/json') =>
      send(
        server.origin + path,
        json(body, { 'Content-Type': type, 'x-signature': sign([body].flat()[0]), ...headers }),
      )

  for (const framework of endpointFrameworks) {
    describe(framework, () => {
      let server, post
      before(async () => (post = poster((server = await serve(framework, routes)))))
      after(() => server.close())

      it('reads credentials, and responds 401 without them', async () => {
        const headers = {
          authorization: `Basic ${Buffer.from('zoë:pw').toString('base64')}`,
          cookie: 'a=1; key=k',
        }
        expect((await send(`${server.origin}/me`, { headers })).body).to.eql(['zoë', 'k'])
        const rejected = await send(`${server.origin}/me`)
        expect([rejected.status, rejected.headers['www-authenticate']]).to.eql([
          401,
          'Basic realm="api", charset="UTF-8"',
        ])
      })

      if (framework === ALWAYS_PARSES) return

      it('provides the bytes as they were sent, and the body too', async () => {
        const replies = [
          await post('/json', BODY),
          await post('/json', [BODY]),
          await post('/json', `\uFEFF${BODY}`),
          await post('/json', gzipSync(BODY), { 'content-encoding': 'gzip' }),
          await post('/form', 'a=%c3%a9%C3%A9', {}, 'application/x-www-form-urlencoded'),
        ]
        expect(replies.map(({ body }) => body)).to.eql(Array(5).fill('éé'))
        expect((await post('/bytes', Buffer.from([0, 255, 200]), {}, 'image/png')).body).to.equal(3)
        expect((await post('/bytes', '')).body).to.equal(0)
      })

      it('checks the signature before the schema, and keeps to the limit', async () => {
        const replies = [
          await post('/json', '{}', { 'x-signature': 'wrong' }),
          await post('/json', '{}'),
          await post('/bytes', 'x'.repeat(1001)),
          await post('/bytes', ['x'.repeat(1001)]),
        ]
        expect(replies.map(({ status }) => status)).to.eql([401, 400, 413, 413])
      })
    })
  }

  for (const framework of new Set([...parsingFrameworks, ALWAYS_PARSES])) {
    it(`provides the true bytes or fails, behind the parser of ${framework}`, async () => {
      const server = await serve(framework, routes, { parser: true })
      const logged = sinon.stub(console, 'error')
      try {
        for (const body of [BODY, [BODY]])
          expect((await poster(server)('/json', body)).status).to.be.oneOf([200, 500])
      } finally {
        logged.restore()
        await server.close()
      }
    })
  }

  it('names the fix behind a parser, and takes the rawBody that one has kept', async () => {
    const errors = []
    const verify = (request, _, bytes) => void (request.rawBody = bytes)
    const app = express()
      .post('/lost', express.json(), routes['/json'])
      .post('/kept', express.json({ verify }), routes['/json'])
      .post('/raw', express.raw({ type: '*/*' }), routes['/json'])
      .use(
        (error, request, response, _next) =>
          errors.push(error.message) && response.status(500).end(),
      )
    const server = await listen(app)
    try {
      const post = poster(server)
      const replies = [
        await post('/kept', BODY),
        await post('/raw', BODY),
        await post('/lost', BODY),
        await post('/raw', gzipSync(BODY), { 'content-encoding': 'gzip' }),
      ]
      expect(replies.map(({ status }) => status)).to.eql([200, 200, 500, 500])
      expect(errors[0]).to.include('keep the parser off this route').and.include('rawBody')
    } finally {
      await server.close()
    }
  })
})
