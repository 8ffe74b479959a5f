// The routes that documented.spec.js calls: all sorts of values, and a shop in each library.

import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { scope, type } from 'arktype'
import { acceptsGET, endpoint, HttpError, Integer, respondsJSON } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { zodToJsonSchema } from 'zod-to-json-schema'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod3'

const Author = z
  .object({ name: z.string().min(2).max(9), born: z.coerce.date().optional() })
  .meta({ id: 'Author' })
const accepted = (config) => endpoint(config)(() => 'accepted')

export const allSorts = {
  '/builtin/:id': {
    GET: accepted({
      path: { id: Integer },
      query: {
        q: String,
        price: { type: Number, alias: 'max_price', required: false },
        exact: { default: false },
        since: Date,
        big: BigInt,
        tag: [Integer],
        commas: { type: [Number], split: ',' },
        spaces: { type: [Boolean], split: ' ', default: [] },
        pipes: { type: [Date], split: '|', required: false },
      },
      headers: { 'X-Count': Integer, 'x-ids': { type: [Integer], required: false } },
      cookies: { visits: Integer, theme: z.enum(['dark', 'light']).default('dark') },
    }),
  },
  '/zod/:id': {
    PUT: accepted({
      path: z.object({ id: z.int().min(1).max(99) }),
      query: z.object({
        ids: z.array(z.int().min(0)).min(1).max(3),
        at: z.date().optional(),
        flag: z.boolean(),
      }),
      body: z.strictObject({
        authors: z.array(Author).max(2),
        rank: z.number().min(0).max(5).default(1),
      }),
    }),
  },
  '/valibot': {
    POST: accepted({
      query: {
        n: toStandardJsonSchema(v.optional(v.pipe(v.number(), v.integer(), v.maxValue(7)), 1)),
      },
      body: toStandardJsonSchema(
        v.object({ sort: v.picklist(['a', 'b']), done: v.optional(v.boolean()) }),
      ),
    }),
  },
  '/arktype': {
    POST: accepted({
      query: type({ page: 'number.integer >= 1', 'word?': '2 <= string <= 5' }),
      body: type({ sizes: 'number[]', 'note?': 'string' }),
    }),
  },
  '/form': {
    POST: accepted({
      form: { age: z.int().min(0).max(150), tag: { type: [Number], default: [] } },
    }),
  },
  '/upload': {
    POST: accepted({
      form: { age: Integer, avatar: File, photos: [File], cover: z.file().max(9).optional() },
    }),
  },
  '/json-parts': {
    POST: accepted({
      form: { file: File, author: Author, others: z.array(Author).max(2).optional() },
    }),
  },
  '/inferred': {
    GET: respondsJSON(
      acceptsGET({ n: Integer })((request, { n, page = 1, exact = false }) => 'accepted'),
    ),
  },
}

/** zod/mini has functions where the others have methods. */
function zodShop(z, { count, title, optional = z.optional, nullable = z.nullable }) {
  const file = z.file?.() ?? z.instanceof(File)
  const Line = z.object({ title, count, gift: optional(z.boolean()) })
  const Step = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('sent'), value: z.date() }),
    z.object({ kind: z.literal('noted'), value: z.string() }),
  ])
  const Group = z.object({ since: z.date(), groups: z.array(z.lazy(() => Group)) })
  const draft = {
    lines: z.array(Line),
    due: nullable(z.date()),
    steps: z.array(Step),
    seen: z.record(z.string(), z.date()),
    group: optional(Group),
  }
  return {
    id: count,
    Search: z.object({ after: optional(z.date()), counts: z.array(count), title }),
    Draft: z.object(draft),
    Order: z.object({ id: count, ...draft }),
    Found: optional(z.array(Line)),
    Hint: z.object({ hint: z.string() }),
    Scans: z.object({ title, front: file, more: optional(z.array(file)) }),
  }
}

