// Requests are made from the OpenAPI document alone, as a stranger's client would make them.

import { Ajv2020 } from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { expect } from 'chai'
import fc from 'fast-check'
import { Hono } from 'hono'
import { openapi } from 'predecorate/http'
import { evaluates, itHolds } from '../support/property.js'
import { allSorts, shopRoutes, toJsonSchema } from './documented-routes.js'

const routes = { ...allSorts, ...shopRoutes }

const app = new Hono()
for (const [path, methods] of Object.entries(routes))
  for (const [method, handler] of Object.entries(methods)) app.on(method, path, handler)
const info = { title: 'All sorts', version: '1' }
const { paths, components } = openapi(routes, { info, toJsonSchema })

function resolved({ $ref, ...own }) {
  const keys = $ref?.split('/').slice(1)
  return { ...(keys && resolved(keys.reduce((node, key) => node[key], { components }))), ...own }
}
const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]))

/** The values that a schema allows. OpenAPI allows no empty parameter, so no text is blank. */
function allowed(given, depth = 0) {
  const schema = resolved(given)
  const inner = (part) => allowed(part, depth + 1)
  const branches = schema.anyOf ?? schema.oneOf
  if (branches) return fc.oneof(...branches.map((branch) => allowed(branch, depth)))
  if (schema.const) return fc.constant(schema.const)
  const { minimum: min, maximum: max } = schema
  if (schema.enum) return fc.constantFrom(...schema.enum)
  if (schema.format === 'date-time')
    return fc
      .date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true })
      .map((date) => date.toJSON())
  const unit = fc.constantFrom(...'aZ0é€&=+%,;"/?#'.split(''))
  if (schema.format === 'binary')
    return fc
      .tuple(fc.uint8Array({ maxLength: schema.maxLength }), fc.string({ unit, minLength: 1 }))
      .map(([bytes, name]) => new File([bytes], name))
  return {
    boolean: () => fc.boolean(),
    integer: () => fc.integer({ min: min ?? -1e15, max: max ?? 1e15 }),
    number: () => fc.double({ min: min ?? -1e15, max: max ?? 1e15, noNaN: true }),
    string: () =>
      fc.string({ unit, minLength: schema.minLength ?? 1, maxLength: schema.maxLength }),
    null: () => fc.constant(null),
    // A schema may contain itself.
    array: () =>
      depth > 5
        ? fc.constant([])
        : fc.array(inner(schema.items), {
            minLength: schema.minItems,
            maxLength: schema.maxItems ?? 4,
          }),
    object: () =>
      schema.properties
        ? fc.record(mapValues(schema.properties, inner), { requiredKeys: schema.required ?? [] })
        : fc.dictionary(fc.string({ unit }), inner(schema.additionalProperties), { maxKeys: 3 }),
  }[schema.type]()
}

/** For each rule of a schema, the values that break it. In JSON, a value's kind is a rule too. */
function breaches(given, isJSON, depth = 0) {
  if (depth > 5) return []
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
  const asText = (text) => (schema.format === 'binary' ? new File([text], 'a.txt') : text)
  const constants = [
    ...(isFreeText || kind === 'array' || kind === 'object' ? [] : ['nonsense']),
    ...(isJSON && isFreeText ? [5] : []),
    ...(isJSON && kind !== 'string' ? ['1'] : []),
    ...(!isJSON && depth > 0 && isFreeText ? [new File(['text'], 'a.txt')] : []),
    ...(kind === 'integer' ? [1.5] : []),
    ...(minimum === undefined ? [] : [minimum - 1]),
    ...(maximum === undefined ? [] : [maximum + 1]),
    ...(minLength > 1 ? ['x'.repeat(minLength - 1)] : []),
    ...(maxLength ? [asText('x'.repeat(maxLength + 1))] : []),
  ]
  return [
    ...constants.map((value) => fc.constant(value)),
    ...(maxItems ? [fc.array(allowed(items), { minLength: maxItems + 1 })] : []),
    ...(items
      ? breaches(items, isJSON, depth + 1).map((values) => values.map((bad) => [bad]))
      : []),
    ...(schema.required ?? []).map((key) => changed(key, fc.constant(undefined))),
    ...(schema.additionalProperties === false ? [changed('unknown', fc.constant(1))] : []),
    ...Object.entries(properties).flatMap(([key, inner]) =>
      breaches(inner, isJSON, depth + 1).map((values) => changed(key, values)),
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
  const isMultipart = media?.startsWith('multipart')
  if (media && !isMultipart) headers.set('content-type', media)
  function asForm() {
    const form = isMultipart ? new FormData() : new URLSearchParams()
    for (const [name, value] of Object.entries(content ?? {}))
      for (const pair of pairsOf({ name }, value)) form.append(...pair)
    return form
  }
  const body = media && (media.endsWith('json') ? JSON.stringify(content) : asForm())
  return app.request(`${path}?${new URLSearchParams(pairsIn('query'))}`, {
    method: method.toUpperCase(),
    headers,
    body,
  })
}

/** Gives the way to check that an answer is one that some responses describe. */
function checkerFor(responses) {
  const ajv = addFormats(new Ajv2020({ strict: false })).addSchema({ components }, 'document')
  const validators = new Map()
  return async (response) => {
    expect(responses).to.have.property(response.status)
    const { content = {} } = responses[response.status]
    const text = await response.text()
    if (text === '') return void expect(content).to.eql({})
    const [media] = response.headers.get('content-type').split(';')
    expect(content).to.have.property(media)
    const { schema } = content[media]
    if (!validators.has(schema)) {
      const outside = JSON.stringify(schema).replaceAll('"#/', '"document#/')
      validators.set(schema, ajv.compile(JSON.parse(outside)))
    }
    const validate = validators.get(schema)
    expect(validate(JSON.parse(text)), `${text}: ${ajv.errorsText(validate.errors)}`).to.equal(true)
  }
}

for (const [template, methods] of Object.entries(paths)) {
  const [[method, { parameters = [], requestBody, responses }]] = Object.entries(methods)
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
    const badInput = 422 in responses ? 422 : 400
    if (evaluates) {
      const check = checkerFor(responses)
      itHolds(
        'refuses a request only if it breaks a rule, and gives an answer that is described',
        fc.asyncProperty(
          good,
          fc.option(fc.oneof(...faults), { freq: 2 }),
          async (values, fault) => {
            const response = await send(
              template,
              method,
              places,
              fault ? values.with(...fault) : values,
            )
            expect(response.status === badInput, await response.clone().text()).to.equal(
              Boolean(fault),
            )
            await check(response)
          },
        ),
        150,
      )
    }
    if (!(template.replace('{id}', ':id') in allSorts)) return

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
