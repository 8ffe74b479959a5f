import type { Adapter, HandlerArgs } from '../adapter.js'
import { BARE } from './bare.js'
import { ELYSIA } from './elysia.js'
import { EVENT, PAGES } from './event.js'
import { EXPRESS } from './express.js'
import { FASTIFY } from './fastify.js'
import { FETCH, isRequest, NEXT } from './fetch.js'
import { H3_1 } from './h3-1.js'
import { H3_2 } from './h3-2.js'
import { HAPI } from './hapi.js'
import { HONO } from './hono.js'
import { KOA } from './koa.js'
import { LAMBDA_1, LAMBDA_2, LAMBDA_REST } from './lambda.js'
import { NODE } from './node.js'

/** The frameworks whose handlers get a request, or a context that stands for one. */
export const REQUEST_ADAPTERS: readonly Adapter[] = [EXPRESS, NODE, FASTIFY, KOA, HONO, FETCH]

// In each array, a framework that is a special case of another stands before it.
const REQUESTS = [NEXT, FETCH]
const WITH_URL = [KOA, ELYSIA, BARE]
const WITH_URL_AND_MORE = [EXPRESS, NODE, FASTIFY, KOA, ELYSIA, BARE]
const WITHOUT_URL = [HONO, HAPI, H3_1, H3_2, ELYSIA, PAGES, EVENT, LAMBDA_2, LAMBDA_REST, LAMBDA_1]

/** Asking every adapter in turn shows in the benchmark. */
function candidatesFor(args: HandlerArgs): readonly Adapter[] {
  if (typeof args[0].url !== 'string') return WITHOUT_URL
  if (isRequest(args[0])) return REQUESTS
  return args.length > 1 ? WITH_URL_AND_MORE : WITH_URL
}

/** The adapter for a call of this shape, if any: one of the given ones, or else of all. */
export function adapterOf(args: HandlerArgs, among?: readonly Adapter[]): Adapter | undefined {
  const first = args[0]
  if (typeof first !== 'object' || first === null) return undefined
  for (const adapter of among ?? candidatesFor(args)) {
    if (adapter.recognizes(args)) return adapter
  }
  return undefined
}
