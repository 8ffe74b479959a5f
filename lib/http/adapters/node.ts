// `node:http` and `node:http2`: `(req, res)`.

import { companionIn, extend, isFunction, type HandlerArgs, type Responder } from '../adapter.js'
import { breakOff, writeReply } from '../response/writer.js'
import { BARE } from './bare.js'

/** Under node-mocks-http and serverless-http, `res.req` is not the request. */
function isResponseTo(req: any, res: any): boolean {
  if (!isFunction(res?.end)) return false
  return res.req === req || (isFunction(res.setHeader) && typeof req.method === 'string')
}

/** The `res` among the arguments. */
export function responseIn(args: HandlerArgs): any {
  return companionIn(args, isResponseTo)
}

/** `node:http` has no error handling, and a rejection would end the process. */
function logAndClose(res: any, error: unknown): void {
  console.error(error)
  if (res.headersSent) return breakOff(res)
  for (const name of res.getHeaderNames()) res.removeHeader(name)
  res.statusCode = 500
  res.end()
}

/** Passes an error to `next`, where the call has one. */
export function passOn(args: HandlerArgs, error: unknown): void {
  const next = args.find(isFunction)
  // To `next`, a rejection with no reason would mean that all is well.
  if (next) next(error || new Error('The handler failed without a reason'))
  else logAndClose(responseIn(args), error)
}

/** The way to respond on a `res`. */
export const NODE_RESPONDER: Responder = {
  watch(args) {
    const res = responseIn(args)
    return (result) => result === res || res.headersSent || res.writableEnded
  },
  bodyHeader: (args, name) => responseIn(args).getHeader?.(name),
  send(args, reply) {
    const res = responseIn(args)
    return writeReply(res, reply, (error) => logAndClose(res, error))
  },
}

/** `node:http`, and what passes its two objects on, such as Connect. */
export const NODE = /* @__PURE__ */ extend(BARE, {
  recognizes: (args) => responseIn(args) !== undefined && BARE.recognizes(args),
  adds: (arg, [req]) => isFunction(arg) || isResponseTo(req, arg),
  nodeResponse: responseIn,
  responder: NODE_RESPONDER,
  failLate: passOn,
})
