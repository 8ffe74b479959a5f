// What JSON cannot hold: dates in a body, and sets, maps and bigints in a result.

import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { scope, type } from 'arktype'
import { expect } from 'chai'
import express from 'express'
import { endpoint } from 'predecorate/http'
import sinon from 'sinon'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod3'
import { rejectionOf } from '../support/errors.js'
import { listen } from '../support/server.js'

const ISO = '2025-03-04T05:06:07.000Z'
const DATE = new Date(ISO)
const posting = (value) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(value),
})

/** The body that the function gets, or the errors of the response. */
async function bodyFor(schema, sent) {
  let got
  const handler = endpoint({ body: schema })(({ body }) => void (got = body))
  const response = await handler(new Request('http://localhost/', posting(sent)))
  return response.ok ? got : (await response.json()).errors
}

function ofFunctions(z, { tagged }) {
  const tree = z.object({ at: z.date(), kids: z.array(z.lazy(() => tree)) })
  const steps = [
    z.object({ kind: z.literal('sent'), value: z.date() }),
    z.object({ kind: z.literal('noted'), value: z.string() }),
  ]
  return {
    date: z.date(),
    nested: z.object({
      text: z.string(),
      at: z.optional(z.nullable(z.date())),
      pair: z.tuple([z.string(), z.date()]),
      byName: z.record(z.string(), z.array(z.date())),
    }),
    tree,
    steps: z.array(z[tagged]('kind', steps)),
    untagged: z.union([
      z.object({ a: z.number(), at: z.string() }),
      z.object({ b: z.number(), at: z.date() }),
    ]),
    textOrDate: z.union([z.date(), z.string()]),
    totals: z.object({ set: z.set(z.date()), map: z.map(z.number(), z.bigint()) }),
  }
}

const zodTags = { tagged: 'discriminatedUnion' }
const valibot = ofFunctions(v, { tagged: 'variant' })
const libraries = {
  'zod 4': ofFunctions(z, zodTags),
  'zod/mini': ofFunctions(mini, zodTags),
  'zod 3': ofFunctions(z3, zodTags),
  valibot,
  'valibot, described': Object.fromEntries(
    Object.entries(valibot).map(([name, schema]) => [name, toStandardJsonSchema(schema)]),
  ),
  ArkType: {
    date: type('Date'),
    nested: type({
      text: 'string',
      'at?': 'Date | null',
      pair: ['string', 'Date'],
      byName: 'Record<string, Date[]>',
    }),
    tree: scope({ tree: { at: 'Date', kids: 'tree[]' } }).export().tree,
    steps: type({ kind: '"sent"', value: 'Date' }).or({ kind: '"noted"', value: 'string' }).array(),
    untagged: type({ a: 'number', at: 'string' }).or({ b: 'number', at: 'Date' }),
    textOrDate: type('Date | string'),
    totals: type({ set: 'Set', map: 'Map' }),
  },
}

/** A value with each of its dates, given the way to write one. */
const samples = {
  date: (at) => at,
  nested: (at) => ({ text: ISO, at, pair: [ISO, at], byName: { a: [at, at] } }),
  tree: (at) => ({ at, kids: [{ at, kids: [{ at, kids: [] }] }] }),
  steps: (value) => [
    { kind: 'sent', value },
    { kind: 'noted', value: ISO },
  ],
  untagged: (at) => ({ b: 1, at }),
  textOrDate: () => ISO,
}

const resultFor = (returns, result) =>
  endpoint({ returns })(() => result)(new Request('http://localhost/'))
const sentFor = async (returns, result) => (await resultFor(returns, result)).json()

for (const [library, schemas] of Object.entries(libraries)) {
  describe(`JSON, with ${library},`, () => {
    for (const [name, sample] of Object.entries(samples)) {
      it(`has dates just where the schema ${name} wants them`, async () => {
        expect(await bodyFor(schemas[name], sample(ISO))).to.eql(sample(DATE))
      })
    }

    it('has no date that is not ISO 8601, and says what to send', async () => {
      const [error, ...others] = await bodyFor(schemas.tree, { at: '04/03/2025', kids: [] })
      expect([error.parameter, others]).to.eql(['at', []])
      expect(error.detail).to.match(/ISO 8601.*not "04\/03\/2025"$/)
    })

    it('has an array for a set, an object for a map, and a number for a bigint', async () => {
      const result = { set: new Set([DATE]), map: new Map([[7, 8n]]) }
      expect(await sentFor(schemas.totals, result)).to.eql({ set: [ISO], map: { 7: 8 } })
      expect(result.map.get(7)).to.equal(8n)
    })
  })
}

