import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { Hono } from 'hono'
import { createRequire } from 'node:module'
import {
  createRegistry,
  layersOf,
  pipeline,
  postdecoration,
  predecoration,
  unwrap,
} from 'predecorate'
import { acceptsGET, endpoint, HttpError, Integer, respondsJSON } from 'predecorate/http'
import { inject, scoped } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod3'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'
import { root } from '../support/process.js'
import { evaluates } from '../support/property.js'
import { captureWarnings } from './warnings.js'

// node-mocks-http generates code as it loads.
const { createRequest, createResponse } = evaluates ? await import('node-mocks-http') : {}
const itMocks = evaluates ? it : () => {}

const declared = ({ request: _, response: __, ...values }) => values
const at = (path, init, params) =>
  Object.assign(new Request(`http://localhost${path}`, init), { params })
const responseOf = async (handler, ...request) => (await handler(at(...request))).json()
const posting = (body, type = 'application/json') => ({
  method: 'POST',
  body,
  headers: { 'content-type': type },
})

describe('endpoint rejects, at decoration time,', () => {
  const configs = {
    'an unknown key': [{ params: {} }, 'UNKNOWN_OPTION', '"params"'],
    'a name in two parts': [
      { path: { id: Integer }, query: z.object({ id: z.number() }) },
      'BAD_PARAMS',
      'both path and query',
    ],
    'a reserved name': [{ form: { body: String } }, 'BAD_PARAMS', "alias: 'body'"],
    'a form beside a body': [{ form: { a: String }, body: z.string() }, 'BAD_PARAMS', 'not both'],
    'a body that is no schema': [{ body: { title: String } }, 'BAD_PARAMS', 'Standard Schema'],
    'a type that is none': [{ headers: { a: 'number' } }, 'BAD_PARAMS', 'headers: "a"'],
    'a name that no header can have': [
      { headers: { 'x token': String } },
      'BAD_PARAMS',
      '"x token"',
    ],
    'a status of failure': [{ status: 404 }, 'BAD_PARAMS', '200 to 399'],
    'a limit as text': [{ limits: { body: '1mb' } }, 'BAD_PARAMS', 'body must be a number'],
    'a schema of any keys': [
      { query: z.record(z.string(), z.string()) },
      'BAD_PARAMS',
      'a client could choose',
    ],
    'a loose schema that reshapes': [
      { query: z.looseObject({ a: z.string() }).transform((all) => all) },
      'BAD_PARAMS',
      'a client could choose',
    ],
  }
  for (const [title, [config, ...expected]] of Object.entries(configs))
    it(title, () => expectMisuse(() => endpoint(config), ...expected))

  it('a function among its params', () => {
    expectMisuse(() => endpoint(declared), 'BAD_PARAMS', 'endpoint(config)(fn)')
    expectMisuse(() => endpoint({}, declared), 'BAD_PARAMS', 'endpoint(config)(fn)')
  })

  it('a name that is also supplied inside it', () => {
    for (const name of ['user', 'response']) {
      const both = pipeline(endpoint({ query: { user: String } }), inject({ [name]: () => 'ada' }))
      expectMisuse(() => both(({ user }) => user), 'SECOND_SUPPLIER', `"${name}"`)
    }
  })

  it('inject above it, which would write into the request', () => {
    const swapped = pipeline(inject({ db: () => 1 }), endpoint())
    expectMisuse(() => swapped(({ db }) => db), 'BAD_TARGET', 'pipeline(endpoint(…), inject(…))')
  })

  it("a handler that expects a framework's arguments", () => {
    expectMisuse(() => endpoint()((req, res) => res.end()), 'BAD_TARGET', 'one object')
    for (const inner of [respondsJSON, acceptsGET, endpoint()])
      expectMisuse(
        () => pipeline(endpoint(), inner)((values) => values),
        'BAD_TARGET',
        'remove the',
      )
  })
})

