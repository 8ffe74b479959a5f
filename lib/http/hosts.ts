// The hosts, told apart by the shape of what they hand to a handler. `instanceof` would fail across
// realms, and for the light `Request` that Hono makes on Node.

/** What a handler was called with. Nothing is known of it before its shape has been tested. */
export type HostArgs = readonly any[]

/** The way to answer one request. */
export interface Host {
  /** Whether the handler has answered by itself. */
  sent(result: unknown): boolean
  /** Sends a value as JSON, and gives what the handler must then return. */
  send(value: unknown, type: string, status?: number): unknown
  /** Hands over an error, where the host might not see one that is thrown. */
  fail?: ((error: Error) => void) | undefined
}

const isFunction = (value: unknown): value is Function => typeof value === 'function'
export const isHono = (c: any): boolean =>
  isFunction(c.newResponse) && typeof c.req?.url === 'string'
export const isKoa = (ctx: any): boolean => ctx.response?.ctx === ctx
export const isFetch = (request: any): boolean =>
  isFunction(request.arrayBuffer) && isFunction(request.headers?.get)

/** `JSON.stringify` gives `undefined` for a function or a symbol. */
const toJSON = (value: unknown): string => JSON.stringify(value) ?? 'null'

/** The URL of a request, or `undefined` for something that is no request. */
export function urlOf(request: any): string | undefined {
  if (typeof request !== 'object' || request === null) return undefined
  const url: unknown = request.url
  return typeof url === 'string' ? url : isHono(request) ? request.req.url : undefined
}

/** Whether a value is the `res` or `reply` that belongs to a request. */
export function isResponseTo(request: unknown, value: any): boolean {
  return (
    (value?.req === request && isFunction(value.end)) ||
    (value?.request === request && isFunction(value.send))
  )
}

/** The way to answer a call, if it offers one. */
export function hostOf(args: HostArgs): Host | undefined {
  const [request] = args
  if (urlOf(request) === undefined) return undefined
  const response = args.find((arg) => isResponseTo(request, arg))
  if (response)
    return response.req === request ? nodeHost(request, response, args) : fastifyHost(response)
  if (isKoa(request)) return koaHost(request)
  if (isHono(request)) return honoHost(request)
  return isFetch(request) ? FETCH_HOST : undefined
}

/** `node:http` and Express. */
function nodeHost(req: any, res: any, args: HostArgs): Host {
  return {
    sent: (result) => result === res || res.headersSent,
    send(value, type, status) {
      const body = toJSON(value)
      if (status) res.statusCode = status
      res.setHeader('content-type', type)
      res.end(body)
    },
    // Express 4, the last with `req.param`, never sees a rejection, and any outer layer
    // may be async.
    fail: isFunction(req.param) ? (args.find(isFunction) as Host['fail']) : undefined,
  }
}

function fastifyHost(reply: any): Host {
  return {
    sent: (result) => result === reply || reply.sent,
    send(value, type, status) {
      if (status) reply.code(status)
      // Fastify serializes a result itself, so that the route's response schema still filters it.
      // The reply is returned, since an async handler must wait for it.
      return reply.type(type).send(status || typeof value !== 'object' ? toJSON(value) : value)
    },
  }
}

function koaHost(ctx: any): Host {
  return {
    sent: () => ctx.body !== undefined || ctx.respond === false || ctx.headerSent,
    send(value, type, status) {
      const body = toJSON(value)
      if (status) ctx.status = status
      ctx.set('content-type', type)
      ctx.body = body
    },
  }
}

function honoHost(c: any): Host {
  return {
    sent: () => c.finalized,
    send: (value, type, status) => c.newResponse(toJSON(value), status, { 'content-type': type }),
  }
}

const FETCH_HOST: Host = {
  sent: () => false,
  send: (value, type, status = 200) =>
    new Response(toJSON(value), { status, headers: { 'content-type': type } }),
}
