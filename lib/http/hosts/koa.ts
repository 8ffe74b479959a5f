// Koa: `(ctx, next)`.

import { BARE } from './bare.js'
import { isFunction, type Host } from './host.js'
import { isJSON, type Reply } from './reply.js'
import { toNodeBody } from './streams.js'

/**
 * A body that the handler has set is its answer. One that middleware has set, before or after, is
 * not.
 */
function watch(args: any[]): (result: unknown) => boolean {
  const [ctx, next] = args
  let ofMiddleware: unknown = ctx.body
  if (isFunction(next)) {
    args[1] = () => Promise.resolve(next()).finally(() => (ofMiddleware = ctx.body))
  }
  return (result) =>
    result === ctx || ctx.body !== ofMiddleware || ctx.respond === false || ctx.headerSent
}

/**
 * A JSON value stays a value, for middleware to wrap. Koa would take a string or `null` for no
 * JSON.
 */
function bodyFor(ctx: any, body: Reply['body']): unknown {
  if (!isJSON(body)) return toNodeBody(body, ctx.req) ?? ''
  const { json } = body
  return typeof json === 'string' || json === null ? { toJSON: () => json } : json
}

/** Koa. */
export const KOA: Host = {
  ...BARE,
  recognises: (args) => args[0].response?.ctx === args[0] && BARE.recognises(args),
  adds: isFunction,
  message: ([ctx]) => ({ headers: ctx.headers, source: ctx.req, kept: () => ctx.request.body }),

  answers: {
    watch,
    // Koa gives a body that middleware has set a type of its own.
    contentType: ([ctx]) => (ctx.body === undefined ? ctx.response.get('content-type') : undefined),
    send([ctx], { status, headers, body }) {
      if (status) ctx.status = status
      ctx.body = bodyFor(ctx, body)
      for (const [name, value] of headers)
        ctx[name === 'set-cookie' ? 'append' : 'set'](name, value)
    },
  },
}