describe('an endpoint', () => {
  const warnings = captureWarnings()

  it('points a call without a request to direct', async () => {
    for (const first of [{ id: 7 }, { url: '/' }, undefined]) {
      const error = await rejectionOf(endpoint()(() => 1)(first))
      expectMisuse(() => raise(error), 'BAD_CALL', '.direct(values)')
    }
  })

  it('is one layer, by name in a registry, with its function inside', async () => {
    const double = ({ n }) => n * 2
    const handler = createRegistry({ endpoint }).pipeline([['endpoint', { query: { n: Number } }]])(
      double,
    )
    expect(await responseOf(handler, '/?n=2')).to.equal(4)
    expect(layersOf(handler).map(({ name }) => name)).to.eql(['endpoint'])
    expect([unwrap(handler), handler.name]).to.eql([double, 'double'])
  })

  it('returns a promise, also of a generator function', async () => {
    const reply = endpoint()(async function* () {
      yield 'a'
    })(at('/'))
    expect(reply).to.be.instanceOf(Promise)
    expect(await (await reply).text()).to.equal('a')
  })

  it("passes the framework's first argument and the receiver, and shows its values as kwargs", async () => {
    const request = at('/?n=1')
    const seen = predecoration((call) => ({ seen: call.kwargs.n }), { supplies: ['seen'] })
    const method = pipeline(
      endpoint({ query: { n: Integer } }),
      seen,
    )(function ({ request: given, seen: n }) {
      return [this.name, given?.url, n]
    })
    const owner = { name: 'owner', method }
    expect(await (await owner.method(request)).json()).to.eql(['owner', request.url, 1])
    expect(await method.direct.call(owner, { n: 2 })).to.eql(['owner', undefined, 2])
  })

  it('lets no client fill a name whose injector was forgotten', async () => {
    for (const types of [{ q: String }, z.looseObject({ q: z.string() }), type({ q: 'string' })]) {
      expect(await responseOf(endpoint({ query: types })(declared), '/?q=a&user=bob')).to.eql({
        q: 'a',
      })
      const form = posting('q=a&user=bob', 'application/x-www-form-urlencoded')
      expect(await responseOf(endpoint({ form: types })(declared), '/', form)).to.eql({ q: 'a' })
    }
  })

  it('takes the keys of a reshaped output, unless one has another source', async () => {
    const query = z.object({ user_id: z.number() }).transform((sent) => ({ user: sent.user_id }))
    expect(await responseOf(endpoint({ query })(declared), '/?user_id=1')).to.eql({ user: 1 })
    const both = pipeline(endpoint({ query }), inject({ user: () => 2 }))(({ user }) => user)
    expect(await rejectionOf(both(at('/?user_id=1')))).to.include({ code: 'SECOND_SUPPLIER' })
  })

  it("reads a wildcard's segments, a joined array and an optional param from the route", async () => {
    const handler = endpoint({ path: { rest: [String], ids: [Integer], lang: { default: 'en' } } })(
      declared,
    )
    expect(
      await responseOf(
        handler,
        '/?lang=de',
        {},
        Promise.resolve({ rest: ['a,b', 'c'], ids: '1,2' }),
      ),
    ).to.eql({ rest: ['a,b', 'c'], ids: [1, 2], lang: 'en' })
    expect((await rejectionOf(handler(at('/?rest=a')))).message).to.include('no param "rest"')
  })

  it('rejects a query that is garbled or too large, and keeps a replacement character that is meant', async () => {
    const handler = endpoint({ query: { q: String }, limits: { pairs: 2 } })(declared)
    expect(await responseOf(handler, '/?q=%ef%bf%bd&other=%FF')).to.eql({ q: '\uFFFD' })
    expect((await responseOf(handler, '/?q=%EF%BF%BD%FF')).detail).to.equal(
      'q: has a percent escape that is no UTF-8',
    )
    expect((await responseOf(handler, '/?a&b&c')).detail).to.equal(
      'the query: must have at most 2 pairs',
    )
  })

  it('rejects the near miss of a header, and only warns of that of a cookie', async () => {
    const optional = { apiKey: { required: false } }
    const rejected = await responseOf(endpoint({ headers: optional })(declared), '/', {
      headers: { 'api-key': 'a' },
    })
    expect(rejected.errors[0].detail).to.include('"api-key"')
    expect(
      await responseOf(endpoint({ cookies: optional })(declared), '/', {
        headers: { cookie: 'api_key=a; flag' },
      }),
    ).to.eql({})
    expect(warnings()).to.have.length(1)
  })

  it('lists at most 100 errors, and counts the others', async () => {
    const { errors, detail } = await responseOf(
      endpoint({ body: z.array(z.string()) })(declared),
      '/',
      posting(JSON.stringify(Array(250).fill(0))),
    )
    expect(errors).to.have.length(100)
    expect(errors[99]).to.include({ in: 'body', parameter: '99' })
    expect(detail).to.match(/; and 150 more$/)
  })

  it('waits for async schemas, and takes a throw of one for a validation error', async () => {
    const checked = z.string().refine(async (text) => JSON.parse(text))
    const handler = endpoint({ query: { q: checked }, body: checked, returns: checked })(
      ({ body }) => body,
    )
    expect(await responseOf(handler, '/?q=1', posting('"2"'))).to.equal('2')
    expect((await responseOf(handler, '/?q={', posting('"{"'))).detail).to.equal(
      'q: is not valid; the body: is not valid',
    )
  })

  it('sends no body with 204, and ends a stream that nobody will read', async () => {
    let isCancelled = false
    const stream = new ReadableStream({ cancel: () => void (isCancelled = true) })
    const response = await endpoint({ status: 204 })(() => stream)(at('/'))
    expect([response.status, response.body, isCancelled]).to.eql([204, null, true])
  })

  it('ends a generator whose body Hono drops, for HEAD', async () => {
    let isEnded = false
    const lines = endpoint()(async function* () {
      try {
        for (;;) yield 'line'
      } finally {
        isEnded = true
      }
    })
    const { status } = await new Hono().get('/', lines).request('/', { method: 'HEAD' })
    await new Promise(setImmediate)
    expect([status, isEnded]).to.eql([200, true])
  })

  it('ends a generator and its providers when the client stops reading', async () => {
    const events = []
    const services = inject({
      *db() {
        try {
          yield 'row'
        } finally {
          events.push('closed')
        }
      },
    })
    const response = await pipeline(
      endpoint(),
      services,
    )(async function* ({ db }) {
      for (;;) yield db
    })(at('/'))
    expect(events).to.eql([])
    await response.body.cancel()
    expect(events).to.eql(['closed'])
  })

  it('streams a sync generator, which may first set a header', async () => {
    const response = await endpoint()(function* ({ response: head }) {
      head.headers.set('content-type', 'text/csv')
      yield* ['a,b\n', '1,2\n']
    })(at('/'))
    expect(response.headers.get('content-type')).to.equal('text/csv')
    expect(await response.text()).to.equal('a,b\n1,2\n')
  })

  it('fails before it responds if the first item of a generator is no chunk', async () => {
    let isEnded = false
    const rows = endpoint()(async function* () {
      try {
        yield { id: 1 }
      } finally {
        isEnded = true
      }
    })
    expect((await rejectionOf(rows(at('/')))).message).to.include('bytes or texts')
    expect(isEnded).to.equal(true)
  })

  it('rejects an iterator, of which JSON would make {}', async () => {
    for (const decorator of [endpoint(), respondsJSON]) {
      const values = decorator(async () => new Map([[1, 2]]).values())
      expect(await rejectionOf(values(at('/')))).to.include({ code: 'BAD_RESULT' })
    }
  })

  it('takes an error that is returned for one that is thrown', async () => {
    const error = new HttpError(404, 'There is none')
    const find = endpoint()(() => error)
    expect((await find(at('/'))).status).to.equal(404)
    expect(await rejectionOf(find.direct())).to.equal(error)
    const broken = new Error('broken')
    expect(await rejectionOf(endpoint()(() => broken)(at('/')))).to.equal(broken)
  })

  it('tells a client that sends multipart to send another body', async () => {
    const login = endpoint({ body: z.object({ name: z.string() }) })(declared)
    const { status, detail } = await responseOf(login, '/', {
      method: 'POST',
      body: new FormData(),
    })
    expect(status).to.equal(415)
    expect(detail).to.match(/multipart body is not read.*json/)
  })

  it('rejects a status that is none, and a line break in a header', async () => {
    const setting = (change) =>
      endpoint({ query: { q: String } })(change)(at('/?q=a%0D%0Aset-cookie:%20b'))
    expect(await rejectionOf(setting(({ response }) => (response.status = '201')))).to.include({
      code: 'BAD_RESULT',
    })
    expect(
      await rejectionOf(setting(({ q, response }) => response.headers.set('x', q))),
    ).to.be.instanceOf(TypeError)
    expect(
      await rejectionOf(setting(({ q }) => raise(new HttpError(400, q, { headers: { x: q } })))),
    ).to.be.instanceOf(TypeError)
  })

  it("keeps the headers of Hono's middleware, and reads a form that it has parsed", async () => {
    const app = new Hono()
      .use(async (c, next) => (c.header('x-early', 'yes'), await c.req.formData(), next()))
      .post('/', endpoint({ form: { n: [Integer] } })(declared))
    const response = await app.request('/', posting('n=1&n=2', 'application/x-www-form-urlencoded'))
    expect([response.headers.get('x-early'), await response.json()]).to.eql(['yes', { n: [1, 2] }])
  })

  it('says so if somebody has used up the body', async () => {
    const request = at('/', posting('1'))
    await request.text()
    const error = await rejectionOf(endpoint({ body: z.number() })(declared)(request))
    expect(error.message).to.include('the body was read before this call')
  })

  itMocks(
    'reads a form that a framework has parsed by the rules of one that it has not',
    async () => {
      const handler = endpoint({ form: { name: String, at: Date }, limits: { body: 99 } })(declared)
      async function responseTo(body) {
        const headers = { 'content-type': 'application/x-www-form-urlencoded' }
        const res = createResponse()
        await handler(createRequest({ method: 'POST', url: '/', body, headers }), res)
        return res._getJSONData()
      }
      const epoch = new Date(0)
      expect(await responseTo({ name: 'a&b', at: epoch })).to.eql({
        name: 'a&b',
        at: epoch.toJSON(),
      })
      expect((await responseTo({ name: { $ne: null }, at: epoch })).detail).to.include('nested key')
      expect(await responseTo({ name: 'x'.repeat(100) })).to.include({ status: 413 })
    },
  )

  it('names UTF-32, which it cannot read', async () => {
    const utf32 = posting(Uint8Array.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0))
    const { status, detail } = await responseOf(
      endpoint({ body: z.number() })(declared),
      '/',
      utf32,
    )
    expect([status, detail]).to.eql([415, 'The charset "utf-32" cannot be read; send UTF-8'])
  })

  itMocks('serves the stand-ins of node-mocks-http', async () => {
    const req = createRequest({
      method: 'POST',
      url: '/',
      params: { id: '1' },
      body: { a: 1 },
      headers: { 'content-type': 'application/json' },
    })
    const res = createResponse()
    await endpoint({ path: { id: Integer }, body: z.unknown() })(declared)(req, res)
    expect(res._getJSONData()).to.eql({ id: 1, body: { a: 1 } })
  })
})

