import { BARE } from './bare.js'
import { ELYSIA } from './elysia.js'
import { EVENT } from './event.js'
import { EXPRESS } from './express.js'
import { FASTIFY } from './fastify.js'
import { FETCH } from './fetch.js'
import { H3_1 } from './h3-1.js'
import { H3_2 } from './h3-2.js'
import { HAPI } from './hapi.js'
import { HONO } from './hono.js'
import type { Host, HostArgs } from './host.js'
import { KOA } from './koa.js'
import { LAMBDA_1, LAMBDA_2 } from './lambda.js'
import { NODE } from './node.js'

/** The hosts whose handlers get a request, or a context that stands for one. */
export const REQUEST_HOSTS: readonly Host[] = [EXPRESS, NODE, FASTIFY, KOA, HONO, FETCH]

/** Every host. One that is a special case of another stands before it. */
export const HOSTS: readonly Host[] = [
  ...REQUEST_HOSTS,
  HAPI,
  H3_1,
  H3_2,
  ELYSIA,
  EVENT,
  LAMBDA_2,
  LAMBDA_1,
  BARE,
]

/** The host whose call has this form, if any. */
export function hostOf(args: HostArgs, hosts = HOSTS): Host | undefined {
  if (typeof args[0] !== 'object' || args[0] === null) return undefined
  return hosts.find((host) => host.recognises(args))
}
