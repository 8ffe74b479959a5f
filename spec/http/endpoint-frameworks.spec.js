import { expect } from 'chai'
import { codecoration, pipeline, predecoration } from 'predecorate'
import { acceptsGET, endpoint, respondsJSON } from 'predecorate/http'
import sinon from 'sinon'
import * as v from 'valibot'
import { raise } from '../support/errors.js'
import { itServesTheEndpoints, send } from './endpoint-requests.js'
import { endpoints } from './endpoint-routes.js'
import { endpointFrameworks, parsingFrameworks, serve, withServer } from './frameworks.js'
import { importMinified } from './minified.js'

function describeServing(title, framework, routesOf, options) {
  describe(title, () => {
    let server
    before(async () => (server = await serve(framework, await routesOf(), options)))
    after(() => server.close())
    // Elysia cannot be kept from parsing, unless it compiles its routes.
    itServesTheEndpoints(() => server.origin, {
      parser: framework === 'Elysia without aot',
      ...options,
    })
  })
}

let bundle
const minifiedEndpoints = async () =>
  (await (bundle ??= importMinified('endpoint-routes.js'))).endpoints()

for (const framework of endpointFrameworks) {
  describeServing(`an endpoint on ${framework}`, framework, endpoints)
  describeServing(`a minified endpoint on ${framework}`, framework, minifiedEndpoints)
  if (parsingFrameworks.includes(framework))
    describeServing(`an endpoint behind the parser of ${framework}`, framework, endpoints, {
      parser: true,
    })
}

describe('an escaped percent sign in a path', () => {
  for (const framework of endpointFrameworks) {
    it(`is decoded just once on ${framework}`, () =>
      withServer(framework, endpoints(), async ({ origin }) => {
        expect((await send(`${origin}/names/%2541`)).body).to.eql({ name: '%41' })
      }))
  }
})

describe('a server error', () => {
  beforeEach(() => sinon.stub(console, 'error'))
  afterEach(() => sinon.restore())

  const failing = {
    '/throws': endpoint()(() => raise(new Error('broken'))),
    '/unfit': endpoint({ returns: v.record(v.string(), v.number()) })(() => ({
      hunter1: 'hunter2',
    })),
    '/unrouted': endpoint({ path: { id: String } })(() => 'reached'),
    '/upstream': endpoint()(() => raise(Object.assign(new Error('theirs'), { expose: false }))),
  }
  // React Router's static handler leaves a thrown error to its caller.
  for (const framework of endpointFrameworks.filter((name) => name !== 'React Router')) {
    it(`gets 500 on ${framework}, with nothing of a result that failed`, () =>
      withServer(framework, failing, async ({ origin }) => {
        for (const path of Object.keys(failing)) {
          const reply = await send(`${origin}${path}?id=1`)
          expect(reply.status, path).to.equal(500)
          expect(JSON.stringify(reply)).not.to.match(/hunter|reached/)
        }
      }))
  }

  it('is logged on node:http, whose response is bare', () =>
    withServer('node:http', failing, async ({ origin }) => {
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
  for (const framework of endpointFrameworks.filter((name) => name in own)) {
    it(`is left alone on ${framework}`, () =>
      withServer(framework, { '/': endpoint()(own[framework]) }, async ({ origin }) => {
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
  for (const framework of endpointFrameworks) {
    for (const [sort, fn] of Object.entries(functions)) {
      it(`leave the response of ${sort} as it is, on ${framework}`, () => {
        const routes = Object.entries(outside).map(([path, layer]) => [
          path,
          pipeline(layer, endpoint({ query: { word: String } }))(fn),
        ])
        return withServer(framework, Object.fromEntries(routes), async ({ origin }) => {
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

  for (const framework of endpointFrameworks) {
    it(`streams for a good query and responds 400 to a bad one, on ${framework}`, () => {
      const handler = accepting(async function* (request, { word: text }) {
        yield text
      })
      const routes = { '/bare': handler, '/guarded': predecoration(async () => {})(handler) }
      return withServer(framework, routes, async ({ origin }) => {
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