describe('direct', () => {
  const Note = z.object({ id: z.number(), by: z.string() })
  const getNote = pipeline(
    endpoint({ path: { id: Integer }, returns: Note }),
    inject({
      db: () => expect.fail('the provider ran'),
      tx: scoped(() => expect.fail('so did this')),
    }),
  )(({ id, db, tx }) => (id > 0 ? { id, by: db + tx, secret: 1 } : raise(new HttpError(404))))
  const fakes = { db: 'a', tx: 'b' }

  it("takes a test's fakes, and applies returns", async () => {
    expect(await getNote.direct({ id: 7, ...fakes })).to.eql({ id: 7, by: 'ab' })
  })

  it('throws an HttpError as it is, and names what returns has rejected', async () => {
    expect(await rejectionOf(getNote.direct({ id: 0, ...fakes }))).to.be.instanceOf(HttpError)
    const unfit = await rejectionOf(getNote.direct({ id: '7', ...fakes }))
    expectMisuse(() => raise(unfit), 'BAD_RESULT', 'id: Invalid input')
    expect(await rejectionOf(getNote.direct(7))).to.include({ code: 'BAD_ARGUMENT' })
  })

  const parts = {
    'a type for each name': { n: z.string().transform(Number), page: { default: 1 } },
    'zod 4': z.object({ n: z.string().transform(Number), page: z.number().default(1) }),
    'zod 3': z3.object({ n: z3.string().transform(Number), page: z3.number().default(1) }),
    valibot: v.object({
      n: v.pipe(v.string(), v.transform(Number)),
      page: v.optional(v.number(), 1),
    }),
    'Standard JSON Schema': toStandardJsonSchema(
      v.object({ n: v.number(), page: v.optional(v.number(), 1) }),
    ),
    ArkType: type({ n: 'string.integer.parse', page: 'number = 1' }),
  }
  for (const [title, query] of Object.entries(parts)) {
    it(`fills in the defaults of ${title}, and parses nothing`, async () => {
      const { direct } = endpoint({ query, body: z.string().default('none') })(declared)
      expect(await direct({ n: 5 })).to.eql({ n: 5, page: 1, body: 'none' })
      expect(await direct({ n: '5', page: 'x', body: 0 })).to.eql({ n: '5', page: 'x', body: 0 })
    })
  }

  it('passes the function a response, or the one of the caller', async () => {
    const { direct } = endpoint({ status: 201 })(({ response }) => response.status++)
    const response = { status: 202, headers: new Headers() }
    expect([await direct(), await direct({ response }), response.status]).to.eql([201, 202, 203])
  })

  it('runs only what is inside it, whatever stands outside, and returns a generator as it is', async () => {
    const outside = pipeline(
      predecoration(() => expect.fail('it ran')),
      postdecoration(String),
      (fn) =>
        (...args) =>
          fn(...args),
    )
    const lines = pipeline(
      outside,
      endpoint({ returns: Note }),
      inject({ word: async () => 'hi' }),
    )(async function* ({ word }) {
      yield word
    })
    expect(await (await lines.direct()).next()).to.eql({ value: 'hi', done: false })
  })
})

