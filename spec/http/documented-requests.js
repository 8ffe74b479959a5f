// Generates requests from an OpenAPI document alone, as any client would, and checks responses.

import { Ajv2020 } from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { expect } from 'chai'
import fc from 'fast-check'

/**
 * The operations of a document. Each has its `places`, which are its parameters and its body, the
 * arbitrary `good` of a value for each, and `breaks`: for each rule, an arbitrary `[index, value]`
 * that breaks it.
 */
export function operationsOf({ paths, components }) {
  function resolved({ $ref, ...own }) {
    const keys = $ref?.split('/').slice(1)
    return { ...(keys && resolved(keys.reduce((node, key) => node[key], { components }))), ...own }
  }
  const mapValues = (object, map) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]))

  /** The values that a schema allows. OpenAPI allows no empty parameter, so no string is blank. */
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
  function breaches(given, media = '', depth = 0) {
    if (depth > 5) return []
    const isJSON = media.endsWith('json')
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
      ...(media.startsWith('multipart') && depth === 1 && isFreeText
        ? [new File(['text'], 'a.txt')]
        : []),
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
        ? breaches(items, media, depth + 1).map((values) => values.map((bad) => [bad]))
        : []),
      ...(schema.required ?? []).map((key) => changed(key, fc.constant(undefined))),
      ...(schema.additionalProperties === false ? [changed('unknown', fc.constant(1))] : []),
      ...Object.entries(properties).flatMap(([key, inner]) =>
        breaches(inner, media, depth + 1).map((values) => changed(key, values)),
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

  /** The path and the init of a request with a value for each place, written as the document says. */
  function requestOf(template, method, places, values) {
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

    const { media, encoding = {} } = places.at(-1) ?? {}
    const content = values.at(-1)
    const isMultipart = media?.startsWith('multipart')
    if (media && !isMultipart) headers.set('content-type', media)
    function asForm() {
      const form = isMultipart ? new FormData() : new URLSearchParams()
      for (const [name, value] of Object.entries(content ?? {}))
        for (const [, item] of pairsOf({ name }, value))
          form.append(name, encoding[name]?.contentType ? JSON.stringify(item) : item)
      return form
    }
    const body = media && (media.endsWith('json') ? JSON.stringify(content) : asForm())
    const init = { method: method.toUpperCase(), headers, body }
    return [`${path}?${new URLSearchParams(pairsIn('query'))}`, init]
  }

  /** Returns a function that asserts that a response is one of those described. */
  function checkerFor(responses) {
    const ajv = addFormats(new Ajv2020({ strict: false })).addSchema({ components }, 'document')
    const validators = new Map()
    return async (response) => {
      expect(responses, await response.clone().text()).to.have.property(response.status)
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
      expect(validate(JSON.parse(text)), `${text}: ${ajv.errorsText(validate.errors)}`).to.equal(
        true,
      )
    }
  }

  return Object.entries(paths).flatMap(([template, methods]) =>
    Object.entries(methods).map(([method, operation]) => {
      const { parameters = [], requestBody, responses } = operation
      const bodies = Object.entries(requestBody?.content ?? {}).map(
        ([media, { schema, encoding }]) => ({
          media,
          schema,
          encoding,
          required: requestBody.required,
        }),
      )
      const places = [...parameters, ...bodies]

      const good = fc.tuple(
        ...places.map(({ schema, required }) =>
          required ? allowed(schema) : fc.option(allowed(schema), { nil: undefined }),
        ),
      )
      const breaks = places.flatMap((place, at) => {
        const absence = place.required && place.in !== 'path' ? [fc.constant(undefined)] : []
        const all = [...absence, ...breaches(place.schema, place.media)]
        return all.map((values) => values.map((value) => [at, value]))
      })

      return {
        ...operation,
        template,
        method,
        places,
        good,
        breaks,
        requestFor: (values) => requestOf(template, method, places, values),
        checker: () => checkerFor(responses),
      }
    }),
  )
}
