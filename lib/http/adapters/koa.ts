// Koa: `(ctx, next)`.

import { extend, isFunction } from '../adapter.js'
import { isJSON, type Reply } from '../reply.js'
import { toNodeBody, writeHead } from '../response/writer.js'
import { BARE } from './bare.js'

/**
 * A body that the handler has set is its response. One that middleware has set, before or after, is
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

/** Koa hears of a stream's error by itself, unless middleware has piped it into another body. */
function report(ctx: any, error: any): void {
  if (error?.name !== 'AbortError' && ctx.res.getHeader('content-encoding')) ctx.onerror(error)
}

/**
 * A JSON value stays a value, for middleware to wrap. Koa would take a string or `null` for no
 * JSON.
 */
function bodyFor(ctx: any, body: Reply['body']): unknown {
  if (!isJSON(body)) return toNodeBody(body, ctx.req, (error) => report(ctx, error)) ?? ''
  const { json } = body
  return typeof json === 'string' || json === null ? { toJSON: () => json } : json
}

/** Koa. */
export const KOA = /* @__PURE__ */ extend(BARE, {
  recognizes: (args) => args[0].response?.ctx === args[0] && BARE.recognizes(args),
  adds: isFunction,
  message: ([ctx]) => ({
    method: ctx.method,
    headers: ctx.headers,
    source: ctx.req,
    kept: () => ctx.request.body,
  }),
  nodeResponse: ([ctx]) => ctx.res,

  responder: {
    watch,
    // Koa has guessed the content type of a body that middleware has set.
    bodyHeader: ([ctx], name) => (ctx.body === undefined ? ctx.response.get(name) : undefined),
    save([ctx]) {
      const { body } = ctx
      return () => {
        if (ctx.body !== body) ctx.body = body
      }
    },
    takesValue: () => true,
    send([ctx], reply) {
      if (reply.status) ctx.status = reply.status
      ctx.body = bodyFor(ctx, reply.body)
      writeHead(ctx.res, reply)
    },
  },
})
