import { server } from '@hapi/hapi'
import { Elysia } from 'elysia'
import { expectTypeOf } from 'expect-type'
import express, { type Request as ExpressRequest, type Response as ExpressResponse } from 'express'
import Fastify from 'fastify'
import { defineEventHandler } from 'h3-1'
import { Hono, type Context } from 'hono'
import Koa from 'koa'
import { createServer } from 'node:http'
import { codecoration, createRegistry, pipeline, postdecoration, predecoration } from 'predecorate'
import {
  acceptsGET,
  endpoint,
  HttpError,
  Integer,
  openapi,
  respondsJSON,
  type Endpoint,
} from 'predecorate/http'
import { inject, scoped } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'

// These two are ES modules only, and this spec is also checked as CommonJS.
declare const type: (typeof import('arktype', { with: { 'resolution-mode': 'import' } }))['type']
declare const H3: (typeof import('h3', { with: { 'resolution-mode': 'import' } }))['H3']

const Note = z.object({ id: z.number(), state: z.enum(['open', 'done']).default('open') })
type Note = z.output<typeof Note>
export interface Db {
  findNote(id: number, full: boolean): Promise<Note | undefined>
}
declare const pool: Db

// Nothing is annotated, and nothing is any.
export const getNote = pipeline(
  endpoint({ path: { id: Integer }, query: { full: { default: false } }, returns: Note }),
  inject({ db: () => pool }),
)(async ({ id, full, db, request, response }) => {
  expectTypeOf({ id, full, db }).toEqualTypeOf<{ id: number; full: boolean; db: Db }>()
  expectTypeOf(request).toBeUnknown()
  expectTypeOf(response.headers).toEqualTypeOf<Headers>()
  const note = await db.findNote(id, full)
  if (!note) throw new HttpError(404, `There is no note ${id}`)
  return note
})
expectTypeOf(getNote).toEqualTypeOf<
  Endpoint<{ id: number; full?: boolean; db?: Db | undefined }, Note>
>()
expectTypeOf(getNote.direct({ id: 7, db: pool })).toEqualTypeOf<Promise<Note>>()
void getNote.direct({ id: 7 })
// @ts-expect-error
void getNote.direct({ db: pool })
// @ts-expect-error
void getNote.direct({ id: 7, db: 'fake' })
// @ts-expect-error: that is what direct is for
void getNote({ id: 7 })

// Every part declares its names, from any library.
export const everything = endpoint({
  path: type({ id: 'number' }),
  query: z.looseObject({ page: z.number().default(1) }),
  headers: { token: { alias: 'x-token', type: String }, trace: z.string().optional() },
  cookies: v.object({ theme: v.optional(v.string()) }),
  body: z.object({ at: z.string().transform((text) => new Date(text)) }),
})(({ request: _, response: __, ...values }) => values)
expectTypeOf(
  everything.direct({ id: 1, token: '', body: { at: new Date() } }),
).resolves.branded.toEqualTypeOf<{
  id: number
  page: number
  token: string
  trace: string | undefined
  theme?: string | undefined
  body: { at: Date }
}>()
expectTypeOf(endpoint()(() => 5).direct()).toEqualTypeOf<Promise<number>>()
endpoint({ form: { age: Integer } })(({ age }) => age.toFixed())
endpoint()(({ request }: { request: Context }) => request.req.path)

// A key that nobody supplies does not compile.
export const byId = endpoint({ path: { id: Integer }, returns: Note })
// @ts-expect-error
byId(({ id, user }) => ({ id, user }))
// @ts-expect-error
byId(({ id }: { id: number; user: string }) => ({ id }))
// @ts-expect-error
byId(({ id }: { id: string }) => ({ id: id.length }))
// @ts-expect-error: a loose schema's other keys are not passed
endpoint({ query: z.looseObject({ a: z.string() }) })(({ user }) => user)
// @ts-expect-error: inject belongs inside
pipeline(inject({ db: () => pool }), byId)(({ id, db }) => ({ id, db }))
// @ts-expect-error
byId((request: unknown, response: unknown) => ({ id: 1 }))
// @ts-expect-error
endpoint({ params: { id: Integer } })

// Nor does a result that returns would reject.
byId(({ id }) => ({ id, state: 'done', more: true }))
byId(async ({ id }) => (id ? { id, state: 'done' } : new Response()))
byId(async function* ({ id }) {
  yield id.toFixed()
})
// @ts-expect-error
byId(({ id }) => ({ id, state: 'lost' }))
// @ts-expect-error
byId(({ id }) => pool.findNote(id, true))
const asNote = postdecoration((id: number) => ({ id }))
pipeline(byId, asNote)(({ id }) => id)
const asId = postdecoration((note: Note) => note.id)
// @ts-expect-error
pipeline(byId, asId)(({ id }): Note => ({ id, state: 'open' }))

