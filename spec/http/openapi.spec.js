import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { scope, type } from 'arktype'
import { expect } from 'chai'
import { pipeline, postdecoration, predecoration } from 'predecorate'
import { acceptsGET, endpoint, Integer, openapi, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { expectMisuse } from '../support/errors.js'
import { evaluates } from '../support/property.js'
import { endpoints } from './endpoint-routes.js'
import { routes } from './routes.js'

const info = { title: 'Notes', version: '1.0.0' }
const handlerOf = (config) => endpoint(config)(() => {})
const DATE = { type: 'string', format: 'date-time' }
const HOME = '#/components/schemas/'

const made = []
/** Each document of this file is also shown to a real validator, at the end. */
const documentOf = (table, fields) => made[made.push(openapi(table, { info, ...fields })) - 1]
const operationOf = (config, fields) =>
  documentOf({ '/': { POST: handlerOf(config) } }, fields).paths['/'].post
const bodyOf = ({ requestBody }) => requestBody.content['application/json'].schema
const resultOf = ({ responses }) => responses[200].content['application/json'].schema
const byName = ({ parameters }) =>
  Object.fromEntries(parameters.map(({ name, ...fields }) => [name, fields]))

describe('openapi', () => {
  it('describes the parameters of each part', () => {
    const handler = handlerOf({
      path: { noteId: { type: z.int(), alias: 'id' } },
      query: {
        since: { type: Date, alias: 'from', default: new Date(0) },
        tag: [String],
        ids: { type: [Number], split: '|', required: false },
        odd: { type: [String], split: ';' },
        big: { default: 5n },
        sort: z.enum(['new', 'old']).default('new').describe('The order'),
      },
      headers: { 'X-Flags': { type: [Boolean], split: ',', default: [] } },
      cookies: z.object({ session: z.string(), theme: z.string().optional() }),
    })
    const { id, ...others } = byName(
      documentOf({ '/notes/:id': { GET: handler } }).paths['/notes/{id}'].get,
    )
    expect(id)
      .to.include({ in: 'path', required: true })
      .and.nested.include({ 'schema.type': 'integer' })
    const list = (kind) => ({ type: 'array', items: { type: kind } })
    expect(others).to.eql({
      from: {
        in: 'query',
        required: false,
        schema: { ...DATE, default: '1970-01-01T00:00:00.000Z' },
      },
      tag: { in: 'query', required: true, schema: { ...list('string'), minItems: 1 } },
      ids: {
        in: 'query',
        required: false,
        style: 'pipeDelimited',
        explode: false,
        schema: list('number'),
      },
      odd: {
        in: 'query',
        required: true,
        description: 'A list, joined by ";"',
        schema: { type: 'string', description: 'A list, joined by ";"' },
      },
      big: { in: 'query', required: false, schema: { type: 'integer', default: 5 } },
      sort: {
        in: 'query',
        required: false,
        description: 'The order',
        schema: { type: 'string', enum: ['new', 'old'], default: 'new', description: 'The order' },
      },
      'X-Flags': { in: 'header', required: false, schema: { ...list('boolean'), default: [] } },
      session: { in: 'cookie', required: true, schema: { type: 'string' } },
      theme: { in: 'cookie', required: false, schema: { type: 'string' } },
    })
  })

  it('describes what acceptsGET has inferred, and nothing that is injected', () => {
    const search = pipeline(
      respondsJSON,
      acceptsGET({ limit: Integer }),
      inject({ db: () => 1 }),
    )((request, exact = false, { q, limit = 20, db }) => [q, exact, limit, db])
    const { shop, q, exact, limit, ...others } = byName(
      documentOf({ '/{shop}': { GET: search } }).paths['/{shop}'].get,
    )
    expect([shop, q, exact, others]).to.eql([
      { in: 'path', required: true, schema: { type: 'string' } },
      { in: 'query', required: true, schema: { type: 'string' } },
      { in: 'query', required: false, schema: { type: 'boolean', default: false } },
      {},
    ])
    expect(limit.schema).to.include({ type: 'integer', default: 20 })
  })

  it('finds an endpoint under other layers, and one of a generator', () => {
    const outside = pipeline(
      predecoration(async () => {}),
      postdecoration((result) => result),
      (fn) =>
        (...args) =>
          fn(...args),
    )
    const lines = pipeline(outside, endpoint({ query: { q: String } }))(async function* () {})
    expect(byName(documentOf({ '/': { GET: lines } }).paths['/'].get)).to.have.keys('q')
  })

  it('finds the keys of a named schema, a union and an intersection', () => {
    const [a, b] = [z.object({ k: z.literal('a'), a: z.string() }), z.object({ k: z.literal('b') })]
    const required = (query) =>
      operationOf({ query }).parameters.map((one) => `${one.name} ${one.required}`)
    expect(required(a.meta({ id: 'A' }))).to.eql(['k true', 'a true'])
    expect(required(z.union([a, b]))).to.eql(['k true', 'a false'])
    expect(required(z.intersection(a, z.object({ c: z.string().optional() })))).to.eql([
      'k true',
      'a true',
      'c false',
    ])
  })

  it('describes a body by its input, a result by its output, and the failures', () => {
    const Note = z.object({ tags: z.array(z.string()).default([]) })
    const operation = operationOf({ body: Note, returns: Note })
    expect([
      operation.requestBody.required,
      bodyOf(operation).required,
      resultOf(operation).required,
    ]).to.eql([true, undefined, ['tags']])
    expect(operation.responses).to.have.keys(200, 400, 413, 415)
    expect(operation.responses[400].content).to.eql({
      'application/problem+json': { schema: { $ref: `${HOME}Problem` } },
    })
    expect(operationOf({ body: Note.optional() }).requestBody.required).to.equal(false)
    expect(operationOf({ status: 204 }).responses[204]).to.eql({ description: 'No Content' })
  })

  it('describes a form', () => {
    expect(
      operationOf({ form: { name: String, tags: { type: [String], split: ',', required: false } } })
        .requestBody,
    ).to.eql({
      required: true,
      content: {
        'application/x-www-form-urlencoded': {
          schema: {
            type: 'object',
            required: ['name'],
            properties: {
              name: { type: 'string' },
              tags: { type: 'array', items: { type: 'string' } },
            },
          },
          encoding: { tags: { style: 'form', explode: false } },
        },
      },
    })
  })

  it("takes the user's fields for an operation and for the document", () => {
    const components = {
      securitySchemes: { key: { type: 'http', scheme: 'bearer' } },
      schemas: { Problem: { type: 'string' } },
    }
    const own = {
      summary: 'Find',
      security: [{ key: [] }],
      parameters: [{ name: 'q', in: 'query', description: 'Words' }],
      responses: { 200: { description: 'Found' }, 404: {}, default: {} },
    }
    const operation = operationOf(
      { query: { q: String }, returns: z.string(), openapi: own },
      { components, servers: [{ url: '/v1' }] },
    )
    expect(operation).to.deep.include({ summary: 'Find', security: [{ key: [] }] })
    expect(byName(operation).q).to.include({ description: 'Words', required: true })
    expect([
      operation.responses[200].description,
      resultOf(operation),
      operation.responses[404].description,
    ]).to.eql(['Found', { type: 'string' }, 'Not Found'])
    expect(made.at(-1)).to.deep.include({ openapi: '3.1.0', info, servers: [{ url: '/v1' }] })
    expect(made.at(-1).components.schemas).to.have.keys('Problem', 'Problem2')
  })

  it('gives each operation an id of its own', () => {
    const [plain, byId] = [handlerOf(), handlerOf({ path: { id: String } })]
    const { paths } = documentOf({
      '/a-b': { GET: plain, PUT: plain },
      '/a/b': { GET: plain, PUT: handlerOf({ openapi: { operationId: 'putAB' } }) },
      '/a/:id': { GET: byId },
    })
    const ids = Object.values(paths).flatMap((methods) =>
      Object.values(methods).map(({ operationId }) => operationId),
    )
    expect(ids).to.eql(['getAB', 'putAB2', 'getAB2', 'putAB', 'getAById'])
  })

  const ZodTree = z.object({
    at: z.date(),
    get kids() {
      return z.array(ZodTree)
    },
  })
  const ValibotTree = v.object({
    at: v.pipe(v.date(), v.check(Boolean)),
    kids: v.array(v.lazy(() => ValibotTree)),
  })
  const trees = {
    zod: ZodTree,
    valibot: toStandardJsonSchema(ValibotTree),
    ArkType: scope({ tree: { at: 'Date', kids: 'tree[]' } }).export().tree,
  }
  for (const [library, tree] of Object.entries(trees)) {
    it(`moves the recursion of ${library} to components, with a date as text`, () => {
      const reference =
        resultOf(operationOf({ returns: tree })).$ref ??
        resultOf(made.at(-1).paths['/'].post).properties.kids.items.$ref
      const { properties } = made.at(-1).components.schemas[reference.slice(HOME.length)]
      expect(properties).to.eql({ at: DATE, kids: { type: 'array', items: { $ref: reference } } })
      expect(JSON.stringify(made.at(-1))).not.to.match(/\$defs|\$schema/)
    })
  }

  it('shares a definition that is the same, and keeps apart those that only share a name', () => {
    const boxOf = (inner) => z.object({ inner: inner.meta({ id: 'Inner' }) }).meta({ id: 'Box' })
    const [text, number] = [boxOf(z.string()), boxOf(z.number())]
    const { paths, components } = documentOf({
      '/': {
        GET: handlerOf({ returns: text }),
        PUT: handlerOf({ returns: number }),
        POST: handlerOf({ returns: text }),
      },
    })
    expect(Object.values(paths['/']).map((one) => resultOf(one).$ref)).to.eql(
      ['Box', 'Box2', 'Box'].map((name) => HOME + name),
    )
    expect(components.schemas.Box2.properties.inner).to.eql({ $ref: `${HOME}Inner2` })
    expect(components.schemas.Inner2).to.eql({ type: 'number' })
  })

  it('asks toJsonSchema of a library that cannot describe itself, or else names the cure', () => {
    const config = { query: { q: v.string() } }
    expectMisuse(() => operationOf(config), 'BAD_PARAMS', 'POST /: query "q"', 'toJsonSchema')
    const toJsonSchema = (schema, io) => mini.toJSONSchema(schema, { io })
    expect(bodyOf(operationOf({ body: mini.string() }, { toJsonSchema }))).to.eql({
      type: 'string',
    })
    expect(made.at(-1)).not.to.have.property('toJsonSchema')
  })

  it('describes the handlers that every host serves', () => {
    const handlers = Object.entries({ ...routes(), ...endpoints() })
    const table = Object.fromEntries(handlers.map(([path, POST]) => [path, { POST }]))
    const toJsonSchema = (schema, side) =>
      toStandardJsonSchema(schema)['~standard'].jsonSchema[side]({ target: 'draft-2020-12' })
    expect(documentOf(table, { toJsonSchema }).paths).to.have.keys(
      handlers.map(([path]) => path.replace(':id', '{id}')),
    )
  })

  const byId = handlerOf({ path: type({ id: 'number' }) })
  const named = handlerOf({ openapi: { operationId: 'one' } })
  const tables = {
    'a path with other names': [
      { '/:key': { GET: byId } },
      'BAD_PARAMS',
      "names key, but the endpoint's path has id",
    ],
    'a name that the endpoint lacks': [{ '/{id}': { GET: named } }, 'BAD_PARAMS', 'has none'],
    'an optional part': [{ '/files/:id?': { GET: byId } }, 'BAD_PARAMS', 'optional parts'],
    'one route twice': [
      { '/:id': { GET: byId }, '/{id}': { GET: byId } },
      'BAD_PARAMS',
      'list each path once',
    ],
    'a handler without a method': [{ '/': named }, 'BAD_PARAMS', '{ GET: handler }'],
    'a method in lower case': [{ '/': { get: named } }, 'BAD_PARAMS', 'the methods are GET'],
    'a plain handler': [{ '/': { GET: () => {} } }, 'BAD_TARGET', 'GET /: the handler is neither'],
    'a stated id twice': [{ '/': { GET: named, PUT: named } }, 'BAD_PARAMS', '"one"'],
    'a list of routes': [[], 'BAD_PARAMS', 'plain object'],
  }
  for (const [title, [table, ...expected]] of Object.entries(tables))
    it(`refuses ${title}`, () => expectMisuse(() => documentOf(table), ...expected))

  it('refuses a document without info, and a toJsonSchema that is no function', () => {
    expectMisuse(() => openapi({}), 'BAD_PARAMS', 'info: { title, version }')
    expectMisuse(() => openapi({}, { info, toJsonSchema: {} }), 'BAD_PARAMS', 'toJsonSchema')
  })

  if (evaluates) {
    it('has made only documents that a real validator accepts', async () => {
      const { validate } = await import('@readme/openapi-parser')
      const broken = openapi({ '/': { GET: handlerOf({ openapi: { tags: 5 } }) } }, { info })
      expect(await validate(broken)).to.include({ valid: false })
      for (const document of made) {
        const verdict = await validate(structuredClone(document))
        expect(verdict.valid, JSON.stringify(verdict)).to.equal(true)
      }
    })
  }
})
