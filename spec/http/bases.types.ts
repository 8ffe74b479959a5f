import { expectTypeOf } from 'expect-type'
import { Hono } from 'hono'
import { codecoration, pipeline, postdecoration, predecoration } from 'predecorate'
import { endpoint, Integer, type Endpoint, type EndpointDefaults } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { z } from 'zod'

const Note = z.object({ id: z.number() })
export interface Db {
  count(): number
}
declare const pool: Db
const logged = codecoration(function* (call) {
  return yield* call
})

// Each step adds its keys, with no annotation. All of these can be exported.
export const api = endpoint.defaults({ limits: { body: 65_536 } }).use(inject({ db: () => pool }))
export const authenticated = api
  .use(
    logged,
    predecoration(async () => ({ user: 'ada' }), { supplies: ['user'] }),
  )
  .defaults({ openapi: { tags: ['notes'] } })
export const byId = authenticated({ path: { id: Integer }, returns: Note })
export const getNote = byId(({ id, db, user }) => {
  expectTypeOf({ id, db, user }).toEqualTypeOf<{ id: number; db: Db; user: string }>()
  return { id }
})
expectTypeOf(getNote).toEqualTypeOf<
  Endpoint<{ id: number; db?: Db | undefined; user?: string | undefined }, { id: number }>
>()
new Hono().get('/:id', getNote)
expectTypeOf(api()(({ db }) => db.count()).direct()).toEqualTypeOf<Promise<number>>()
expectTypeOf(api()(() => 'up').direct()).resolves.toExtend<string>()
pipeline(
  logged,
  byId,
  inject({ now: () => new Date() }),
)(({ db, now }) => ({
  id: db.count() + now.getTime(),
}))

// A base is left as it was by those that are made from it.
// @ts-expect-error
api()(({ user }) => user)
// @ts-expect-error
byId(({ id }) => ({ id: String(id) }))
// @ts-expect-error
api({ params: { id: Integer } })
// @ts-expect-error: a base declares no values
endpoint.defaults({ query: { q: String } })
// @ts-expect-error
endpoint.use('auth')

const wrapped = endpoint.use(postdecoration((id: number) => ({ id })))
wrapped({ returns: Note })(() => 1)
// @ts-expect-error
wrapped({ returns: Note })(() => ({ id: 1 }))

declare const settings: EndpointDefaults
endpoint.defaults(settings).use(inject({ db: () => pool }))()(({ db }) => db.count())

// A format for errors is typed by its schema, wherever each of the two is given.
const Failure = z.object({ kind: z.enum(['input', 'other']), issues: z.array(z.string()) })
export const formatted = endpoint.defaults({
  errors: {
    badInput: 422,
    schema: Failure,
    body: (error) => ({
      kind: error.errors ? 'input' : 'other',
      issues: error.errors?.map(({ parameter }) => parameter) ?? [error.message],
    }),
  },
})
export const unformatted = formatted.defaults({ errors: 'throw' })
export const strict = formatted({ errors: { badInput: 400 } })
export const terse = formatted({ errors: { body: () => ({ kind: 'other', issues: [] }) } })
formatted({ errors: { body: async ({ message }) => ({ kind: 'other', issues: [message] }) } })
formatted({ errors: { schema: Failure.pick({ kind: true }) } })
formatted({ errors: { schema: Note, body: ({ status }) => ({ id: status }) } })
formatted({ errors: 'throw' })
unformatted({ errors: { body: ({ message }) => message } })
// @ts-expect-error: the base's schema still holds
formatted({ errors: { body: ({ message }) => ({ message }) } })
// @ts-expect-error: and so does its body
formatted({ errors: { schema: Note } })
// @ts-expect-error
formatted.defaults({ errors: { badInput: 400 } })({ errors: { body: () => 5 } })
// @ts-expect-error
formatted.defaults({ errors: { schema: Note } })
