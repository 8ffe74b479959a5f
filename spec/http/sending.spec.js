// What can go wrong between a result and the client, on every framework.

import { expect } from 'chai'
import { once } from 'node:events'
import { get } from 'node:http'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { apiKey, bearer, endpoint, HttpError } from 'predecorate/http'
import { inject, provider } from 'predecorate/inject'
import sinon from 'sinon'
import { raise } from '../support/errors.js'
import { endpointFrameworks, serve, withServer } from './frameworks.js'

const OWN = { 'set-cookie': 'session=1', 'cache-control': 'max-age=3600' }
const BAD = { 'content-disposition': 'attachment; filename="\x1b.txt"' }
const TEN = { 'content-length': '10' }
const FRAMEWORKS_WITH_ERROR_HANDLING = /^(Express|Fastify|Koa|Hono|h3|Elysia|hapi)/

const circle = {}
circle.circle = circle

/** How each transaction has ended. */
const endings = []

const transactionWith = (commit) =>
  provider(async function* () {
    try {
      yield
      await sleep(5)
      commit?.()
      endings.push('commit')
    } catch (error) {
      endings.push('rollback')
      throw error
    }
  })

const sending = (headers, resultOf, commit) =>
  endpoint.use(inject({ tx: transactionWith(commit) }, { untilDone: true }))()(
    async ({ response }) => {
      for (const header of Object.entries(headers)) response.headers.set(...header)
      return resultOf()
    },
  )

async function* yielding(...chunks) {
  yield* chunks
}

const webStreamOf = (...chunks) => ReadableStream.from(chunks.map((chunk) => Buffer.from(chunk)))

/** Each kind of stream, from its headers and its chunks. */
const streams = {
  generator: (headers, chunks, commit) => sending(headers, () => yielding(...chunks), commit),
  yielding: (headers, chunks, commit) =>
    endpoint.use(inject({ tx: transactionWith(commit) }))()(async function* ({ response }) {
      for (const header of Object.entries(headers)) response.headers.set(...header)
      yield* chunks
    }),
  iterable: (headers, chunks, commit) =>
    sending(headers, () => ({ [Symbol.asyncIterator]: () => yielding(...chunks) }), commit),
  node: (headers, chunks, commit) => sending(headers, () => Readable.from(chunks), commit),
  web: (headers, chunks, commit) => sending(headers, () => webStreamOf(...chunks), commit),
  response: (headers, chunks, commit) =>
    sending({}, () => new Response(webStreamOf(...chunks), { headers }), commit),
}

const unsendable = {
  '/bigint': sending(OWN, () => ({ id: 1n })),
  '/circle': sending(OWN, () => circle),
  '/iterator': sending(OWN, () => [1].values()),
  '/header': sending({ ...OWN, ...BAD }, () => 'text'),
  '/bodiless-header': sending(OWN, () => new Response(null, { headers: BAD })),
  '/error-header': sending({}, () =>
    raise(new HttpError(409, 'No', { headers: { ...OWN, ...BAD } })),
  ),
  '/json-length': sending({ ...OWN, ...TEN }, () => 'ab'),
  '/bytes-length': sending({ ...OWN, ...TEN }, () => Uint8Array.of(1)),
  '/blob-length': sending({ ...OWN, ...TEN }, () => new Blob(['ab'])),
  '/empty-length': sending(OWN, () => new Response(null, { headers: TEN })),
  '/no-length': sending({ ...OWN, 'content-length': 'ten' }, () => yielding('ab')),
  '/network-error': sending(OWN, () => Response.error()),
  '/read': sending(OWN, async () => {
    const response = new Response('ab')
    await response.text()
    return response
  }),
}

const failCommit = () => raise(new Error('The commit failed'))
const guarded = (credential, config) => endpoint.use(inject({ credential }))(config)
const token = bearer({ required: false, realm: 'notes' })

const challenging = {
  '/401-status': guarded(token)(({ response }) => void (response.status = 401)),
  '/401-response': guarded(token)(() => new Response('No', { status: 401 })),
  '/401-error': guarded(token)(() => raise(new HttpError(401))),
}

const routes = {
  ...unsendable,
  ...challenging,
  '/401-key': guarded(apiKey({ header: 'X-Key' }))(() => 'private'),
  '/401-thrown': guarded(token, { errors: 'throw' })(() => raise(new HttpError(401))),
  '/401-missing': guarded(bearer(), { errors: 'throw' })(() => 'private'),
  '/401-own': guarded(token)(
    () => new Response('No', { status: 401, headers: { 'www-authenticate': 'Own' } }),
  ),
  '/right-length': sending({ 'content-length': '4' }, () => 'é'),
}
for (const [kind, make] of Object.entries(streams)) {
  routes[`/${kind}-header`] = make(BAD, ['ab'])
  routes[`/${kind}-whole`] = make(TEN, ['01234', '56789', ''])
  routes[`/${kind}-uncommitted`] = make(TEN, ['01234', '56789'], failCommit)
  routes[`/${kind}-short-uncommitted`] = make(TEN, ['0123456789'], failCommit)
  routes[`/${kind}-longer`] = make(TEN, ['01234', '56789', 'x', 'y', 'z'])
  routes[`/${kind}-shorter`] = make(TEN, ['01234'])
}

