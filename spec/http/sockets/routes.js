// What every framework serves. Each route's query names a run, in which it notes what became of it.

import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { acceptsGET, endpoint, HttpError, Integer, respondsJSON } from 'predecorate/http'
import { z } from 'zod'
import { PAGE } from './setups.js'

/** Too long and too random for compression to hide. */
const CHUNK = Buffer.from(randomBytes(48 * 1024).toString('base64'))
const OWN = {
  'set-cookie': 'session=new; Path=/',
  'cache-control': 'no-store',
  vary: 'Accept-Language',
}
const TEXT = { 'content-type': 'text/plain' }
const EVENTS = { 'content-type': 'text/event-stream', 'cache-control': 'no-cache, no-transform' }

export const runs = {}
const noting = (id) => (runs[id] = { chunks: 0 })

async function* endless(run, first = Promise.resolve()) {
  try {
    run.isStarted = true
    await first
    // The end keeps a server that buffers it all alive, to say so.
    while (++run.chunks < 2000) yield CHUNK
  } finally {
    run.isClosed = true
  }
}

async function* failing(chunks) {
  yield* chunks
  await sleep(20)
  throw new Error('lost')
}

/** The results that `endpoint` and `respondsJSON` must send alike. */
const resultsWith = (upstream) => ({
  missing: () => createReadStream('no such file'),
  stillborn: () => ReadableStream.from(failing([])),
  broken: () => failing([CHUNK]),
  endless: (id) => endless(noting(id)),
  piped: (id) => Readable.from(endless(noting(id)), { objectMode: false }),
  wrapped: (id) => new Response(endless(noting(id)), { headers: TEXT }),
  slow: (id) => endless(noting(id), sleep(60)),
  response: () => Response.json(PAGE, { headers: OWN }),
  fetched: () => fetch(upstream),
})

const withId = { query: { id: { default: '' }, status: { type: Integer, default: 200 } } }

const asEndpoint = (make) =>
  endpoint(withId)(({ id, status, response }) => {
    const result = make(id)
    if (result instanceof Response || result instanceof Promise) return result
    response.status = status
    response.headers.set('content-type', 'text/plain')
    response.headers.set('cache-control', 'max-age=3600')
    return result
  })

const asHandler = (make) => respondsJSON(acceptsGET(async (request, { id = '' }) => make(id)))

export const routesWith = (upstream, setStatus) => ({
  ...Object.fromEntries(
    Object.entries(resultsWith(upstream)).flatMap(([name, make]) => [
      [`/endpoint-${name}`, asEndpoint(make)],
      [`/respondsJSON-${name}`, asHandler(make)],
    ]),
  ),
  '/respondsJSON-page': respondsJSON(() => PAGE),
  '/respondsJSON-unchanged': respondsJSON(async (request, second) => {
    setStatus(304, request, second)
    return createReadStream('no such file')
  }),
  '/respondsJSON-sync': respondsJSON(() => createReadStream('no such file')),
  '/respondsJSON-events': respondsJSON(() => {
    const start = (controller) => controller.enqueue(Buffer.from('data: hello\n\n'))
    return new Response(new ReadableStream({ start }), { headers: EVENTS })
  }),
  '/endpoint-events': endpoint()(async function* ({ response }) {
    for (const header of Object.entries(EVENTS)) response.headers.set(...header)
    yield 'data: hello\n\n'
    await once(response.signal, 'abort')
  }),
  '/page': endpoint()(({ response }) => {
    for (const header of Object.entries(OWN)) response.headers.append(...header)
    return PAGE
  }),
  '/rejected': endpoint()(() => {
    throw new HttpError(401, 'Sign in', { headers: OWN })
  }),
  '/waiting': endpoint({ query: { id: String, greets: Boolean } })(async function* ({
    id,
    greets,
    response,
  }) {
    const run = noting(id)
    try {
      if (greets) yield 'hello'
      run.isStarted = true
      await once(new EventTarget(), 'never', { signal: response.signal })
    } finally {
      run.isClosed = true
    }
  }),
  '/signal': endpoint(withId)(({ id, response }) => {
    const run = noting(id)
    response.signal.addEventListener('abort', () => (run.isAborted = true))
  }),
  '/pay': endpoint({ ...withId, form: { amount: Integer } })(({ id, amount }) => {
    noting(id).amount = amount
  }),
  '/texts': endpoint({ body: z.array(z.string()) })(({ body }) => body.length),
  '/small': endpoint({ body: z.unknown(), limits: { body: 1000 } })(() => 'taken'),
})
