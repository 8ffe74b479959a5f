// h3 2: one event, whose `req` is a Fetch `Request` and whose `res` holds a status and headers.

import { isPlainObject } from '../../index.js'
import { isFunction, queryIn, type Adapter } from '../adapter.js'
import { contentOf, type Reply } from '../reply.js'
import { responseFor } from '../response/fetch.js'
import { mergeInto } from '../response/merge.js'
import { isRequest, messageOf } from './fetch.js'
import { storeOver } from './headers.js'

/** What h3's own functions return, such as `redirect()`, and an error, which it takes as thrown. */
function isOwnResult(result: any): boolean {
  if (typeof result === 'symbol' || result instanceof Error) return true
  // Its `HTTPResponse` has the head of a `Response`, and a body that is a field.
  return (
    isFunction(result?.headers?.get) &&
    'statusText' in result &&
    Object.hasOwn(result, 'body') &&
    !isFunction(result.arrayBuffer) &&
    !isPlainObject(result)
  )
}

/** h3 would put the event's headers over those of the `Response`, which has them all already. */
function responseOn({ res }: any, reply: Reply): Response {
  const response = responseFor(reply, res)
  for (const name of new Set(response.headers.keys())) {
    res.headers.delete(name)
    if (response.status >= 400) res.errHeaders?.delete(name)
  }
  return response
}

/** h3 2. */
export const H3_2: Adapter = {
  recognizes: (args) => isRequest(args[0].req) && typeof args[0].url?.search === 'string',
  adds: isFunction,
  query: ([event]) => queryIn(event.url.search),
  params: ([event]) => event.context.params,
  leavesParamsEscaped: true,
  message: ([event]) => messageOf(event.req),
  outgoing: ([event]) => event.runtime?.node?.res,

  responder: {
    watch: () => isOwnResult,
    bodyHeader: ([event], name) => event.res.headers.get(name),
    status: ([event], result) =>
      result === Symbol.for('h3.notFound') ? 404 : (result?.status ?? event.res.status),
    headers: ([{ res }]) =>
      storeOver(
        () => res.headers,
        (name, value) => res.headers[value === undefined ? 'delete' : 'append'](name, value),
      ),
    save([{ res }]) {
      const { status } = res
      return () => void (res.status = status)
    },
    takesResponse: true,
    hasHeaders: ([event]) => !event.res.headers.keys().next().done,
    send([event], reply) {
      const content = reply.status ? null : contentOf(reply.body)
      // h3 would give `null` a length of 0, which is wrong for HEAD.
      if (content === null) return responseOn(event, reply)
      mergeInto(event.res.headers, reply.headers)
      return content
    },
  },
}
