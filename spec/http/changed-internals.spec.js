// Each library is loaded from a bundle in which its internals are really changed, as a new version
// might change them. Its public API still works there, and so must an endpoint.

import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { endpoint, openapi } from 'predecorate/http'
import { returns } from 'predecorate/results'
import { rejectionOf } from '../support/errors.js'
import { inNewProcess, root } from '../support/process.js'
import { captureWarnings } from './warnings.js'

const ENTRIES = {
  'zod 4': `import * as z from 'zod/mini'
    import { toJSONSchema } from 'zod/mini'
    const described = (schema) => {
      const jsonSchema = { input: () => toJSONSchema(schema), output: () => toJSONSchema(schema) }
      return Object.assign(schema['~standard'], { jsonSchema }), schema
    }
    export const count = described(z.number().check(z.minimum(5)))
    export const search = described(z.object({ n: count, ids: z.array(z.number()) }))`,
  'zod 3': `import { z } from 'zod3'
    export const count = z.coerce.number().min(5).refine(Boolean)
    export const search = z.object({ n: count, ids: z.array(z.coerce.number()) })`,
  valibot: `import * as v from 'valibot'
    import { toStandardJsonSchema } from '@valibot/to-json-schema'
    const n = v.pipe(v.number(), v.minValue(5))
    export const count = toStandardJsonSchema(n)
    export const search = toStandardJsonSchema(v.object({ n, ids: v.array(v.number()) }))`,
  ArkType: `import { type } from 'arktype'
    export const count = type('number >= 5')
    export const search = type({ n: count, ids: 'number[]' })`,
}

const rename = (from, to) => (source) => source.replaceAll(from, to)