describe('a date in a body', () => {
  it('may have each form of ISO 8601', async () => {
    const texts = [
      '2025-03-04T05:06:07Z',
      '2025-03-04t05:06:07.000000z',
      '2025-03-04T06:06:07+01:00',
      '2025-03-04 05:06:07',
      '20250304T050607Z',
    ]
    expect(await bodyFor(z.array(z.date()), texts)).to.eql(texts.map(() => DATE))
    expect(await bodyFor(z.date(), '2025-03-04')).to.eql(new Date('2025-03-04'))
  })

  it('is never made of another string, of a day that does not exist, or of a number', async () => {
    const texts = [
      '2025-02-30T00:00:00Z',
      '2025-03-04T24:00:00Z',
      DATE.toUTCString(),
      '',
      '2025',
      0,
    ]
    expect(await bodyFor(z.array(z.date()), texts)).to.have.length(texts.length)
  })

  it('is the only value that is converted', async () => {
    const schema = z.object({ at: z.date(), n: z.number(), big: z.bigint(), any: z.any() })
    const errors = await bodyFor(schema, { at: ISO, n: '1', big: 1, any: ISO })
    expect(errors.map(({ parameter }) => parameter)).to.eql(['n', 'big'])
  })

  it("is a string for a schema's own first step, unless that passes it on", async () => {
    const own = z.preprocess((text) => new Date(text.slice(0, 10)), z.date())
    const passing = z.preprocess((value) => value, z.object({ at: z.date() }))
    expect(await bodyFor(own, ISO)).to.eql(new Date('2025-03-04'))
    expect(await bodyFor(passing, { at: ISO })).to.eql({ at: DATE })
  })

  it('is made for a schema of the instances of Date', async () => {
    const all = [z.instanceof(Date), z.instanceof(Date).refine(Boolean), v.instance(Date)]
    for (const schema of all) expect(await bodyFor(schema, ISO)).to.eql(DATE)
  })

  it('is found by a tag that is not a string', async () => {
    const member = (tag, at) => z.object({ done: z.literal(tag), at })
    const schema = z.array(z.union([member(true, z.date()), member(false, z.string())]))
    const sample = (at) => [
      { done: true, at },
      { done: false, at: ISO },
    ]
    expect(await bodyFor(schema, sample(ISO))).to.eql(sample(DATE))
  })

  it('is found in a schema that is made anew for each level', async () => {
    const tree = () => z.object({ at: z.date(), kids: z.array(z.lazy(tree)) })
    expect(await bodyFor(tree(), samples.tree(ISO))).to.eql(samples.tree(DATE))
  })

  it("leaves the framework's own parsed body as it is", async () => {
    const handler = endpoint({ body: z.object({ at: z.date() }) })(({ body, request }) => [
      typeof body.at,
      typeof request.body.at,
    ])
    const server = await listen(express().use(express.json(), handler))
    try {
      expect(await (await fetch(server.origin, posting({ at: ISO }))).json()).to.eql([
        'object',
        'string',
      ])
    } finally {
      await server.close()
    }
  })
})

describe('a result', () => {
  const codec = z.codec(z.iso.datetime(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toJSON(),
  })

  it('may be the input or the output of a codec', async () => {
    const Event = z.object({ at: codec })
    expect(await sentFor(Event, { at: DATE, secret: 1 })).to.eql({ at: ISO })
    expect(await sentFor(Event, { at: ISO })).to.eql({ at: ISO })
    expect((await rejectionOf(resultFor(Event, { at: 5 }))).issues).to.include('expected string')
  })

  it('keeps a set that a transform makes, or that no schema looks at', async () => {
    const unique = z.array(z.number()).transform((list) => new Set(list))
    expect(await sentFor(unique, [1, 1, 2])).to.eql([1, 2])
    expect(await sentFor(z.any(), [{ a: new Set([NaN]) }])).to.eql([{ a: [null] }])
  })

  it('is an error where JSON would lose something', async () => {
    const issuesOf = async (result) => (await rejectionOf(resultFor(z.any(), result))).issues
    expect(await issuesOf({ ids: [2n ** 60n] })).to.match(/^ids\.0: .*as a string/)
    for (const keys of [[{}], [1, '1']])
      expect(await issuesOf(new Map(keys.map((key) => [key, 0])))).to.include('list of pairs')
  })

  it('stays as it is for a direct call', async () => {
    const { direct } = endpoint({ returns: z.set(z.bigint()) })(() => new Set([1n]))
    expect(await direct()).to.eql(new Set([1n]))
  })
})

describe('a body with very many issues', () => {
  it('has only those put into words that are shown', async () => {
    const error = sinon.stub().returns('must be text')
    const errors = await bodyFor(z.array(z.string({ error })), Array(5000).fill(1))
    expect([errors.length, error.callCount]).to.eql([100, 100])
  })
})
