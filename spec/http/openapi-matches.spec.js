// Places where a document must say what its endpoint really does.

import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { Ajv2020 } from 'ajv/dist/2020.js'
import { expect } from 'chai'
import { acceptsGET, bearer, endpoint, fromRequest, openapi } from 'predecorate/http'
import { guard, inject } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'
import { zodToJsonSchema } from 'zod-to-json-schema'
import { z as z3 } from 'zod3'
import { evaluates } from '../support/property.js'
import { captureWarnings } from './warnings.js'

const JSON_TYPE = 'application/json'
const info = { title: 'A', version: '1' }
const toJsonSchema = (schema) => zodToJsonSchema(schema)
const handlerOf = (config) => endpoint(config)(() => {})
const documentOf = (methods, fields) => openapi({ '/': methods }, { info, toJsonSchema, ...fields })
const operationOf = (config) => documentOf({ POST: handlerOf(config) }).paths['/'].post
const bodyOf = (body) => operationOf({ body }).requestBody.content[JSON_TYPE].schema
const resultOf = (returns) => operationOf({ returns }).responses[200].content[JSON_TYPE].schema

describe('the document of an endpoint without returns', () => {
  const successesOf = ({ responses }) => Object.keys(responses).filter((status) => status < 300)

  it('has the 204 of a function that returns nothing', async () => {
    expect((await handlerOf()(new Request('http://localhost/'))).status).to.equal(204)
    expect(successesOf(operationOf())).to.eql(['200', '204'])
  })

  it('has none where the status or the content is stated, nor under acceptsGET', () => {
    const responses = { 200: { content: { 'text/csv': {} } } }
    expect(successesOf(operationOf({ status: 201 }))).to.eql(['201'])
    expect(successesOf(operationOf({ openapi: { responses } }))).to.eql(['200'])
    const GET = acceptsGET((request) => {})
    expect(successesOf(documentOf({ GET }).paths['/'].get)).to.eql(['200'])
  })
})

if (evaluates) {
  describe('an intersection in returns', () => {
    const Named = z.object({ name: z.string() }).meta({ id: 'Named' })
    const Tree = z.object({ kids: z.array(z.lazy(() => Tree)) }).meta({ id: 'Tree' })
    const Aged = z.object({ age: z.int() })
    const ada = { name: 'Ada', age: 36 }
    const cases = {
      'of a named object': [Named.and(Aged), ada],
      'of three': [Named.and(Aged).and(Tree), { ...ada, kids: [{ kids: [] }] }],
      'of a union': [z.union([Named, Tree]).and(Aged), ada],
      'of one recursive object twice': [Tree.and(Tree.extend(Aged.shape)), { kids: [], age: 1 }],
      'in an array': [z.array(Named.and(Aged)), [ada]],
      'of objects that share a key': [
        z
          .object({ all: z.array(Named) })
          .meta({ id: 'All' })
          .and(z.object({ all: z.array(Aged) })),
        { all: [ada] },
      ],
      'with a record': [
        Aged.meta({ id: 'Aged' }).and(z.record(z.string(), z.int())),
        { age: 1, n: 2 },
      ],
      'with a record of certain keys': [Named.and(z.record(z.enum(['age']), z.int())), ada],
      'with a record of a pattern': [Aged.and(z.record(z.string().regex(/^n/), z.string())), ada],
      'with a loose record': [Aged.and(z.looseRecord(z.string().regex(/^n/), z.string())), ada],
      'with a record of objects': [
        z.object({ ada: Named }).and(z.record(z.string(), Aged)),
        { ada },
      ],
      'with anything': [Aged.and(z.unknown()), ada],
      'of zod 3': [z3.object({ name: z3.string() }).and(z3.object({ age: z3.number() })), ada],
    }
    for (const [title, [returns, result]] of Object.entries(cases)) {
      it(`${title} is described so that the response fits, and a wrong one does not`, async () => {
        const GET = endpoint({ returns })(() => result)
        const { paths, components } = documentOf({ GET })
        const { schema } = paths['/'].get.responses[200].content[JSON_TYPE]
        const fits = new Ajv2020({ strict: false }).compile({ ...schema, components })
        const sent = await (await GET(new Request('http://localhost/'))).text()
        expect(fits(JSON.parse(sent)), JSON.stringify(fits.errors)).to.equal(true)
        expect(fits(JSON.parse(sent.replace('"age"', '"years"')))).to.equal(false)
      })
    }

    it('leaves the named object closed elsewhere', () => {
      const GET = handlerOf({ returns: z.object({ alone: Named, both: Named.and(Aged) }) })
      expect(documentOf({ GET }).components.schemas.Named.additionalProperties).to.equal(false)
    })
  })
}

