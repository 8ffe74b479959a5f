// What a client, or the console, is told of a value that is rejected.

import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import { expect } from 'chai'
import express from 'express'
import { endpoint, Integer } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod3'
import { listen } from '../support/server.js'
import { captureWarnings } from './warnings.js'

const echo = (config) => endpoint(config)(({ request: _, response: __, ...values }) => values)
const responseOf = async (handler, query, init) =>
  (await handler(new Request(`http://localhost/?${query}`, init))).json()
const errorsOf = async (config, query, init) =>
  (await responseOf(echo(config), query, init)).errors.map(({ parameter, detail }) => [
    parameter,
    detail,
  ])
const posting = (value) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(value),
})

const WORDS = 'Enter a title'
const ofZod = (z, title) => ({
  title,
  object: z.object,
  strict: z.strictObject({ inner: z.optional(z.strictObject({})) }),
  flat: z.strictObject({ a: z.optional(z.string()) }),
  numbers: z.array(z.number()),
  letters: z.array(z.literal('a')),
})
const libraries = {
  'zod 4': ofZod(z, z.string().trim().min(1, WORDS)),
  'zod/mini': ofZod(mini, mini.string().check(mini.minLength(1, WORDS))),
  'zod 3': ofZod(z3, z3.string().min(1, WORDS)),
  valibot: ofZod(v, v.pipe(v.string(), v.trim(), v.nonEmpty(WORDS))),
  ArkType: {
    title: type('string > 0').configure({ message: WORDS }),
    object: type,
    strict: type({ '+': 'reject', 'inner?': { '+': 'reject' } }),
    flat: type({ '+': 'reject', 'a?': 'string' }),
    numbers: type('number[]'),
    letters: type('"a"[]'),
  },
}

for (const [library, { title, object, strict, flat, numbers, letters }] of Object.entries(
  libraries,
)) {
  describe(`a validation error, with ${library},`, () => {
    it("has the author's words for an empty string", async () => {
      for (const query of [{ title }, object({ title })]) {
        expect(await errorsOf({ query }, 'title=')).to.eql([['title', WORDS]])
        expect((await errorsOf({ query }, ''))[0][1]).to.match(/^is required/)
      }
    })

    it('names an unknown key', async () => {
      const [[inQuery]] = await errorsOf({ query: flat }, 'a=1&other=2')
      const [[inBody]] = await errorsOf({ body: strict }, '', posting({ inner: { other: 1 } }))
      expect([inQuery, inBody]).to.eql(['other', 'inner.other'])
    })

    it('has an error for each bad item', async () => {
      for (const [x, query] of [
        [numbers, 'x=b&x=1&x=c'],
        [letters, 'x=b&x=a&x=c'],
      ]) {
        for (const types of [{ x }, object({ x })])
          expect((await errorsOf({ query: types }, query)).map(([key]) => key)).to.eql(['x', 'x'])
      }
    })
  })
}

describe('a validation error', () => {
  const warnings = captureWarnings()

  it('has an error for each unknown key, and for each bad item of a built-in type', async () => {
    expect(await errorsOf({ body: z.strictObject({}) }, '', posting({ a: 1, b: 2 }))).to.eql([
      ['a', 'Unrecognized key: "a"'],
      ['b', 'Unrecognized key: "b"'],
    ])
    const errors = await errorsOf({ query: { x: [Integer] } }, 'x=a&x=1&x=b')
    expect(errors.map(([, detail]) => detail.slice(0, 6))).to.eql(['item 1', 'item 3'])
  })

  it('is not reported for an empty string that has a default', async () => {
    const title = z.string().min(1).default('Untitled')
    for (const query of [{ title }, z.object({ title })])
      expect(await responseOf(echo({ query }), 'title=')).to.eql({ title: 'Untitled' })
  })

  it('names a key that was encoded twice', async () => {
    const query = { ids: { type: [Integer], default: [] } }
    expect(await errorsOf({ query }, 'ids%255B%255D=7')).to.eql([
      ['ids', 'was sent as "ids%5B%5D", but its key is "ids"'],
    ])
  })

  it('comes with one warning that shows what a schema threw', async () => {
    const name = z.string().refine(() => Promise.reject(new Error('database down')))
    const configs = [{ query: { name } }, { query: z.object({ name }) }, { body: name }]
    for (const handler of configs.map(echo)) {
      await responseOf(handler, 'name=a', posting('a'))
      const reply = await responseOf(handler, 'name=a', posting('a'))
      expect([reply.status, JSON.stringify(reply).includes('database')]).to.eql([400, false])
    }
    expect(warnings().map((text) => text.includes('database down'))).to.eql([true, true, true])
  })
})

describe('a value', () => {
  it('is a date for a schema of valibot that describes itself', async () => {
    const at = v.pipe(v.date(), v.minValue(new Date(0)))
    const all = [{ at: toStandardJsonSchema(at) }, toStandardJsonSchema(v.object({ at }))]
    for (const query of all)
      expect(await responseOf(echo({ query }), 'at=2025-03-04')).to.eql({
        at: '2025-03-04T00:00:00.000Z',
      })
  })

  it('is split in a header at the commas that are outside quotes', async () => {
    const lists = {
      '"a,b", , "c"': ['"a,b"', '"c"'],
      'W/"a\\",b",c': ['W/"a\\",b"', 'c'],
      ', ,': [],
    }
    for (const form of [{ type: [String] }, { type: z.array(z.string()), split: ',' }]) {
      const handler = echo({ headers: { tags: { ...form, default: [] } } })
      for (const [text, tags] of Object.entries(lists))
        expect(await responseOf(handler, '', { headers: { tags: text } })).to.eql({ tags })
    }
  })

  it("is all of a wildcard's segments", async () => {
    const trimmed = z.preprocess((text) => text, z.string())
    const app = express()
      .get('/text/*rest', echo({ path: { rest: String } }))
      .get('/schema/*rest', echo({ path: z.object({ rest: trimmed }) }))
      .get('/list/*rest', echo({ path: { rest: [String] } }))
    const server = await listen(app)
    const restAt = async (path) => (await (await fetch(`${server.origin}/${path}/a/b`)).json()).rest
    try {
      expect(await Promise.all(['text', 'schema', 'list'].map(restAt))).to.eql([
        'a/b',
        'a/b',
        ['a', 'b'],
      ])
    } finally {
      await server.close()
    }
  })
})
