// Hono: `(c, next)`.

import { isFunction, queryIn, type Adapter } from '../adapter.js'
import { contentOf, isBodiless, type Reply } from '../reply.js'
import { responseFor } from '../response/fetch.js'
import { linesOf, merged, readerOf } from '../response/merge.js'
import { messageOf } from './fetch.js'
import { storeOver } from './headers.js'

/** The status and the headers that a handler has set show only in a response. */
const draftOf = (c: any): Response => c.newResponse(null)

/**
 * Once middleware has touched `c.res`, Hono puts its headers over those of the handler's `Response`,
 * but for the content type. So any other header is set on the context too.
 */
function responseOn(c: any, reply: Reply): Response {
  const { status, headers, body } = reply
  const [name, type] = headers[0] ?? []
  if (status && headers.length === 1 && name === 'content-type' && !reply.statusText)
    return c.newResponse(isBodiless(status) ? null : contentOf(body), status, {
      'content-type': type,
    })

  const draft = draftOf(c)
  for (const [header, value] of merged(headers, readerOf(draft.headers))) {
    if (header === 'content-type') continue
    linesOf(value).forEach((line, at) => c.header(header, line, { append: at > 0 }))
  }
  return responseFor(reply, draft)
}

/**
 * On Node, touching `raw.body` builds a whole `Request`, and even `arrayBuffer()` costs a tenth of
 * a request. Node's own stream will do, unless middleware has replaced or touched the `Request`.
 */
function incomingOf({ env, req: { raw } }: any): unknown {
  const incoming = env?.incoming
  if (!incoming?.readable || incoming.readableDidRead || incoming.rawBody) return undefined
  let isOwn = false
  for (const key of Object.getOwnPropertySymbols(raw)) {
    if (key.description === 'requestCache' && raw[key]) return undefined
    isOwn ||= raw[key] === incoming
  }
  return isOwn ? incoming : undefined
}

/** Hono keeps a body as the type that middleware has asked for. */
async function keptBy(req: any): Promise<unknown> {
  const { arrayBuffer, text, formData } = req.bodyCache
  if (arrayBuffer) return arrayBuffer
  if (formData && !text) return req.parseBody({ all: true })
  // The byte-order mark says that the text is UTF-8 by now, whatever charset it came in.
  return new TextEncoder().encode(`\uFEFF${await req.text()}`)
}

/** Hono. */
export const HONO: Adapter = {
  recognizes: (args) => isFunction(args[0].newResponse) && typeof args[0].req?.url === 'string',
  adds: isFunction,
  query: ([c]) => queryIn(c.req.url),
  params: ([c]) => c.req.param(),
  message: ([c]) =>
    messageOf(
      c.req.raw,
      () => keptBy(c.req),
      () => incomingOf(c),
    ),
  outgoing: ([c]) => c.env?.outgoing,

  responder: {
    watch:
      ([c]) =>
      () =>
        c.finalized,
    bodyHeader: ([c], name) => draftOf(c).headers.get(name),
    status: ([c]) => (c.finalized ? c.res : draftOf(c)).status,
    headers: ([c]) =>
      storeOver(
        () => draftOf(c).headers,
        (name, value) => c.header(name, value, { append: true }),
      ),
    save([c]) {
      const { status } = draftOf(c)
      return () => c.status(status)
    },
    takesResponse: true,
    hasHeaders: ([c]) => !draftOf(c).headers.keys().next().done,
    isEmpty: ([c]) => isBodiless(draftOf(c).status),
    send: ([c], reply) => responseOn(c, reply),
  },
}
