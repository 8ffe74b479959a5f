// h3 1, as in Nuxt and Nitro: one event, which holds Node's `req` and `res`.

import { responseFor } from './fetch.js'
import { queryIn, type Host } from './host.js'
import { writeHead } from './node.js'
import { contentOf } from './reply.js'
import { bytesIfText, toBuffer } from './streams.js'

/** Where h3's `readBody` leaves the bytes. */
const RAW_BODY = /* @__PURE__ */ Symbol.for('h3RawBody')

/** h3 1. */
export const H3_1: Host = {
  recognises: (args) => args[0].__is_event__ === true && typeof args[0].path === 'string',
  adds: () => false,
  query: ([event]) => queryIn(event.path),
  params: ([event]) => event.context.params,
  leavesParamsEscaped: true,
  message: ([{ node, web }]) => ({
    headers: node.req.headers,
    source: web?.request ?? node.req,
    kept: () => node.req[RAW_BODY] ?? node.req.rawBody ?? bytesIfText(node.req.body),
  }),
  extras: { context: ([event]) => event.context, response: ([event]) => event.node.res },

  answers: {
    // h3 takes an error that is returned for one that is thrown.
    watch:
      ([event]) =>
      (result) =>
        event.handled || result instanceof Error,
    contentType: ([event]) => event.node.res.getHeader('content-type'),
    takesResponse: true,
    send([event], reply) {
      if (reply.status) return responseFor(reply)
      const content = contentOf(reply.body)
      writeHead(event.node.res, reply)
      return ArrayBuffer.isView(content) ? toBuffer(content) : content
    },
  },
}
