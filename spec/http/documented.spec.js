// Requests are made from the OpenAPI document alone, as a stranger's client would make them.

import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import { expect } from 'chai'
import fc from 'fast-check'
import { Hono } from 'hono'
import { acceptsGET, endpoint, Integer, openapi, respondsJSON } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { itHolds } from '../support/property.js'

const Author = z
  .object({ name: z.string().min(2).max(9), born: z.coerce.date().optional() })
  .meta({ id: 'Author' })
const accepted = (config) => endpoint(config)(() => 'accepted')

const routes = {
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
  '/inferred': {
    GET: respondsJSON(
      acceptsGET({ n: Integer })((request, { n, page = 1, exact = false }) => 'accepted'),
    ),
  },
}

const app = new Hono()
for (const [path, methods] of Object.entries(routes))
  for (const [method, handler] of Object.entries(methods)) app.on(method, path, handler)
const { paths, components } = openapi(routes, { info: { title: 'All sorts', version: '1' } })

const resolved = (schema) =>
  schema.$ref ? components.schemas[schema.$ref.split('/').at(-1)] : schema
const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]))

/** The values that a schema allows. OpenAPI allows no empty parameter, so no text is blank. */
function allowed(given) {
  const schema = resolved(given)
  const { minimum: min, maximum: max } = schema
  if (schema.enum) return fc.constantFrom(...schema.enum)
  if (schema.format === 'date-time')
    return fc
      .date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true })
      .map((date) => date.toJSON())
  const unit = fc.constantFrom(...'aZ0é€&=+%,;"/?#'.split(''))
  return {
    boolean: () => fc.boolean(),
    integer: () => fc.integer({ min: min ?? -1e15, max: max ?? 1e15 }),
    number: () => fc.double({ min: min ?? -1e15, max: max ?? 1e15, noNaN: true }),
    string: () =>
      fc.string({ unit, minLength: schema.minLength ?? 1, maxLength: schema.maxLength }),
    array: () =>
      fc.array(allowed(schema.items), { minLength: schema.minItems, maxLength: schema.maxItems }),
    object: () =>
      fc.record(mapValues(schema.properties, allowed), { requiredKeys: schema.required ?? [] }),
  }[schema.type]()
}

/** For each rule of a schema, the values that break it. In JSON, a value's kind is a rule too. */
function breaches(given, isJSON) {
  const schema = resolved(given)
  const {
    type: kind,
    minimum,
    maximum,
    minLength,
    maxLength,
    maxItems,
    items,
    properties = {},
  } = schema
  const changed = (key, values) =>
    fc.tuple(allowed(schema), values).map(([good, bad]) => ({ ...good, [key]: bad }))
  const isFreeText = kind === 'string' && !schema.enum && !schema.format
  const constants = [
    ...(isFreeText || kind === 'array' || kind === 'object' ? [] : ['nonsense']),
    ...(isJSON && isFreeText ? [5] : []),
    ...(isJSON && kind !== 'string' ? ['1'] : []),
    ...(kind === 'integer' ? [1.5] : []),
    ...(minimum === undefined ? [] : [minimum - 1]),
    ...(maximum === undefined ? [] : [maximum + 1]),
    ...(minLength > 1 ? ['x'.repeat(minLength - 1)] : []),
    ...(maxLength ? ['x'.repeat(maxLength + 1)] : []),
  ]
  return [
    ...constants.map((value) => fc.constant(value)),
    ...(maxItems ? [fc.array(allowed(items), { minLength: maxItems + 1 })] : []),
    ...(items ? breaches(items, isJSON).map((values) => values.map((bad) => [bad])) : []),
    ...(schema.required ?? []).map((key) => changed(key, fc.constant(undefined))),
    ...(schema.additionalProperties === false ? [changed('unknown', fc.constant(1))] : []),
    ...Object.entries(properties).flatMap(([key, inner]) =>
      breaches(inner, isJSON).map((values) => changed(key, values)),
    ),
  ]
}

const SEPARATORS = { form: ',', spaceDelimited: ' ', pipeDelimited: '|' }

function pairsOf({ name, style, explode = true }, value) {
  const items = [value ?? []].flat()
  return explode || items.length === 0
    ? items.map((item) => [name, item])
    : [[name, items.join(SEPARATORS[style])]]
}

/** Sends a value for each of an operation's places, written as the document says. */
function send(template, method, places, values) {
  const pairsIn = (where) =>
    places.flatMap((place, at) => (place.in === where ? pairsOf(place, values[at]) : []))
  const path = pairsIn('path').reduce(
    (text, [name, value]) => text.replace(`{${name}}`, encodeURIComponent(value)),
    template,
  )
  const headers = new Headers(pairsIn('header'))
  headers.set(
    'cookie',
    pairsIn('cookie')
      .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
      .join('; '),
  )

  const { media } = places.at(-1)
  const content = values.at(-1)
  if (media) headers.set('content-type', media)
  const asForm = () =>
    new URLSearchParams(
      Object.entries(content ?? {}).flatMap(([name, value]) => pairsOf({ name }, value)),
    )
  const body = media && (media.endsWith('json') ? JSON.stringify(content) : asForm())
  return app.request(`${path}?${new URLSearchParams(pairsIn('query'))}`, {
    method: method.toUpperCase(),
    headers,
    body,
  })
}

for (const [template, methods] of Object.entries(paths)) {
  const [[method, { parameters = [], requestBody }]] = Object.entries(methods)
  const bodies = Object.entries(requestBody?.content ?? {}).map(([media, { schema }]) => ({
    media,
    schema,
    required: requestBody.required,
  }))
  const places = [...parameters, ...bodies]

  const good = fc.tuple(
    ...places.map(({ schema, required }) =>
      required ? allowed(schema) : fc.option(allowed(schema), { nil: undefined }),
    ),
  )
  const faults = places.flatMap((place, at) => {
    const absence = place.required && place.in !== 'path' ? [fc.constant(undefined)] : []
    const all = [...absence, ...breaches(place.schema, place.media?.endsWith('json'))]
    return all.map((values) => values.map((value) => [at, value]))
  })

  describe(`${method.toUpperCase()} ${template}, by its document,`, () => {
    itHolds(
      'accepts each request that is allowed',
      fc.asyncProperty(good, async (values) => {
        expect(await (await send(template, method, places, values)).json()).to.equal('accepted')
      }),
      150,
    )

    itHolds(
      'answers 400 to each that breaks one rule, and names the place',
      fc.asyncProperty(good, fc.oneof(...faults), async (values, [at, value]) => {
        const response = await send(template, method, places, values.with(at, value))
        expect(response.status).to.equal(400)
        const { errors } = await response.json()
        const isThere = (error) =>
          places[at].media ? /body|form/.test(error.in) : error.parameter === places[at].name
        expect(errors.filter(isThere)).to.eql(errors).and.not.be.empty
      }),
      250,
    )
  })
}
