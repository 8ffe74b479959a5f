import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { scope, type } from 'arktype'
import { expect } from 'chai'
import { pipeline, postdecoration, predecoration } from 'predecorate'
import { acceptsGET, endpoint, Integer, openapi, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'
import { zodToJsonSchema } from 'zod-to-json-schema'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod3'
import { expectMisuse } from '../support/errors.js'
import { evaluates } from '../support/property.js'
import { endpoints } from './endpoint-routes.js'
import { routes } from './routes.js'
import { captureWarnings } from './warnings.js'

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
  const warnings = captureWarnings()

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

  it("says that a form's array repeats its key, which Swagger UI would not assume", () => {
    for (const form of [
      { tags: [String] },
      z.object({ tags: z.array(z.string()), it: z.file() }),
    ]) {
      const [{ encoding }] = Object.values(operationOf({ form }).requestBody.content)
      expect(encoding).to.eql({ tags: { explode: true } })
    }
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
    it(`moves the recursion of ${library} to components, with a date as a string`, () => {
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

  it('asks toJsonSchema of a library that cannot describe itself, or else names the fix', () => {
    const config = { query: { q: v.string() } }
    expectMisuse(() => operationOf(config), 'BAD_PARAMS', 'POST /: query "q"', 'toJsonSchema')
    const toJsonSchema = (schema, io) => mini.toJSONSchema(schema, { io })
    expect(bodyOf(operationOf({ body: mini.string() }, { toJsonSchema }))).to.eql({
      type: 'string',
    })
    expect(made.at(-1)).not.to.have.property('toJsonSchema')
    const withDate = () => operationOf({ body: mini.date() }, { toJsonSchema })
    expectMisuse(withDate, 'BAD_PARAMS', 'POST /: body', 'Date')
  })

  it('describes the handlers that every framework serves', () => {
    const handlers = Object.entries({ ...routes(), ...endpoints() })
    const table = Object.fromEntries(handlers.map(([path, POST]) => [path, { POST }]))
    const toJsonSchema = (schema, side) =>
      toStandardJsonSchema(schema)['~standard'].jsonSchema[side]({ target: 'draft-2020-12' })
    expect(documentOf(table, { toJsonSchema }).paths).to.have.keys(
      handlers.map(([path]) => path.replace(':id', '{id}')),
    )
  })

  const Pet = z.object({ name: z.string() }).meta({ id: 'Pet' })
  const refTo = (name) => ({ $ref: HOME + name })

  it('has one component for a named schema, unless its two sides really differ', () => {
    const Owner = z.object({ pet: Pet, age: z.int().default(1) }).meta({ id: 'Owner' })
    const entries = [
      ['/a', { POST: handlerOf({ body: Owner }) }],
      ['/b', { GET: handlerOf({ returns: Owner }) }],
      ['/c', { GET: handlerOf({ returns: z.string().meta({ id: 'Owner' }) }) }],
    ]
    const document = documentOf(Object.fromEntries(entries))
    const { schemas } = document.components
    expect(schemas).to.have.keys('Problem', 'Pet', 'Owner', 'OwnerInput', 'Owner2')
    expect(bodyOf(document.paths['/a'].post)).to.eql(refTo('OwnerInput'))
    expect(schemas.Owner.properties.pet).to.eql(refTo('Pet'))
    expect(schemas.Pet).not.to.have.property('additionalProperties')
    expect(documentOf(Object.fromEntries(entries.toReversed()))).to.eql(document)
  })

  it('converts a schema wherever it stands, and leaves a JSON Schema as it is', () => {
    const count = z.number().default(1)
    const converted = Object.assign(z.toJSONSchema(z.string()), { title: 'Mine' })
    const content = {
      'application/json': { schema: { type: 'array', items: Pet } },
      'text/plain': type('string'),
      'text/html': { schema: converted },
    }
    const { responses, requestBody } = operationOf(
      {
        openapi: {
          responses: { 404: { content }, 'x-note': 1 },
          requestBody: { content: { 'text/csv': { schema: z.object({ count }) } } },
        },
      },
      { components: { schemas: { Pet, Count: count } } },
    )
    expect(Object.values(responses[404].content).map(({ schema }) => schema)).to.eql([
      { type: 'array', items: refTo('Pet') },
      { type: 'string' },
      { ...converted },
    ])
    expect(responses['x-note']).to.equal(1)
    expect(requestBody.content['text/csv'].schema).not.to.have.property('required')
    expect(made.at(-1).components.schemas).to.have.keys('Pet', 'Count', 'Problem')
  })

  it('describes the response with no body of a result that may be nothing', () => {
    const successesOf = (config) =>
      Object.entries(operationOf(config).responses)
        .filter(([status]) => status < 300)
        .map(([status, { content }]) => (content ? `${status} JSON` : status))
    for (const returns of [z.void(), type('undefined'), toStandardJsonSchema(v.void())])
      expect(successesOf({ returns })).to.eql(['204'])
    expect(successesOf({ returns: Pet.optional() })).to.eql(['200 JSON', '204'])
    expect(successesOf({ returns: z.null() })).to.eql(['200 JSON'])
    expect(successesOf({ returns: z.void(), status: 202 })).to.eql(['202'])
  })

  it("describes each status of returns, a range, and an app's own errors", () => {
    const typesOf = (config) =>
      Object.entries(operationOf(config).responses).map(([status, { content = {} }]) =>
        [status, ...Object.keys(content)].join(' ').replaceAll('application/', ''),
      )
    const returns = { 201: Pet, 303: null, 400: z.string(), 404: Pet }
    expect(typesOf({ returns })).to.eql(['201 json', '303', '400 json problem+json', '404 json'])
    expect(typesOf({ errors: 'throw' })).to.eql(['200 json', '204', '400'])
    expect(typesOf({ errors: { badInput: 422 } })).to.eql(['200 json', '204', '422 problem+json'])

    const errors = { body: () => ({ name: '' }), schema: Pet }
    const { responses } = operationOf({ returns, errors, openapi: { responses: { '4XX': {} } } })
    expect(responses['4XX']).to.eql({
      description: 'Client Error',
      content: { 'application/json': { schema: refTo('Pet') } },
    })
    expect(responses[400].content['application/json'].schema.anyOf).to.have.length(2)
  })

  it('describes a key of a result that may be undefined as optional', () => {
    const of = (z) => z.object({ a: z.union([z.string(), z.undefined()]) })
    for (const returns of [of(z), toStandardJsonSchema(of(v)), type({ a: 'string | undefined' })]) {
      const { properties, required = [] } = resultOf(operationOf({ returns }))
      expect([properties, required]).to.eql([{ a: { type: 'string' } }, []])
    }
  })

  it('describes a key of any value as optional, and an item that may be undefined as null', () => {
    const of = (z) => z.object({ any: z.unknown(), list: z.array(z.optional(z.string())) })
    const ofArkType = type({ any: 'unknown', list: '(string | undefined)[]' })
    for (const schema of [of(z), toStandardJsonSchema(of(v)), ofArkType]) {
      const operation = operationOf({ body: schema, returns: schema })
      const { properties, required } = resultOf(operation)
      expect(required).to.eql(['list'])
      expect(properties.list.items).to.eql({ anyOf: [{ type: 'string' }, { type: 'null' }] })
      expect(bodyOf(operation).properties.list.items).to.eql({ type: 'string' })
    }
  })

  it('describes an instance of Date as a date', () => {
    for (const body of [z.instanceof(Date).refine(Boolean), toStandardJsonSchema(v.instance(Date))])
      expect(bodyOf(operationOf({ body }))).to.eql(DATE)
  })

  it('writes a tuple of zod 3 as OpenAPI 3.1 has it', () => {
    const [at, n] = [z3.date(), z3.number()]
    const body = z3.object({ row: z3.tuple([at]).rest(n), at, n })
    const toJsonSchema = (schema) => zodToJsonSchema(schema)
    operationOf({ body }, { toJsonSchema })
    const { properties } = made.at(-1).components.schemas.PostBody
    expect(properties.row).to.deep.include({ prefixItems: [DATE], items: { type: 'number' } })
    expect([properties.at.$ref, properties.n.$ref]).to.eql(
      ['prefixItems/0', 'items'].map((end) => `${HOME}PostBody/properties/row/${end}`),
    )
  })

  it('warns where the converter for zod 3 is wrong of a map or a pipe, and names its option', () => {
    const resultWith = (optionsFor) => {
      const returns = z3.object({
        seen: z3.map(z3.string(), z3.boolean()),
        n: z3.string().transform(Number).pipe(z3.number()),
      })
      const toJsonSchema = (schema, side) => zodToJsonSchema(schema, optionsFor(side))
      return resultOf(operationOf({ returns }, { toJsonSchema })).properties
    }
    const { seen, n } = resultWith((side) => ({ mapStrategy: 'record', pipeStrategy: side }))
    expect([seen.type, n.type, warnings()]).to.eql(['object', 'number', []])
    resultWith(() => ({}))
    expect(warnings()).to.have.length(2)
    expect(warnings()[0]).to.match(/^openapi: POST \/: returns "seen": .*mapStrategy: 'record'/)
    expect(warnings()[1]).to.match(/^openapi: POST \/: returns "n": .*pipeStrategy: side/)
  })

  it('describes a result that is a file as bytes of any type', () => {
    for (const returns of [z.file(), toStandardJsonSchema(v.blob()), type('File')])
      expect(operationOf({ returns }).responses[200].content).to.eql({
        '*/*': { schema: { type: 'string', format: 'binary' } },
      })
  })

  it('follows a reference into a schema, as those of zod 3 are for a part that is used twice', () => {
    const ids = z3.array(z3.number())
    const search = endpoint({ query: z3.object({ all: ids, any: ids }) })(() => {})
    const toJsonSchema = (schema) => zodToJsonSchema(schema)
    const { paths } = documentOf({ '/': { GET: search } }, { toJsonSchema })
    expect(paths['/'].get.parameters.map(({ schema }) => schema.minItems)).to.eql([1, 1])
  })

  it('describes a set as an array, and a map as an object', () => {
    const mapOfSets = (z) => z.map(z.string(), z.set(z.date()))
    for (const returns of [mapOfSets(z), toStandardJsonSchema(mapOfSets(v))]) {
      expect(resultOf(operationOf({ returns }))).to.eql({
        type: 'object',
        additionalProperties: { type: 'array', items: DATE },
      })
    }
    const Team = z
      .object({ pets: z.set(Pet), teams: z.set(z.lazy(() => Team)) })
      .meta({ id: 'Team' })
    operationOf({ returns: Team })
    expect(made.at(-1).components.schemas.Team.properties).to.eql({
      pets: { type: 'array', items: refTo('Pet') },
      teams: { type: 'array', items: refTo('Team') },
    })
    expect(resultOf(operationOf({ returns: type('Set') }))).to.include({ type: 'array' })
  })

  it('describes a wildcard as one parameter, as each router writes it', () => {
    const parameterOf = (route, path) => {
      const [[template, { get }]] = Object.entries(
        documentOf({ [route]: { GET: handlerOf({ path }) } }).paths,
      )
      return [template, ...get.parameters.map(({ name, schema }) => `${name} ${schema.type}`)]
    }
    const named = [
      '/*rest',
      '/{*rest}',
      '{/*rest}',
      '/**:rest',
      '/:rest*',
      '/:rest{.+}',
      '/{rest*}',
      '/[...rest]',
    ]
    for (const tail of named)
      expect(parameterOf(`/a${tail}`, { rest: [String] })).to.eql(['/a/{rest}', 'rest string'])
    for (const path of [undefined, { rest: { alias: '*' } }])
      expect(parameterOf('/a/*', path)).to.eql(['/a/{wildcard}', 'wildcard string'])
  })

  const transforms = {
    'zod 4': [
      z.string().transform(Number),
      z.string().transform(Number).pipe(z.number()),
      z.object,
    ],
    'zod 3': [
      z3.string().transform(Number),
      z3.string().transform(Number).pipe(z3.number()),
      z3.object,
    ],
    valibot: [
      v.pipe(v.string(), v.transform(Number)),
      v.pipe(v.string(), v.trim(), v.toNumber()),
      (shape) => toStandardJsonSchema(v.object(shape)),
    ],
    ArkType: [type('string').pipe(Number), type('string').pipe(Number, type('number')), type],
  }
  for (const [library, [untold, told, object]] of Object.entries(transforms)) {
    it(`warns once of a transform of ${library} in returns, unless a schema follows it`, () => {
      const table = { '/': { GET: handlerOf({ returns: object({ untold, told }) }) } }
      const toJsonSchema = () => ({ properties: { untold: {}, told: { type: 'number' } } })
      documentOf(table, { toJsonSchema })
      const { properties } = resultOf(documentOf(table, { toJsonSchema }).paths['/'].get)
      expect(properties).to.eql(toJsonSchema().properties)
      expect(warnings()).to.have.length(1)
      expect(warnings()[0]).to.match(/^openapi: GET \/: returns "untold": .*\.pipe/)
    })
  }

  it('warns of what is described and cannot be sent', () => {
    operationOf({ body: z.object({ ids: z.array(z.bigint()), fine: z.coerce.bigint() }) })
    operationOf({ body: type({ tags: 'Set' }) })
    const age = z.number().nullable()
    operationOf({ form: z.object({ pet: Pet, age, fine: age.default(null) }) })
    operationOf({ query: { grid: z.array(z.array(z.int())) } })
    expect(warnings().map((text) => text.split(';')[0])).to.eql([
      'openapi: POST /: body "ids.*": JSON has no bigint, so none is accepted',
      'openapi: POST /: body "tags": JSON has no set, so none is accepted',
      'openapi: POST /: form "age": null cannot be sent here',
      'openapi: POST /: query "grid": a nested value cannot be sent here',
    ])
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
    it(`rejects ${title}`, () => expectMisuse(() => documentOf(table), ...expected))

  it('rejects a document without info, and a toJsonSchema that is no function', () => {
    expectMisuse(() => openapi({}), 'BAD_PARAMS', 'info: { title, version }')
    expectMisuse(() => openapi({}, { info, toJsonSchema: {} }), 'BAD_PARAMS', 'toJsonSchema')
  })

  if (evaluates) {
    it('has built only documents that a real validator accepts', async () => {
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
