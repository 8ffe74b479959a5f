// Bun, Deno, Workers and Next.js: a Fetch `Request`, and then objects of the runtime's own.

import { extend, isContext, isFunction, type Message, type Responder } from '../adapter.js'
import { responseFor } from '../response/fetch.js'
import { BARE } from './bare.js'

/** Whether a value is a Fetch `Request`. */
export function isRequest(value: any): boolean {
  return isFunction(value?.arrayBuffer) && typeof value.url === 'string'
}

/** The message of a Fetch `Request`. */
export function messageOf(
  request: Request,
  kept?: Message['kept'],
  incoming?: Message['incoming'],
): Message {
  return { method: request.method, headers: request.headers, source: request, kept, incoming }
}

/** The way to respond to a framework that wants a `Response`, and has no other means. */
export const FETCH_RESPONDER: Responder = {
  watch: () => () => false,
  takesResponse: true,
  send: (_, reply) => responseFor(reply),
}

/** A runtime that calls a Fetch handler. */
export const FETCH = /* @__PURE__ */ extend(BARE, {
  recognizes: (args) => isRequest(args[0]),
  adds: isContext,
  message: ([request]) => messageOf(request),
  responder: FETCH_RESPONDER,
})

/** Next.js. It writes the query anew before a handler sees it, so `?flag` arrives as `?flag=`. */
export const NEXT = /* @__PURE__ */ extend(FETCH, {
  recognizes: (args) => FETCH.recognizes(args) && 'nextUrl' in args[0],
  blursBareKeys: true,
})
