import { expect } from 'chai'
import { codecoration, pipeline, predecoration } from 'predecorate'
import { acceptsGET, endpoint, respondsJSON } from 'predecorate/http'
import sinon from 'sinon'
import * as v from 'valibot'
import { raise } from '../support/errors.js'
import { itServesTheEndpoints, send } from './endpoint-requests.js'
import { endpoints } from './endpoint-routes.js'
import { endpointHosts, parsingHosts, serve, withServer } from './hosts.js'
import { importMinified } from './minified.js'

function describeServing(title, host, routesOf, options) {
  describe(title, () => {
    let server
    before(async () => (server = await serve(host, await routesOf(), options)))
    after(() => server.close())
    // Elysia cannot be kept from parsing, unless it compiles its routes.
    itServesTheEndpoints(() => server.origin, { parser: host === 'Elysia without aot', ...options })
  })
}

let bundle
const minifiedEndpoints = async () =>
  (await (bundle ??= importMinified('endpoint-routes.js'))).endpoints()

for (const host of endpointHosts) {
  describeServing(`an endpoint on ${host}`, host, endpoints)
  describeServing(`a minified endpoint on ${host}`, host, minifiedEndpoints)
  if (parsingHosts.includes(host))
    describeServing(`an endpoint behind the parser of ${host}`, host, endpoints, { parser: true })
}

describe('an escaped percent sign in a path', () => {
  for (const host of endpointHosts) {
    it(`is decoded just once on ${host}`, () =>
      withServer(host, endpoints(), async ({ origin }) => {
        expect((await send(`${origin}/names/%2541`)).body).to.eql({ name: '%41' })
      }))
  }
})

describe('a server error', () => {
  beforeEach(() => sinon.stub(console, 'error'))
  afterEach(() => sinon.restore())

  const faulty = {
    '/throws': endpoint()(() => raise(new Error('broken'))),
    '/unfit': endpoint({ returns: v.record(v.string(), v.number()) })(() => ({
      hunter1: 'hunter2',
    })),
    '/unrouted': endpoint({ path: { id: String } })(() => 'reached'),
    '/upstream': endpoint()(() => raise(Object.assign(new Error('theirs'), { expose: false }))),
  }
  // React Router's static handler leaves a thrown error to its caller.
  for (const host of endpointHosts.filter((name) => name !== 'React Router')) {
    it(`gets 500 on ${host}, with nothing of a result that failed`, () =>
      withServer(host, faulty, async ({ origin }) => {
        for (const path of Object.keys(faulty)) {
          const answer = await send(`${origin}${path}?id=1`)
          expect(answer.status, path).to.equal(500)
          expect(JSON.stringify(answer)).not.to.match(/hunter|reached/)
        }
      }))
  }

  it('is logged on node:http, whose response is bare', () =>
    withServer('node:http', faulty, async ({ origin }) => {
      expect(await send(`${origin}/unfit`)).to.include({ status: 500, body: '' })
      expect(console.error.firstCall.firstArg).to.include({ code: 'BAD_RESULT' })
      expect(console.error.firstCall.firstArg.issues).to.include('hunter1')
    }))
})

describe('a function that responds through its framework', () => {
  const own = {
    'Express 5': ({ request }) => request.res.status(201).send('mine'),
    Koa: ({ request }) => void Object.assign(request, { body: 'mine', status: 201 }),
    Hono: ({ request }) => request.text('mine', 201),
    Elysia: ({ request }) => request.status(201, 'mine'),
  }
  for (const host of endpointHosts.filter((name) => name in own)) {
    it(`is left alone on ${host}`, () =>
      withServer(host, { '/': endpoint()(own[host]) }, async ({ origin }) => {
        expect(await send(origin)).to.include({ status: 201, body: 'mine' })
      }))
  }
})

describe('layers outside an endpoint', () => {
  const outside = {
    '/pre': predecoration(async () => {}),
    '/co': codecoration(function* (call) {
      return yield* call
    }),
    '/responds': respondsJSON,
  }
  const functions = {
    'a function': ({ word }) => word,
    async *'an async generator function'({ word }) {
      yield word
    },
    'a function that returns an async generator': ({ word }) =>
      (async function* () {
        yield word
      })(),
    'a function that returns a stream': ({ word }) => new Blob([word]).stream(),
  }
  for (const host of endpointHosts) {
    for (const [sort, fn] of Object.entries(functions)) {
      it(`leave the response of ${sort} as it is, on ${host}`, () => {
        const routes = Object.entries(outside).map(([path, layer]) => [
          path,
          pipeline(layer, endpoint({ query: { word: String } }))(fn),
        ])
        return withServer(host, Object.fromEntries(routes), async ({ origin }) => {
          for (const [path] of routes) {
            expect(await send(`${origin}${path}?word=hi`), path).to.include({
              status: 200,
              body: 'hi',
            })
            expect(await send(origin + path), path).to.include({ status: 400 })
          }
        })
      })
    }
  }
})

describe('an async generator function under acceptsGET, with an async schema', () => {
  const word = v.pipeAsync(
    v.string(),
    v.checkAsync(async (text) => text === 'hi'),
  )
  const accepting = pipeline(respondsJSON, acceptsGET({ word }))
  async function* lines(request, query) {
    yield query.word
  }

  for (const host of endpointHosts) {
    it(`streams for a good query and responds 400 to a bad one, on ${host}`, () => {
      const handler = accepting(async function* (request, { word: text }) {
        yield text
      })
      const routes = { '/bare': handler, '/guarded': predecoration(async () => {})(handler) }
      return withServer(host, routes, async ({ origin }) => {
        for (const path of Object.keys(routes)) {
          expect(await send(`${origin}${path}?word=hi`), path).to.include({
            status: 200,
            body: 'hi',
          })
          expect(await send(`${origin}${path}?word=no`), path).to.include({ status: 400 })
        }
      })
    })
  }

  it('returns its generator to a direct call', async () => {
    const generator = respondsJSON(acceptsGET(lines))({}, { word: 'tea' })
    expect(await generator.next()).to.eql({ value: 'tea', done: false })
  })
})
