// Bun, Deno, Workers and Next.js: a Fetch `Request`, and then objects of the runtime's own.

import { BARE } from './bare.js'
import { isContext, isFunction, type Answers, type Host, type Message } from './host.js'
import { mergeInto } from './merge.js'
import { contentOf, type Reply } from './reply.js'

/** A `Response` with one of these statuses throws if it is given a body. */
const WITHOUT_BODY = [204, 205, 304]

/** Whether a value is a Fetch `Request`. */
export function isRequest(value: any): boolean {
  return isFunction(value?.arrayBuffer) && typeof value.url === 'string'
}

/** The message of a Fetch `Request`. */
export function messageOf(
  request: Request,
  kept?: Message['kept'],
  readWhole?: Message['readWhole'],
): Message {
  return { method: request.method, headers: request.headers, source: request, kept, readWhole }
}

/** Whether an answer with this status has no body. */
export function isBodiless(status: number): boolean {
  return WITHOUT_BODY.includes(status)
}

/** A reply as a `Response`, on top of the status and the headers that the handler has set. */
export function responseFor(reply: Reply, own?: { status?: number; headers: Headers }): Response {
  const status = reply.status ?? own?.status ?? 200
  const headers = mergeInto(new Headers(own?.headers), reply.headers)
  return new Response(isBodiless(status) ? null : contentOf(reply.body), {
    status,
    statusText: reply.statusText,
    headers,
  })
}

/** The way to answer a host that wants a `Response`, and has no other means. */
export const FETCH_ANSWERS: Answers = {
  watch: () => () => false,
  takesResponse: true,
  send: (_, reply) => responseFor(reply),
}

/** A runtime that calls a Fetch handler. */
export const FETCH: Host = {
  ...BARE,
  recognises: (args) => isRequest(args[0]),
  adds: isContext,
  message: ([request]) => messageOf(request),
  answers: FETCH_ANSWERS,
}
