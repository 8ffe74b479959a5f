// Fastify: `(request, reply)`.

import { companionIn, extend, isFunction, type HandlerArgs } from '../adapter.js'
import { contentOf, headerOf, objectIn, type HeaderLines, type Reply } from '../reply.js'
import { cookieNamed, merged } from '../response/merge.js'
import { isFitFor } from '../response/writer.js'
import { BARE } from './bare.js'

const isReplyTo = (request: unknown, reply: any): boolean =>
  reply?.request === request && isFunction(reply.send)

const replyIn = (args: HandlerArgs): any => companionIn(args, isReplyTo)

const symbols: Record<string, symbol | undefined> = {}

/** What Fastify or a plugin keeps under a symbol that it does not export. */
function keptUnder(description: string, owner: any): any {
  let key = symbols[description]
  if (!key || !(key in owner)) {
    key = Object.getOwnPropertySymbols(owner).find((one) => one.description === description)
    symbols[description] = key
  }
  return key && owner[key]
}

const jarOf = (reply: any): Map<string, any> | undefined =>
  keptUnder('fastify.reply.setCookies', reply)

/** Whether a hook or a serializer of this reply's own may want the value. It is so if in doubt. */
function takesValue(args: HandlerArgs): boolean {
  return (
    keptUnder('fastify.context', args[0])?.preSerialization !== null ||
    keptUnder('fastify.reply.serializer', replyIn(args)) !== null
  )
}

/** Serializes through the route's response schema, which `reply.serialize` finds by the status. */
function serialize(args: HandlerArgs, value: unknown, head: Omit<Reply, 'body'>): string {
  if (typeof value !== 'object' || value === null || takesValue(args)) return JSON.stringify(value)
  const reply = replyIn(args)
  const schemaFor = (key: unknown): any => reply.getSerializationFunction(key)
  const status = head.status!
  const byType =
    schemaFor(status) ?? schemaFor(`${Math.floor(status / 100)}xx`) ?? schemaFor('default')
  // `reply.serialize` throws where the route has a schema for each content type.
  if (typeof byType === 'object') {
    const [type] = headerOf(head, 'content-type')!.toLowerCase().split(/[\s;]/)
    return (byType[type!] ?? byType['*/*'] ?? JSON.stringify)(value)
  }
  const { statusCode } = reply.raw
  try {
    reply.raw.statusCode = status
    return reply.serialize(value)
  } finally {
    reply.raw.statusCode = statusCode
  }
}

/** @fastify/compress pipes a compressed body into a stream of its own, which only a parser is given. */
function payloadOf(request: any): unknown {
  if (request.body !== undefined || !request.headers?.['content-encoding']) return request.raw
  return keptUnder('fastify.RequestPayloadStream', request) ?? request.raw
}

/** @fastify/cookie sends its jar last, so an earlier cookie in it would win over the reply's. */
function dropReplacedCookies(reply: any, headers: HeaderLines): void {
  const jar = jarOf(reply)
  jar?.forEach(({ name, opts }, key) => {
    const line = cookieNamed(name, headers)
    if (line && /;\s*path=([^;]*)/i.exec(line)?.[1] === opts?.path) jar.delete(key)
  })
}

/** Fastify. */
export const FASTIFY = /* @__PURE__ */ extend(BARE, {
  recognizes: (args) => replyIn(args) !== undefined && BARE.recognizes(args),
  adds: (arg, [request]) => isFunction(arg) || isReplyTo(request, arg),
  message: ([request]) => ({
    method: request.method,
    headers: request.headers,
    source: payloadOf(request),
    wire: request.raw,
    kept: () => request.body,
  }),
  nodeResponse: (args) => replyIn(args).raw,

  responder: {
    watch(args) {
      const reply = replyIn(args)
      return (result) => result === reply || reply.sent
    },
    bodyHeader: (args, name) => replyIn(args).getHeader?.(name),
    headers(args) {
      const reply = replyIn(args)
      return {
        getHeaders: () => reply.getHeaders(),
        setHeader: (name, value) => reply.header(name, value),
        removeHeader: (name) => reply.removeHeader(name).raw.removeHeader(name),
      }
    },
    save(args) {
      const cookies = [...(jarOf(replyIn(args)) ?? [])]
      return () => {
        const jar = jarOf(replyIn(args))
        jar?.clear()
        for (const cookie of cookies) jar?.set(...cookie)
      }
    },
    serialize,
    takesValue,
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
})