// Keys come from nested pipelines, hooks and registries, and layers may stand outside.
const withUser = predecoration(async () => ({ user: 'ada' }), { supplies: ['user'] })
const services = pipeline(withUser, inject({ tx: scoped<Db>(async (use) => use(pool)) }))
const logged = codecoration(function* (call) {
  return yield* call
})
export const nested = pipeline(
  logged,
  pipeline(byId, logged),
  services,
)(({ id, user, tx }) => {
  expectTypeOf({ user, tx }).toEqualTypeOf<{ user: string; tx: Db }>()
  return { id }
})
expectTypeOf(nested.direct({ id: 1, user: 'bob' })).toEqualTypeOf<Promise<Note>>()
expectTypeOf(logged(getNote).direct).toEqualTypeOf<typeof getNote.direct>()
export const named = createRegistry({ services, logged })
pipeline(byId, named.pipeline(['logged', 'services']))(({ user }) => ({ id: user.length }))

// Options without a type mean a string, and one that is kept in a variable may be absent.
const auth = { token: { type: String, required: false } }
const signed = endpoint({
  headers: auth,
  cookies: {
    theme: { required: false },
    id: { alias: 'sid' },
    n: { type: Number, required: true },
  },
})(({ token, theme, id, n }) => {
  expectTypeOf({ token, theme, id, n }).toEqualTypeOf<{
    token: string | undefined
    theme: string | undefined
    id: string
    n: number
  }>()
})
void signed.direct({ id: '', n: 1 })

// The decorators of acceptsGET carry their types through a pipeline too.
export const items = pipeline(
  respondsJSON,
  acceptsGET({ limit: Integer, tag: [String] }),
  inject({ db: () => pool }),
  inject({ now: async () => new Date() }),
)((request, { limit = 20, tag, db, now }) => {
  expectTypeOf({ limit, tag, db, now }).toEqualTypeOf<{
    limit: number
    tag: string[]
    db: Db
    now: Date
  }>()
  return { limit }
})
expectTypeOf(items({ url: '/' }, { limit: 5 })).toEqualTypeOf<Promise<{ limit: number }>>()
// @ts-expect-error
void items({ url: '/' }, { limit: 'five' })

// Handlers that annotate, or take their values by position, keep their types.
const paged = pipeline(respondsJSON, acceptsGET({ page: Integer }))
const request = { url: '/' }
expectTypeOf(paged((_: unknown, page = 1) => page)(request, 2)).toEqualTypeOf<number>()
expectTypeOf(
  paged((_: unknown, q: string, page = 1) => page)(request, '', 2),
).toEqualTypeOf<number>()
expectTypeOf(paged((_: unknown, { page = 1 }) => page)(request, {})).toEqualTypeOf<number>()
express().get(
  '/',
  paged((req: ExpressRequest, res: ExpressResponse, { page }) => res.json(page.toFixed())),
)
express().get(
  '/',
  pipeline(
    respondsJSON,
    acceptsGET,
  )((req: ExpressRequest, res: ExpressResponse, page = 1) => page + 1),
  paged((req: ExpressRequest, res: ExpressResponse, page = 1) => page + 1),
)

const withDb = pipeline(logged, inject({ db: () => pool }))
expectTypeOf(withDb((id: string, n = 1, { db }: { db: Db }) => n)('', 2)).toEqualTypeOf<number>()
expectTypeOf(withDb((id: string, q: string, n = 1, db?: Db) => n)('', '')).toEqualTypeOf<number>()
expectTypeOf(
  withDb((id: string, q: string, n: number, { db }) => db)('', '', 1),
).toEqualTypeOf<Db>()

// Each fits the routes of real frameworks.
for (const handler of [getNote, nested, items]) {
  createServer(handler)
  express().get('/:id', handler)
  Fastify().get('/:id', handler)
  new Koa().use(handler)
}
new Hono().get('/:id', getNote).get('/:id', nested).get('/', items)
defineEventHandler(getNote)
new H3().get('/:id', getNote)
new Elysia().get('/:id', getNote)
server().route({ method: 'GET', path: '/{id}', handler: getNote })
type NextRoute = (
  request: Request,
  context: { params: Promise<{ id: string }> },
) => Promise<Response | void> | Response | void
export const nextRoutes: NextRoute[] = [getNote, items]
export const lambda: (
  event: { rawQueryString: string },
  context: object,
) => Promise<{ statusCode: number }> = getNote

export const document = openapi(
  { '/notes/:id': { GET: getNote }, '/items': { GET: items } },
  { info: { title: 'Notes', version: '1' }, servers: [{ url: '/' }] },
)
// @ts-expect-error
openapi({}, {})