describe("the user's content", () => {
  const Note = z.object({ title: z.string() })
  const example = { title: 'Tea' }
  const content = { [JSON_TYPE]: { example } }

  it('keeps the schema beside an example', () => {
    const { requestBody, responses } = operationOf({
      body: Note,
      returns: Note,
      openapi: { requestBody: { content }, responses: { 200: { content }, 404: { content } } },
    })
    expect(requestBody).to.eql({
      required: true,
      content: { [JSON_TYPE]: { schema: bodyOf(Note), example } },
    })
    expect(responses[200].content).to.eql({ [JSON_TYPE]: { schema: resultOf(Note), example } })
    expect(responses[404].content[JSON_TYPE].schema.$ref).to.match(/Problem$/)
  })

  it('keeps the other media types, and the encoding of other fields', () => {
    const encoding = { file: { contentType: 'image/png' }, note: { 'x-kind': 'draft' } }
    const { requestBody, responses } = operationOf({
      form: { file: File, note: Note, tags: [String] },
      returns: { 400: Note },
      openapi: {
        requestBody: { content: { 'multipart/form-data': { encoding } } },
        responses: { 400: { content } },
      },
    })
    expect(responses[400].content).to.have.keys(JSON_TYPE, 'application/problem+json')
    expect(requestBody.content['multipart/form-data'].encoding).to.eql({
      file: { contentType: 'image/png' },
      note: { contentType: JSON_TYPE, 'x-kind': 'draft' },
      tags: { explode: true },
    })
  })

  it('replaces ours with another media type, or with a schema', () => {
    for (const own of [{ 'text/csv': {} }, { [JSON_TYPE]: { schema: { type: 'string' } } }]) {
      const config = { returns: v.string(), openapi: { responses: { 200: { content: own } } } }
      expect(operationOf(config).responses[200].content).to.eql(own)
    }
  })
})

describe('a key that may be left out', () => {
  const isAsync = async () => true

  it('is not required in a record over an enum', () => {
    const recordOf = (value) => z.record(z.enum(['a', 'b']), value)
    for (const describe of [bodyOf, resultOf]) {
      expect(describe(recordOf(z.string().optional())).required ?? []).to.eql([])
      expect(describe(recordOf(z.string())).required).to.eql(['a', 'b'])
    }
    const filled = recordOf(z.string().default(''))
    expect([bodyOf(filled).required, resultOf(filled).required]).to.eql([undefined, ['a', 'b']])
    expect(resultOf(recordOf(z.string().or(z.undefined()))).required ?? []).to.eql([])
  })

  it('is not required in a result where valibot allows undefined', () => {
    const returns = v.object({
      a: v.undefinedable(v.string()),
      b: v.nullable(v.optional(v.string())),
      c: v.union([v.number(), v.nullish(v.string())]),
      filled: v.undefinedable(v.string(), 'x'),
    })
    const { required, properties } = resultOf(toStandardJsonSchema(returns))
    expect([required, properties.a]).to.eql([['filled'], { type: 'string' }])
    expect(JSON.stringify(properties)).not.to.include('absent')
  })

  it('is not required where its schema is async', () => {
    const optional = z.string().optional().refine(isAsync)
    const query = {
      a: optional,
      b: z3.string().optional().refine(isAsync),
      c: z.string().refine(isAsync),
    }
    const { parameters, requestBody, responses } = operationOf({
      query,
      body: optional,
      returns: optional,
    })
    expect(parameters.map(({ required }) => required)).to.eql([false, false, true])
    expect(requestBody.required).to.equal(false)
    expect(responses).to.include.keys('200', '204')
  })

  it('does not change a default, an extension or a property that looks like a keyword', () => {
    const data = { required: ['a'], properties: { a: {} }, $ref: '#/nowhere' }
    const returns = z.object({ required: z.array(z.string()), default: z.any().default(data) })
    expect(resultOf(returns).properties.default.default).to.eql(data)
    const extension = { 'x-form': { id: 'name', required: true } }
    expect(resultOf(z.date().meta(extension))).to.deep.include(extension)
  })
})

