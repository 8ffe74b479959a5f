import { type } from 'arktype'
import { expect } from 'chai'
import { Schema } from 'effect'
import { acceptsGET, endpoint, Integer, openapi, QueryError } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod3'
import { rejectionOf } from '../support/errors.js'
import { captureWarnings } from './warnings.js'

const handlerOf = (x, config) => acceptsGET({ x }, config)((request, options) => options.x)
const bound = (x, query = '') => handlerOf(x)({ url: `/?${query}` })
const boundWhole = (schema, query = '') =>
  acceptsGET(schema)((request, values) => values)({ url: `/?${query}` })
const standard = (schema) => Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(schema))
const NEW_YEAR = new Date('2024-01-01')

describe('a default', () => {
  const warnings = captureWarnings()

  it('of another type is parsed as if it had been sent', () => {
    for (const [options, value] of [
      [{ type: Date, default: '2024-01-01' }, NEW_YEAR],
      [{ type: z.date(), default: '2024-01-01' }, NEW_YEAR],
      [{ type: [Date], default: ['2024-01-01'] }, [NEW_YEAR]],
      [{ type: Integer, default: '20' }, 20],
      [{ type: BigInt, default: 0 }, 0n],
      [{ type: Boolean, default: 'false' }, false],
      [{ type: String, default: 5 }, '5'],
      [{ type: [String], default: 'a' }, ['a']],
      [{ type: [Number], split: ',', default: '1,2' }, [1, 2]],
      [{ type: z.set(z.number()), default: [1] }, new Set([1])],
      [{ type: z.string().transform(Number).pipe(z.number()), default: '5' }, 5],
    ])
      expect(bound(options)).to.eql(value)
    expect(warnings()).to.eql([])
  })

  it('of the declared type, or null, is not parsed or validated', () => {
    for (const options of [
      { type: Integer, default: Infinity },
      { type: Date, default: null },
      { type: z.number().min(5), default: 0 },
      { type: z.string().transform((text) => text.length), default: 7 },
      { type: z.map(z.string(), z.date()), default: new Map([['a', NEW_YEAR]]) },
    ])
      expect(bound(options)).to.eql(options.default)
    expect(warnings()).to.eql([])
  })

  it('goes through a transform that returns another type', () => {
    const toArray = z.string().transform((text) => (text ? text.split(',') : []))
    for (const [options, value] of [
      [{ type: z.iso.date().transform((text) => new Date(text)), default: '2024-01-01' }, NEW_YEAR],
      [{ type: z.number().transform((time) => new Date(time)), default: +NEW_YEAR }, NEW_YEAR],
      [{ type: toArray, default: 'a,b' }, ['a', 'b']],
      [{ type: toArray, default: '' }, []],
      [{ type: z.array(z.string()).transform((all) => new Set(all)), default: [] }, new Set()],
      [{ type: [z.string().transform(Number)], default: ['1', '2'] }, [1, 2]],
      [{ type: z.preprocess(Number, z.number()), default: '5' }, 5],
      [{ type: z3.string().transform(Number), default: '5' }, 5],
      [{ type: v.pipe(v.string(), v.transform(Number)), default: '5' }, 5],
      [{ type: type('string').pipe(Number), default: '5' }, 5],
      [{ type: standard(Schema.Finite), default: '5' }, 5],
      [{ type: standard(Schema.FiniteFromString), default: '5' }, 5],
    ])
      expect(bound(options)).to.eql(value)
    expect(warnings()).to.eql([])
  })

  it("is passed as it is where it may be a transform's output", () => {
    for (const options of [
      { type: z.iso.date().transform((text) => new Date(text)), default: NEW_YEAR },
      { type: z.string().transform((text) => `#${text}`), default: '#a' },
      { type: z.email().transform((text) => text.toLowerCase()), default: 'nobody' },
      { type: z.string().transform((text) => text.split(',')), default: ['a', 'b'] },
      { type: z.string().transform((text) => (text === 'all' ? 0 : text)), default: 0 },
      { type: z.number().transform((page) => page - 1), default: 0 },
      { type: standard(Schema.FiniteFromString), default: 5 },
      { type: z.any(), default: 5 },
      { type: z.any(), default: ['a'] },
    ]) {
      const handler = handlerOf(options)
      for (const _ of [1, 2]) expect(handler({ url: '/' })).to.eql(options.default)
    }
    expect(warnings()).to.eql([])
  })

  it('is transformed anew for each request', () => {
    const handler = handlerOf({ type: z.string().transform((to) => new URL(to)), default: 'a:b' })
    handler({ url: '/' }).hash = 'changed'
    expect(handler({ url: '/' }).href).to.equal('a:b')
  })

  it('is parsed by an async schema', async () => {
    for (const schema of [
      z.date().refine(async () => true),
      z.string().transform(async (text) => new Date(text)),
    ]) {
      const x = { type: schema, default: '2024-01-01' }
      expect(await bound(x)).to.eql(NEW_YEAR)
      const { paths } = openapi(
        { '/': { GET: handlerOf(x) } },
        { info: { title: 'A', version: '1' } },
      )
      expect(paths['/'].get.parameters[0].required).not.to.equal(true)
    }
    expect(warnings()).to.eql([])
  })

  it('that cannot be parsed is passed as it is, with one warning', async () => {
    const handler = endpoint({ query: { till: { type: Date, default: '2024-13-01' } } })
    expect(await handler(({ till }) => till).direct()).to.equal('2024-13-01')
    expect(warnings()).to.have.length(1)
    expect(warnings()[0]).to.include('query: the default of "till" is not of its type')
  })

  it('has its type in a direct call, and in the document', async () => {
    const query = {
      since: { type: Date, default: '2024-01-01' },
      tags: { type: z.set(z.string()), default: new Set(['a']) },
    }
    const GET = endpoint({ query })(({ since }) => since)
    expect(await GET.direct()).to.eql(NEW_YEAR)
    const { paths } = openapi({ '/': { GET } }, { info: { title: 'A', version: '1' } })
    const defaults = paths['/'].get.parameters.map(({ schema }) => schema.default)
    expect(defaults).to.eql([NEW_YEAR.toJSON(), ['a']])
  })

  it('is not shared between requests, at any depth', () => {
    const nested = () => new Map([['a', [new Set([new Date(0)])]]])
    for (const x of [{ type: z.any(), default: nested() }, z.any().default(nested())]) {
      const handler = handlerOf(x)
      const [dates] = handler({ url: '/' }).get('a')
      for (const date of dates) date.setTime(1)
      dates.add('more')
      expect(handler({ url: '/' })).to.eql(nested())
    }
  })

  for (const text of ['undefined', 'is Undefined here']) {
    it(`may be the string "${text}"`, () => {
      for (const x of [
        z.string().default(text),
        z.string().catch(text),
        z.coerce.string().default(text),
        z.any().default(text),
      ])
        expect([bound(x), boundWhole(z.object({ x })).x]).to.eql([text, text])
      for (const x of [z3.coerce.string().default(text), v.optional(v.unknown(), text)])
        expect(bound(x)).to.equal(text)
      expect(boundWhole(type({ x: ['string', '=', text] })).x).to.equal(text)
    })
  }

  it('is never made by coercing an absent value', () => {
    for (const x of [
      z.coerce.string(),
      z3.coerce.string().transform((text) => `#${text.toUpperCase()}`),
      v.pipe(v.unknown(), v.transform(String)),
    ])
      expect(() => bound(x)).to.throw(QueryError, 'x: is required')
  })
})

