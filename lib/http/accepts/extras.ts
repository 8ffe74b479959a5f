// Where each framework keeps the values that a handler may name besides the request.

import { isFunction, type Adapter, type FrameworkCall, type HandlerArgs } from '../adapter.js'
import { ELYSIA } from '../adapters/elysia.js'
import { EVENT, PAGES } from '../adapters/event.js'
import { H3_1 } from '../adapters/h3-1.js'
import { H3_2 } from '../adapters/h3-2.js'
import { HONO } from '../adapters/hono.js'

export type Extra = 'response' | 'env' | 'context' | 'next'

type Getters = Partial<Record<Extra, (args: HandlerArgs) => unknown>>

const ON_EVENT: Getters = {
  env: ([event]) => event.env ?? event.platform?.env,
  context: ([event]) => event.context,
  next: ([event, next]) => next ?? event.next,
}

/** The extras that a framework keeps somewhere else than in arguments of their own. */
const KEPT = /* @__PURE__ */ new Map<Adapter, Getters>([
  [EVENT, ON_EVENT],
  [PAGES, ON_EVENT],
  [ELYSIA, ON_EVENT],
  [H3_1, { context: ([event]) => event.context, response: ([event]) => event.node.res }],
  [H3_2, { context: ([event]) => event.context, response: ([event]) => event.res }],
  [HONO, { env: ([c]) => c.env, context: ([c]) => executionContextOf(c) }],
])

/** The value of an extra in a call. */
export function extraIn({ adapter, args }: FrameworkCall, extra: Extra): unknown {
  return KEPT.get(adapter)?.[extra]?.(args) ?? amongArguments(args, extra)
}

/** Where an extra stands on a framework that passes it as an argument. */
function amongArguments(args: HandlerArgs, extra: Extra): unknown {
  if (extra === 'next') return args.find(isFunction)
  const objects = args.slice(1).filter((arg) => typeof arg === 'object')
  return objects.at(extra === 'context' ? -1 : 0)
}

/** Hono throws where the runtime has passed none. */
function executionContextOf(c: any): unknown {
  try {
    return c.executionCtx
  } catch {
    return undefined
  }
}