describe('a header that OpenAPI ignores as a parameter', () => {
  const scheme = { type: 'apiKey', in: 'header', name: 'Authorization' }

  it('is left out, and authorization becomes a security scheme', () => {
    const headers = { Authorization: String, accept: String, 'content-type': String, etag: String }
    const { paths, components } = documentOf({ GET: handlerOf({ headers }) })
    expect(paths['/'].get.parameters.map(({ name }) => name)).to.eql(['etag'])
    expect(paths['/'].get.security).to.eql([{ authorizationHeader: [] }])
    expect(components.securitySchemes).to.eql({ authorizationHeader: scheme })
  })

  it('may be optional, and read by a provider', () => {
    const sent = fromRequest({ headers: { authorization: { required: false } } })
    const GET = endpoint.use(inject({ sent }))()(() => {})
    expect(documentOf({ GET }).paths['/'].get.security).to.eql([{ authorizationHeader: [] }, {}])
  })

  it("yields to the user's own security", () => {
    const GET = handlerOf({ headers: { authorization: String }, openapi: { security: [] } })
    expect(documentOf({ GET }).components).not.to.have.property('securitySchemes')
  })
})

describe('a guard', () => {
  it("has its credentials and its request's values documented, as inject has", () => {
    const dependencies = { token: bearer(), sent: fromRequest({ headers: { tenant: String } }) }
    const documentWith = (step) => documentOf({ GET: endpoint.use(step)()(() => {}) })
    const guarded = documentWith(guard(dependencies, () => {}))
    expect(guarded.paths['/'].get.security).to.eql([{ bearer: [] }])
    expect(guarded).to.eql(documentWith(inject(dependencies)))
  })
})

describe('a public route', () => {
  const GET = handlerOf()
  const PUT = endpoint.use(inject({ token: bearer() }))()(() => {})
  const securityOf = (...args) => documentOf(...args).paths['/'].get.security

  it('has an empty security in a document with credentials, and none in another', () => {
    expect([securityOf({ GET, PUT }), securityOf({ GET })]).to.eql([[], undefined])
  })

  it("inherits the document's own security", () => {
    expect(securityOf({ GET, PUT }, { security: [{ bearer: [] }] })).to.equal(undefined)
  })
})

describe("a form's JSON field", () => {
  const warnings = captureWarnings()
  const Note = z.object({ tags: z.array(z.string()) })

  it('has its content type as its encoding, and no style', () => {
    const fields = { note: Note.nullable(), notes: z.array(Note) }
    for (const form of [{ file: File, ...fields }, z.object({ file: z.file(), ...fields })]) {
      const json = { contentType: JSON_TYPE }
      const { encoding } = operationOf({ form }).requestBody.content['multipart/form-data']
      expect(encoding).to.eql({ note: json, notes: json })
    }
    expect(warnings()).to.eql([])
  })

  it('causes a warning where it holds a type that JSON lacks', () => {
    operationOf({ form: { note: z.object({ id: z.bigint() }) } })
    expect(warnings().join()).to.include('form "note" "id": JSON has no bigint')
  })
})