describe('a blank item', () => {
  it('is kept by every array of plain strings', () => {
    for (const x of [[String], [z.string()], [v.string()], [type('string')], z.array(z.string())]) {
      expect(bound(x, 'x=a&x=&x=+&x')).to.eql(['a', '', ' ', ''])
      expect(() => bound(x, 'x=&x=')).to.throw(QueryError, 'required')
    }
  })

  it('keeps its place among the items of an async schema', async () => {
    const item = z.number().refine(async (n) => n > 0, 'is too low')
    expect(await bound([item], 'x=&x=1&x=&x=2')).to.eql([1, 2])
    const error = await rejectionOf(bound([item], 'x=&x=1&x=0&x=a'))
    expect(error.message).to.match(/item 3: is too low.*item 4: must be a number/)
  })

  it('must keep the rules of its schema', () => {
    expect(() => bound([z.string().min(1)], 'x=a&x=')).to.throw(QueryError, 'item 2')
  })

  it('is dropped by any other array', () => {
    expect(bound([z.enum(['a'])], 'x=a&x=')).to.eql(['a'])
    expect(bound([z.preprocess(Number, z.number())], 'x=1&x=')).to.eql([1])
  })
})

describe('the items of a split value', () => {
  it('count as pairs under acceptsGET', () => {
    const handler = handlerOf({ type: [Number], split: ',' }, { limits: { pairs: 3 } })
    expect(handler({ url: '/?x=1,2,3' })).to.eql([1, 2, 3])
    expect(() => handler({ url: '/?x=1,2&x=3,4' })).to.throw(QueryError, 'at most 3 pairs')
  })
})

describe('a $ref in a Standard JSON Schema', () => {
  const Count = Schema.Int.annotate({ identifier: 'a/Count' })
  const Search = Schema.Struct({ n: Count, more: Schema.Array(Count) }).annotate({
    identifier: 'Search',
  })

  it('is followed for a value, an item and an object of Effect', () => {
    expect(bound(standard(Count), 'x=1')).to.equal(1)
    expect(bound([standard(Count)], 'x=1&x=2')).to.eql([1, 2])
    expect(boundWhole(standard(Search), 'n=1&more=2')).to.eql({ n: 1, more: [2] })
    expect(() => boundWhole(standard(Search), 'n=1.5&more=2')).to.throw(QueryError, /^n: /)
  })

  it('is followed in an endpoint, and in its document', async () => {
    const GET = endpoint({ query: standard(Search) })(({ n, more }) => [n, more])
    expect(await (await GET(new Request('http://localhost/?n=1&more=2'))).json()).to.eql([1, [2]])
    const { paths } = openapi({ '/': { GET } }, { info: { title: 'A', version: '1' } })
    expect(paths['/'].get.parameters.map(({ name, required }) => [name, required])).to.eql([
      ['n', true],
      ['more', true],
    ])
  })

  it('may be recursive, or lead nowhere', () => {
    const describedAs = (description) => ({
      '~standard': {
        validate: z.union([z.number(), z.array(z.number())])['~standard'].validate,
        jsonSchema: { input: () => description },
      },
    })
    const nested = { anyOf: [{ type: 'number' }, { type: 'array', items: { $ref: '#' } }] }
    expect(bound(describedAs(nested), 'x=1&x=2')).to.eql([1, 2])
    for (const $ref of ['#', '#/$defs/Missing', 'other.json'])
      expect(() => bound(describedAs({ $ref }), 'x=1')).to.throw(QueryError)
  })
})
