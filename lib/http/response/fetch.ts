// Between a reply and a Fetch `Response`.

import { contentOf, isBodiless, OF_THE_CONNECTION, type Reply } from '../reply.js'
import { mergeInto } from './merge.js'

/** A reply as a `Response`, on top of the status and the headers that the handler has set. */
export function responseFor(reply: Reply, own?: { status?: number; headers: Headers }): Response {
  const status = reply.status ?? own?.status ?? 200
  const headers = mergeInto(new Headers(own?.headers), reply.headers)
  return new Response(isBodiless(status) ? null : contentOf(reply.body), {
    status,
    statusText: reply.statusText,
    headers,
  })
}

/**
 * The headers of a `Response` from `fetch` that were true only of its way here. `fetch` decodes a
 * body, and leaves the headers that describe the encoded one.
 */
function staleHeadersOf(response: Response): string[] {
  const names = [...response.headers.keys()]
  const stale = names.filter((name) => OF_THE_CONNECTION.includes(name))
  if (names.includes('content-encoding')) stale.push('content-encoding', 'content-length')
  // The URL is asked last, since that makes a whole `Response` of the light one of Hono on Node.
  return stale.length > 0 && response.url ? stale : []
}

/** The status and the headers of a `Response`. Its body is a stream, which is sent apart. */
export function replyForResponse(response: Response): Reply {
  const { status, statusText, headers } = response
  const stale = staleHeadersOf(response)
  return {
    status,
    statusText,
    headers: [...headers].filter(([name]) => !stale.includes(name)),
    body: null,
  }
}