/** As curl does, it hangs up as soon as it has the declared bytes. It tells whether it has a success. */
async function download(url) {
  try {
    const [response] = await once(get(url, { agent: false }), 'response')
    let text = ''
    for await (const chunk of response) if ((text += chunk).length >= 10) break
    return response.statusCode === 200 ? text : 'failed'
  } catch {
    return 'failed'
  }
}

async function ending() {
  for (let tries = 0; endings.length === 0 && tries < 500; tries++) await sleep(2)
  return endings.splice(0)
}

// React Router's static handler leaves a thrown error to its caller, and serverless-http never ends a
// response that is broken off.
for (const framework of endpointFrameworks.filter(
  (name) => !/React Router|serverless/.test(name),
)) {
  describe(`sending on ${framework}`, () => {
    let server
    before(async () => (server = await serve(framework, routes)))
    after(() => server.close())
    beforeEach(() => {
      endings.length = 0
      sinon.stub(console, 'error')
      sinon.stub(console, 'info')
    })
    afterEach(() => sinon.restore())
    const challengeAt = async (path) => {
      const { status, headers } = await fetch(server.origin + path)
      return [status, headers.get('www-authenticate')]
    }

    it("responds 500 to a result that cannot be sent, with none of the function's headers", async () => {
      for (const path of Object.keys(unsendable)) {
        const { status, headers } = await fetch(server.origin + path)
        expect([status, headers.getSetCookie()], path).to.eql([500, []])
        expect(headers.get('cache-control'), path).not.to.equal(OWN['cache-control'])
        expect(await ending(), path).to.eql(['rollback'])
      }
      expect((await server.get('/right-length')).body).to.equal('é')
    })

    for (const kind of Object.keys(streams)) {
      it(`rolls back for the ${kind} stream with a bad header`, async () => {
        expect((await fetch(`${server.origin}/${kind}-header`)).status).to.equal(500)
        expect(await ending()).to.eql(['rollback'])
      })

      it(`commits before the last declared byte of the ${kind} stream`, async () => {
        expect(await download(`${server.origin}/${kind}-whole`)).to.equal('0123456789')
        expect(endings).to.eql(['commit'])
      })

      it(`never sends the ${kind} stream whole if the commit fails or its length is wrong`, async () => {
        for (const path of ['uncommitted', 'short-uncommitted', 'longer', 'shorter']) {
          expect(await download(`${server.origin}/${kind}-${path}`), path).to.equal('failed')
          const ended = await ending()
          if (path !== 'shorter') expect(ended, path).to.eql(['rollback'])
        }
      })
    }

    it('adds a challenge to every 401, unless it has its own', async () => {
      for (const path of Object.keys(challenging))
        expect(await challengeAt(path), path).to.eql([401, 'Bearer realm="notes"'])
      expect(await challengeAt('/401-key')).to.eql([401, 'APIKey'])
      expect(await challengeAt('/401-own')).to.eql([401, 'Own'])
    })

    if (!FRAMEWORKS_WITH_ERROR_HANDLING.test(framework)) return
    it('adds a challenge to a 401 that the framework handles', async () => {
      expect(await challengeAt('/401-thrown')).to.eql([401, 'Bearer realm="notes"'])
      expect(await challengeAt('/401-missing')).to.eql([401, 'Bearer'])
    })
  })
}

describe('a stream that is dropped after the endpoint has returned it', () => {
  beforeEach(() => (endings.length = 0))

  const failingLate = {
    Hono: (app) =>
      app.onError((error, c) => c.text('', 500)).use((c, next) => next().then(failCommit)),
    'h3 2': (app) =>
      app.use(async (event, next) => (await next(), new Response('', { status: 500 }))),
  }
  for (const [framework, prepare] of Object.entries(failingLate)) {
    it(`rolls back on ${framework}`, () => {
      const dropped = Object.keys(streams).map((kind) => [
        `/${kind}`,
        streams[kind]({}, Array(40).fill('a')),
      ])
      const use = async (server) => {
        for (const [path] of dropped) {
          expect((await server.get(path)).status, path).to.equal(500)
          expect(await ending(), path).to.eql(['rollback'])
        }
      }
      return withServer(framework, Object.fromEntries(dropped), use, { prepare, ownAdapter: true })
    })
  }
})

describe('a 401 that several endpoints throw', () => {
  it("has each one's own challenge", async () => {
    const shared = new HttpError(401)
    for (const scheme of ['One', 'Other']) {
      const handler = guarded(bearer({ scheme, required: false }))(() => raise(shared))
      const { headers } = await handler(new Request('http://localhost/'))
      expect(headers.get('www-authenticate')).to.equal(scheme)
    }
  })
})