describe('HttpError', () => {
  it('rejects what could not be sent', () => {
    expectMisuse(() => new HttpError(200), 'BAD_ARGUMENT', '400 to 599')
    expectMisuse(() => new HttpError(404, { id: 1 }), 'BAD_ARGUMENT', 'detail')
    expectMisuse(() => new HttpError(401, '', { 'www-authenticate': 'Basic' }), 'UNKNOWN_OPTION')
  })

  it('is sent by Hono outside an endpoint, with each cookie', async () => {
    const headers = [
      ['Set-Cookie', 'a=1'],
      ['Set-Cookie', 'b=2'],
    ]
    const response = await new Hono()
      .get('/', () => raise(new HttpError(499, 'No', { headers })))
      .request('/')
    expect(await response.json()).to.eql({ title: 'Status 499', status: 499, detail: 'No' })
    expect(response.headers.getSetCookie()).to.eql(['a=1', 'b=2'])
  })

  it('is known to the other build, and keeps its cause from the client', async () => {
    const other = createRequire(import.meta.url)('predecorate/http')
    const handler = other.endpoint()(() => raise(new HttpError(502, 'Later', { cause: 'secret' })))
    expect(await responseOf(handler, '/')).to.eql({
      title: 'Bad Gateway',
      status: 502,
      detail: 'Later',
    })
  })
})

describe('a bundle', () => {
  const marks = [
    'direct takes',
    'HttpError',
    'DecompressionStream',
    'collectNode',
    'operationId',
    'unrepresentable',
    'Not Found',
    'is not valid JSON',
    'no UTF-8',
  ]
  const marksIn = (names) => {
    const stdin = { contents: `export { ${names} } from 'predecorate/http'`, resolveDir: root }
    const [{ text }] = buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles
    return marks.filter((mark) => text.includes(mark))
  }

  it('of acceptsGET holds no endpoint, HttpError, reading of bodies or openapi', () => {
    expect(marksIn('acceptsGET, respondsJSON, Integer')).to.eql([])
    expect(marksIn('endpoint, openapi')).to.eql(marks)
  })
})