function valibotShop() {
  const count = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(99))
  const title = v.pipe(v.string(), v.minLength(2))
  const Line = v.object({ title, count, gift: v.optional(v.boolean(), false) })
  const Step = v.variant('kind', [
    v.object({ kind: v.literal('sent'), value: v.date() }),
    v.object({ kind: v.literal('noted'), value: v.string() }),
  ])
  const Group = v.object({ since: v.date(), groups: v.array(v.lazy(() => Group)) })
  const draft = {
    lines: v.array(Line),
    due: v.nullable(v.date()),
    steps: v.array(Step),
    seen: v.record(v.string(), v.date()),
    group: v.optional(Group),
  }
  const schemas = {
    id: count,
    Search: v.object({ after: v.optional(v.date()), counts: v.array(count), title }),
    Draft: v.object(draft),
    Order: v.object({ id: count, ...draft }),
    Found: v.optional(v.array(Line)),
    Hint: v.object({ hint: v.string() }),
    Scans: v.object({ title, front: v.file(), more: v.optional(v.array(v.file())) }),
    Totals: v.object({ titles: v.set(title), last: v.map(title, v.date()), sum: v.bigint() }),
  }
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [name, toStandardJsonSchema(schema)]),
  )
}

const arkShop = scope({
  id: '1 <= number.integer <= 99',
  Line: { title: 'string >= 2', count: 'id', gift: 'boolean = false' },
  Step: [{ kind: '"sent"', value: 'Date' }, '|', { kind: '"noted"', value: 'string' }],
  Group: { since: 'Date', groups: 'Group[]' },
  Search: { 'after?': 'Date', counts: 'id[]', title: 'string >= 2' },
  Draft: {
    lines: 'Line[]',
    due: 'Date | null',
    steps: 'Step[]',
    seen: { '[string]': 'Date' },
    'group?': 'Group',
  },
  Order: { '...': 'Draft', id: 'id' },
  Found: 'Line[] | undefined',
  Hint: { hint: 'string' },
  Scans: { title: 'string >= 2', front: 'File', 'more?': 'File[]' },
  Totals: { titles: 'Set', last: 'Map', sum: 'bigint' },
}).export()

const plainOf = (z) => ({ count: z.number().int().min(1).max(99), title: z.string().min(2) })

const shops = {
  zod4: {
    ...zodShop(z, plainOf(z)),
    Totals: z.object({
      titles: z.set(z.string().min(2)),
      last: z.map(z.string(), z.date()),
      sum: z.bigint(),
    }),
  },
  zod3: zodShop(z3, plainOf(z3)),
  mini: zodShop(mini, {
    count: mini.int().check(mini.gte(1), mini.lte(99)),
    title: mini.string().check(mini.minLength(2)),
  }),
  valibot: valibotShop(),
  arktype: arkShop,
}

function routesOf(library, { id, Search, Draft, Order, Found, Hint, Scans, Totals }) {
  const order = endpoint({
    path: { id },
    body: Draft,
    returns: { 200: Order, 204: null, 404: Hint },
    openapi: { responses: { 409: {} } },
  })(({ id, body, response }) => {
    if (id % 4 === 0) return { id, ...body }
    if (id % 4 === 1) throw new HttpError(409, 'It is sent', { members: { code: 'SENT' } })
    response.status = id % 4 === 2 ? 204 : 404
    return response.status === 404 ? { hint: 'Try another' } : undefined
  })
  const errors = { badInput: 422, body: ({ message }) => ({ hint: message }), schema: Hint }
  const search = endpoint({ query: Search, returns: Found, errors })(({ counts, title }) =>
    counts.length > 2 ? counts.map((count) => ({ title, count })) : undefined,
  )
  const totals = endpoint({ body: Draft, returns: Totals })(({ body: { lines } }) => ({
    titles: new Set(lines.map(({ title }) => title)),
    last: new Map(lines.map(({ title }) => [title, new Date(0)])),
    sum: BigInt(lines.length),
  }))
  const scans = endpoint({ form: Scans, returns: Hint })(({ front }) => ({ hint: front.name }))
  return [
    [`/${library}/scans`, { POST: scans }],
    [`/${library}/orders/:id`, { PUT: order }],
    [`/${library}/lines`, { GET: search }],
    ...(Totals ? [[`/${library}/totals`, { POST: totals }]] : []),
  ]
}

export const shopRoutes = Object.fromEntries(
  Object.entries(shops).flatMap(([library, schemas]) => routesOf(library, schemas)),
)

/** Describes the schemas of zod 3 and zod/mini. */
export function toJsonSchema(schema, io) {
  if (!schema._zod) return zodToJsonSchema(schema, { removeAdditionalStrategy: 'strict' })
  const override = ({ zodSchema, jsonSchema }) =>
    zodSchema._zod.def.type === 'date' &&
    Object.assign(jsonSchema, { type: 'string', format: 'date-time' })
  return mini.toJSONSchema(schema, { io, unrepresentable: 'any', override })
}