const CHANGES = {
  'zod 4': {
    'has no _zod': rename(/\b_zod\b/g, '_core'),
    'has no run': rename('_zod.run', '_zod.exec'),
    'has no constr': rename(/\bconstr\b/g, 'ctor'),
    'has no def': rename(/\bdef\b/g, 'blueprint'),
    'names the item of an array otherwise': rename(/\belement\b/g, 'item'),
    'names the type number otherwise': (source) =>
      source
        .replaceAll('type: "number"', 'type: "float"')
        .replace('number: numberProcessor', 'float: numberProcessor'),
    'validates without the run that a replay replaces': (source) =>
      source
        .replace(
          /validate: \(value\) => \{\s+const ctx = \{ async: false \};\s+try \{\s+const r = inst\._zod\.run/,
          (found) => found.replace('inst._zod.run', 'run'),
        )
        .replace('function standardProps(inst) {', '$& const { run } = inst._zod;'),
    'checks only where its context says so': (source) =>
      source
        .replaceAll('{ async: false }', '{ async: false, checks: true }')
        .replace('if (ctx.skipChecks)', 'if (!ctx.checks)'),
  },
  'zod 3': {
    'has no _def': rename(/\b_def\b/g, '_definition'),
    'has other type names': rename(/\["Zod(\w+)"\] = "Zod\w+"/g, '["Zod$1"] = "$1Schema"'),
    'has no unknownKeys or catchall': rename(/\b(unknownKeys|catchall)\b/g, '$1Rule'),
    'keeps checks outside the definition': (source) =>
      source
        .replaceAll('check of this._def.checks', 'check of this.rules ?? []')
        .replace(
          /setLimit\(kind, value, inclusive, message\) \{/g,
          '$& this.rules = [{ kind, value, inclusive, message }]; return this;',
        ),
  },
  valibot: {
    'has no entries': rename(/(?<!Object\.)\bentries\b/g, 'fields'),
    'has no item': rename(/\bitem\b/g, 'element'),
    'names the type number otherwise': rename(/(type: |case )"number"/g, '$1"float"'),
    'has no hooks in its converter': rename(/\boverride(Schema|Action)\b/g, 'replace$1'),
  },
  ArkType: {
    'has no json': rename(/\bjson\b/g, 'serial'),
    'has no sequence': rename(/\bsequence\b/g, 'succession'),
    'names the required keys otherwise': rename(/\brequired\b/g, 'needed'),
  },
}

const folder = join(root, 'build/changed-internals')

function bundleOf(contents) {
  const options = { bundle: true, format: 'esm', write: false }
  return buildSync({ stdin: { contents, resolveDir: root }, ...options }).outputFiles[0].text
}

let loaded = 0

function load(source) {
  const file = join(folder, `${loaded++}.js`)
  mkdirSync(folder, { recursive: true })
  // ArkType and zod keep state in globals, which this copy must not share with the real one.
  writeFileSync(file, `const globalThis = { File, Blob }\n${source}`)
  return import(pathToFileURL(file))
}

async function responseOf(config, query, body) {
  const handler = endpoint(config)(({ request, response, ...values }) => values)
  const init = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body }
  const response = await handler(new Request(`http://localhost/?${query}`, init))
  return response.ok ? response.json() : response.status
}

for (const [library, changes] of Object.entries(CHANGES)) {
  describe(`a version of ${library}`, () => {
    captureWarnings()
    let source
    before(() => void (source = bundleOf(ENTRIES[library])))

    for (const [title, change] of Object.entries(changes)) {
      it(`that ${title} still rejects bad values, and accepts good ones`, async () => {
        const changed = change(source)
        expect(changed === source, 'the change found nothing to replace').to.equal(false)
        const { count, search } = await load(changed)
        const { validate } = search['~standard']
        expect(validate({ n: 5, ids: [1] }).value, 'its own validate').to.eql({ n: 5, ids: [1] })
        expect(validate({ n: 4, ids: [1] }).issues, 'its own validate').to.have.length(1)

        expect(await responseOf({ query: { n: count } }, 'n=5')).to.eql({ n: 5 })
        expect(await responseOf({ query: { n: count } }, 'n=4')).to.equal(400)
        const body = { n: 5, ids: [1] }
        expect(await responseOf({ body: search }, '', JSON.stringify(body))).to.eql({ body })
        expect(await responseOf({ body: search }, '', '{"n":4,"ids":[1]}')).to.equal(400)
        expect(returns(count)(() => 5)()).to.equal(5)
        expect(returns(count)(() => 4)).to.throw(/^returns/)
        // zod 3 has no public way to list the keys of an object, or to describe itself.
        if (library === 'zod 3') return

        expect(await responseOf({ query: search }, 'n=5&ids=1')).to.eql(body)
        expect(await responseOf({ query: search }, 'n=4&ids=1')).to.equal(400)
        const GET = endpoint({ query: search })(() => {})
        const { paths } = openapi({ '/': { GET } }, { info: { title: 'A', version: '1' } })
        expect(paths['/'].get.parameters.find(({ name }) => name === 'n').schema).to.include({
          minimum: 5,
        })
      })
    }
  })
}

describe('a schema whose internals cannot be read', () => {
  it('causes one warning', () => {
    const warnings = inNewProcess([], async () => {
      const { acceptsGET } = await import('predecorate/http')
      const { z } = await import('zod')
      const all = []
      console.warn = (message) => all.push(message)
      const unreadable = () => ({ _zod: {}, '~standard': z.number()['~standard'] })
      acceptsGET({ a: unreadable(), b: unreadable() })((request, { a, b }) => [a, b])({
        url: '/?a=1&b=2',
      })
      return all
    })
    expect(warnings).to.have.length(1)
    expect(warnings[0]).to.include('unknown version of zod')
  })
})

describe('a version of classic zod', () => {
  captureWarnings()
  let source
  before(() => {
    source = bundleOf(`import { z } from 'zod'
      export const count = z.number().min(5)
      export const digits = z.codec(z.string(), count, { decode: Number, encode: String })`)
  })

  it('that has no def is still described', async () => {
    const { count } = await load(CHANGES['zod 4']['has no def'](source))
    const GET = endpoint({ query: { n: count } })(() => {})
    const { paths } = openapi({ '/': { GET } }, { info: { title: 'A', version: '1' } })
    expect(paths['/'].get.parameters[0].schema).to.eql({ type: 'number', minimum: 5 })
  })

  it("that has no run still takes a codec's output as a result, if it is valid", async () => {
    const { digits } = await load(CHANGES['zod 4']['has no run'](source))
    const { direct } = endpoint({ query: { n: Number }, returns: digits })(({ n }) => n)
    expect(await direct({ n: 5 })).to.equal(5)
    expect((await rejectionOf(direct({ n: 4 }))).code).to.equal('BAD_RESULT')
  })

  it('whose replay reports no issue still rejects a bad value', async () => {
    const changed = source.replace(
      /(toStandardResult = \(r, ctx\) =>) /,
      '$1 r.value === 0 && r.issues[0]?.code ? { value: 0 } : ',
    )
    expect(changed === source).to.equal(false)
    const { count } = await load(changed)
    expect(await responseOf({ query: { n: count } }, 'n=4')).to.equal(400)
  })
})

describe('a lazy schema that is declared before its target', () => {
  it('is not taken for one that cannot be read', async () => {
    const { z } = await import('zod')
    const later = {}
    const handler = endpoint({
      query: {
        at: z.lazy(() => later.schema),
        till: { type: z.lazy(() => later.schema), default: new Date() },
      },
    })(({ at }) => at.getTime())
    later.schema = z.date()
    expect(await (await handler(new Request('http://localhost/?at=1970-01-01'))).json()).to.equal(0)
  })
})
