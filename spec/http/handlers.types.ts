import { expectTypeOf } from 'expect-type'
import express, { type Request as ExpressRequest, type Response as ExpressResponse } from 'express'
import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify'
import { Hono, type Context } from 'hono'
import Koa from 'koa'
import { createServer } from 'node:http'
import { createRegistry, pipeline } from 'predecorate'
import { acceptsGET, Integer, respondsJSON, type Query } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { mapEach } from 'predecorate/results'
import { z } from 'zod'

declare function find(q: string, page: number, exact: boolean): string[]
const request = { url: '/' }

export const types = {
  tag: [String],
  limit: Integer,
  since: { type: Date, required: false },
  big: BigInt,
  exact: Boolean,
  page: { default: 1 },
  sort: z.enum(['new', 'old']),
} as const
expectTypeOf<Query<typeof types>>().toEqualTypeOf<{
  tag: string[]
  limit: number
  since: Date | undefined
  big: bigint
  exact: boolean
  page: number
  sort: 'new' | 'old'
}>()
const loose = { tag: [String], limit: Integer }
expectTypeOf<Query<typeof loose>>().toEqualTypeOf<{ tag: string[]; limit: number }>()

export const typed = acceptsGET(loose)
export const search = acceptsGET((request, q, page = 1, exact = false) => find(q, page, exact))
export const items = respondsJSON(
  acceptsGET({ tag: [String], limit: Integer })((request, { tag = [], limit = 20, other = '' }) => {
    expectTypeOf(tag).toEqualTypeOf<string[]>()
    expectTypeOf(limit).toEqualTypeOf<number>()
    return { tag, limit, other: String(other) }
  }),
)
export const stacked = respondsJSON(
  acceptsGET({ limit: Integer })(
    mapEach((n: number) => String(n))(
      inject({ step: async () => 2 })((request: unknown, { limit, step }) => [limit * step]),
    ),
  ),
)

// A handler can be called directly, with checked arguments.
expectTypeOf(search(request)).toEqualTypeOf<string[]>()
expectTypeOf(search(request, 'dogs', 3)).toEqualTypeOf<string[]>()
expectTypeOf(items(request, { limit: 5 }).limit).toEqualTypeOf<number>()
expectTypeOf(items(new Request(''), { limit: 5 }).limit).toEqualTypeOf<number>()
expectTypeOf(items(new Request(''))).toEqualTypeOf<Response>()
expectTypeOf(stacked(request, { limit: 5 })).toEqualTypeOf<Promise<string[]>>()
// @ts-expect-error
search(request, 'dogs', 'three')
// @ts-expect-error
items(request, { limit: 'five' })
// @ts-expect-error
acceptsGET({ limit: 'number' })
// @ts-expect-error
acceptsGET({}, { errors: 'log' })

// It fits the routes of real frameworks.
for (const handler of [items, stacked, respondsJSON(search)]) {
  createServer(handler)
  express().get('/', handler)
  Fastify().get('/', handler)
  new Koa().use(handler)
}
new Hono().get('/', items).get('/', stacked).get('/', respondsJSON(search))
export const fetchHandler: (request: Request) => Response | Promise<Response> = items

express().get('/', respondsJSON(typed((req, { tag, limit }) => tag.slice(0, limit))))
express().get(
  '/',
  typed((req: ExpressRequest, res: ExpressResponse, { limit }) => res.json(limit.toFixed())),
)
express().get(
  '/',
  acceptsGET((req: ExpressRequest, q: string, res: ExpressResponse) => res.send(q)),
)
Fastify().get(
  '/',
  typed(async (req: FastifyRequest, reply: FastifyReply, { limit }) => reply.send(limit)),
)
Fastify().get(
  '/',
  acceptsGET((req: FastifyRequest, q: string, page = 1) => ({ q, page })),
)
new Hono().get(
  '/',
  acceptsGET((c: Context, q: string) => c.text(q)),
)
new Hono().get('/', respondsJSON(typed(async (c: Context, { tag }) => tag)))
new Hono().get(
  '/',
  respondsJSON((c: Context) => ({ path: c.req.path })),
)
const forExpress = acceptsGET((req: ExpressRequest, q: string) => q)
// @ts-expect-error: the request is another framework's
Fastify().get('/', forExpress)

pipeline(respondsJSON, typed, acceptsGET)
createRegistry({ respondsJSON, acceptsGET }).pipeline(['respondsJSON', ['acceptsGET', loose]])

export class Controller {
  @respondsJSON @acceptsGET bare(request: unknown, page = 1) {
    return page
  }
  @respondsJSON() @acceptsGET(loose) declared(request: unknown, { limit }: Query<typeof loose>) {
    return limit
  }
}
