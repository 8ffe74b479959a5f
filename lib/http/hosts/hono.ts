// Hono: `(c, next)`.

import { isBodiless, messageOf, responseFor } from './fetch.js'
import { isFunction, queryIn, type Host } from './host.js'
import { contentOf, type Reply } from './reply.js'

/** The status and the headers that a handler has set show only in a response. */
const draftOf = (c: any): Response => c.newResponse(null)

/** A reply that has its own status needs no draft, which would cost a second `Response`. */
function responseOn(c: any, reply: Reply): Response {
  const { status, headers, body } = reply
  if (!status || headers.some(([name]) => name === 'set-cookie'))
    return responseFor(reply, draftOf(c))
  const content = isBodiless(status) ? null : contentOf(body)
  return c.newResponse(content, status, Object.fromEntries(headers))
}

/** Hono keeps a body in the form that middleware has asked for. */
async function keptBy(req: any): Promise<unknown> {
  const { arrayBuffer, text, formData } = req.bodyCache
  if (arrayBuffer) return arrayBuffer
  if (formData && !text) return req.parseBody({ all: true })
  // The byte-order mark says that the text is UTF-8 by now, whatever charset it came in.
  return new TextEncoder().encode(`\uFEFF${await req.text()}`)
}

/** Hono throws where the runtime has passed none. */
function executionContextOf(c: any): unknown {
  try {
    return c.executionCtx
  } catch {
    return undefined
  }
}

/** Hono. */
export const HONO: Host = {
  recognises: (args) => isFunction(args[0].newResponse) && typeof args[0].req?.url === 'string',
  adds: isFunction,
  query: ([c]) => queryIn(c.req.url),
  params: ([c]) => c.req.param(),
  message: ([c]) => messageOf(c.req.raw, () => keptBy(c.req)),
  extras: { env: ([c]) => c.env, context: ([c]) => executionContextOf(c) },

  answers: {
    watch:
      ([c]) =>
      () =>
        c.finalized,
    contentType: ([c]) => draftOf(c).headers.get('content-type'),
    takesResponse: true,
    isEmpty: ([c]) => isBodiless(draftOf(c).status),
    send: ([c], reply) => responseOn(c, reply),
  },
}
