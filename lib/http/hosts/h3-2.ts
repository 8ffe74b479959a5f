// h3 2: one event, whose `req` is a Fetch `Request` and whose `res` holds a status and headers.

import { isRequest, mergeHeaders, messageOf, responseFor } from './fetch.js'
import { isFunction, queryIn, type Host } from './host.js'
import { contentOf } from './reply.js'

/** What h3's own functions give, such as `redirect()`, and an error, which it takes as thrown. */
function isOwnResult(result: any): boolean {
  return (
    typeof result === 'symbol' ||
    result instanceof Error ||
    result?.constructor?.name === 'HTTPResponse'
  )
}

/** h3 2. */
export const H3_2: Host = {
  recognises: (args) => isRequest(args[0].req) && typeof args[0].url?.search === 'string',
  adds: isFunction,
  query: ([event]) => queryIn(event.url.search),
  params: ([event]) => event.context.params,
  leavesParamsEscaped: true,
  message: ([event]) => messageOf(event.req),
  extras: { context: ([event]) => event.context, response: ([event]) => event.res },

  answers: {
    watch: () => isOwnResult,
    contentType: ([event]) => event.res.headers.get('content-type'),
    takesResponse: true,
    send([event], reply) {
      if (reply.status) return responseFor(reply, event.res)
      mergeHeaders(event.res.headers, reply)
      return contentOf(reply.body)
    },
  },
}
