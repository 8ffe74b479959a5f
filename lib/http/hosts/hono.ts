// Hono: `(c, next)`.

import { isBodiless, responseFor } from './fetch.js'
import { isFunction, queryIn, type Host } from './host.js'

/** The status and the headers that a handler has set show only in a response. */
const draftOf = (c: any): Response => c.newResponse(null)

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
  extras: { env: ([c]) => c.env, context: ([c]) => executionContextOf(c) },

  answers: {
    watch:
      ([c]) =>
      () =>
        c.finalized,
    contentType: ([c]) => draftOf(c).headers.get('content-type'),
    takesResponse: true,
    isEmpty: ([c]) => isBodiless(draftOf(c).status),
    send: ([c], reply) => responseFor(reply, draftOf(c)),
  },
}
