// Fastify: `(request, reply)`.

import { BARE } from './bare.js'
import { companionIn, isFunction, type Host, type HostArgs } from './host.js'
import { contentOf, objectIn } from './reply.js'

const isReplyTo = (request: unknown, reply: any): boolean =>
  reply?.request === request && isFunction(reply.send)

const replyIn = (args: HostArgs): any => companionIn(args, isReplyTo)

/** Fastify. */
export const FASTIFY: Host = {
  ...BARE,
  recognises: (args) => replyIn(args) !== undefined && BARE.recognises(args),
  adds: (arg, [request]) => isFunction(arg) || isReplyTo(request, arg),
  message: ([request]) => ({
    headers: request.headers,
    source: request.raw,
    kept: () => request.body,
  }),

  answers: {
    watch(args) {
      const reply = replyIn(args)
      return (result) => result === reply || reply.sent
    },
    contentType: (args) => replyIn(args).getHeader?.('content-type'),
    takesResponse: true,
    send(args, { status, headers, body }) {
      const reply = replyIn(args)
      if (status) reply.code(status)
      for (const [name, value] of headers) reply.header(name, value)
      // Fastify encodes an object itself, so that the route's response schema still filters it.
      // The reply is returned, since an async handler must wait for it.
      return reply.send(objectIn(body) ?? contentOf(body) ?? undefined)
    },
  },
}
