// How `endpoint` and `openapi` grow. Their packages load on demand, since every row loads this file.

import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { root } from '../support/process.js'

const load = createRequire(import.meta.url)

function schemas() {
  const { z } = load('zod')
  return {
    path: z.object({ id: z.coerce.number().int() }),
    query: z.object({ notify: z.enum(['all', 'none']), rank: z.coerce.number().default(0) }),
    body: z.object({ title: z.string().min(1), tags: z.array(z.string()), done: z.boolean() }),
  }
}

const update = ({ id, notify, rank, body }) => ({ id, notify, rank, title: body.title })

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** A job that posts an array of so many bytes to a handler, which is built from the array's schema. */
const posting = (handlerFor) => (size) => {
  const item = { title: 'Buy tea', tags: ['a'], done: false }
  const bytes = Buffer.from(
    JSON.stringify(times(size / (JSON.stringify(item).length + 1), () => item)),
  )
  const handler = handlerFor(schemas().body.array())
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: bytes }
  return async () => {
    const { status } = await handler(new Request('http://localhost/', init))
    if (status !== 200) throw new Error(`The body got ${status}`)
  }
}

export const endpointGrowth = {
  'bytes in the body of an endpoint': [
    10_000,
    posting((list) => load('predecorate/http').endpoint({ body: list })(({ body }) => body.length)),
  ],
  'the same without the library': [
    10_000,
    posting((list) => async (request) => Response.json(list.parse(await request.json()).length)),
  ],
  'routes in openapi': [
    10,
    (size) => {
      const { endpoint, openapi } = load('predecorate/http')
      const routes = times(size, (n) => {
        const config = schemas()
        const returns = config.body.meta({ id: `Note${n}` })
        return [`/notes${n}/:id`, { PUT: endpoint({ ...config, returns })(update) }]
      })
      return () => openapi(Object.fromEntries(routes), { info: { title: 'Notes', version: '1' } })
    },
  ],
}

const sourceOf = (n) => `
export const get${n} = pipeline(
  endpoint({ path: { id${n}: Integer }, query: { full: { default: false } }, returns: z.object({ n${n}: z.number() }) }),
  inject({ db${n}: () => new Map<number, number>() }),
)(async ({ id${n}, full, db${n} }) => ({ n${n}: full ? db${n}.size : id${n} }))
app.get('/${n}/:id${n}', get${n})`

/** What the compiler reports of checking a file of so many endpoints. */
function typeCheck(tsc, count) {
  const cwd = join(root, 'build/type-check')
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'nodenext',
    types: [],
  }
  mkdirSync(cwd, { recursive: true })
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  writeFileSync(
    join(cwd, 'endpoints.ts'),
    `import { Hono } from 'hono'
    import { pipeline } from 'predecorate'
    import { endpoint, Integer } from 'predecorate/http'
    import { inject } from 'predecorate/inject'
    import { z } from 'zod'
    const app = new Hono()${times(count, sourceOf).join('')}`,
  )
  const report = execFileSync(process.execPath, [tsc, '--extendedDiagnostics'], {
    cwd,
    encoding: 'utf8',
  })
  return ['Check time', 'Instantiations'].map((name) =>
    Number(new RegExp(`${name}:\\s*([\\d.]+)`).exec(report)[1]),
  )
}

// `node spec/bench/endpoint.js [path of a tsc]` prints the rows of type checking. They are not among
// the rows of growth, where the compiler's start would hide the time and its memory would not show.
if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [tsc = join(root, 'node_modules/typescript/bin/tsc')] = process.argv.slice(2)
  console.log('| endpoints in a file | check time, s | type instantiations |\n| --- | --- | --- |')
  for (const count of [50, 100, 200, 400])
    console.log(`| ${[count, ...typeCheck(tsc, count)].join(' | ')} |`)
}
