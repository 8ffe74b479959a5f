// Fastify: `(request, reply)`.

import { cookieNamed, merged, type HeaderLines } from '../response/merge.js'
import { contentOf, objectIn } from '../response/reply.js'
import { isFitFor } from '../response/writer.js'
import { BARE } from './bare.js'
import { companionIn, isFunction, type Adapter, type HostArgs } from './adapter.js'

const isReplyTo = (request: unknown, reply: any): boolean =>
  reply?.request === request && isFunction(reply.send)

const replyIn = (args: HostArgs): any => companionIn(args, isReplyTo)

/** What Fastify or a plugin keeps under a symbol that it does not export. */
function keptUnder(description: string, owner: any): any {
  const key = Object.getOwnPropertySymbols(owner).find((one) => one.description === description)
  return key && owner[key]
}

/** @fastify/compress pipes a compressed body into a stream of its own, which only a parser is given. */
function payloadOf(request: any): unknown {
  if (request.body !== undefined || !request.headers?.['content-encoding']) return request.raw
  return keptUnder('fastify.RequestPayloadStream', request) ?? request.raw
}

/** @fastify/cookie sends its jar last, so an earlier cookie in it would win over the reply's. */
function dropReplacedCookies(reply: any, headers: HeaderLines): void {
  const jar: Map<string, any> | undefined = keptUnder('fastify.reply.setCookies', reply)
  jar?.forEach(({ name, opts }, key) => {
    const line = cookieNamed(name, headers)
    if (line && /;\s*path=([^;]*)/i.exec(line)?.[1] === opts?.path) jar.delete(key)
  })
}

/** Fastify. */
export const FASTIFY: Adapter = {
  ...BARE,
  recognises: (args) => replyIn(args) !== undefined && BARE.recognises(args),
  adds: (arg, [request]) => isFunction(arg) || isReplyTo(request, arg),
  message: ([request]) => ({
    method: request.method,
    headers: request.headers,
    source: payloadOf(request),
    wire: request.raw,
    kept: () => request.body,
  }),
  nodeResponse: (args) => replyIn(args).raw,

  answers: {
    watch(args) {
      const reply = replyIn(args)
      return (result) => result === reply || reply.sent
    },
    contentType: (args) => replyIn(args).getHeader?.('content-type'),
    send(args, { status, headers, body }) {
      const reply = replyIn(args)
      if (status) reply.code(status)
      for (const [name, value] of merged(headers, (earlier) => reply.getHeader(earlier))) {
        if (name === 'set-cookie') dropReplacedCookies(reply.removeHeader(name), headers)
        if (isFitFor(reply.raw, name)) reply.header(name, value)
      }
      // Fastify encodes an object itself, so that the route's response schema still filters it.
      reply.send(objectIn(body) ?? contentOf(body) ?? undefined)
      // An async handler must wait for a reply that a hook or a stream has yet to finish.
      return reply.sent ? undefined : reply
    },
  },
}
