// h3 1, as in Nuxt and Nitro: one event, which holds Node's `req` and `res`.

import { queryIn, type Adapter } from '../adapter.js'
import { contentOf } from '../reply.js'
import { bytesIfString, toBuffer } from '../response/bytes.js'
import { toNodeBody, writeHead } from '../response/writer.js'

/** Where h3's `readBody` leaves the bytes. */
const RAW_BODY = /* @__PURE__ */ Symbol.for('h3RawBody')

/** h3 1. */
export const H3_1: Adapter = {
  recognizes: (args) => args[0].__is_event__ === true && typeof args[0].path === 'string',
  adds: () => false,
  query: ([event]) => queryIn(event.path),
  params: ([event]) => event.context.params,
  leavesParamsEscaped: true,
  message: ([{ node, web }]) => ({
    method: node.req.method,
    headers: node.req.headers,
    source: web?.request ?? node.req,
    kept: () => node.req[RAW_BODY] ?? node.req.rawBody ?? bytesIfString(node.req.body),
  }),
  // Behind a Fetch runtime, the response is a mock that only records what it is given.
  nodeResponse: ([{ node }]) => (node.res.socket || node.res.stream ? node.res : undefined),

  responder: {
    // h3 takes an error that is returned for one that is thrown.
    watch:
      ([event]) =>
      (result) =>
        event.handled || result instanceof Error,
    bodyHeader: ([event], name) => event.node.res.getHeader(name),
    status: ([event]) => event.node.res.statusCode,
    headers: ([event]) => event.node.res,
    send(args, reply) {
      const { req, res } = args[0].node
      // h3 would send 204 for `null`.
      const content = contentOf(reply.body) ?? ''
      writeHead(res, reply)
      // An outer `respondsJSON` would encode a string again.
      if (typeof content === 'string') return reply.status ? bytesIfString(content) : content
      if (ArrayBuffer.isView(content)) return toBuffer(content)
      // h3 reads a web stream with no regard for the client's pace.
      return H3_1.nodeResponse!(args) ? toNodeBody(content, req) : content
    },
  },
}
