import { expectTypeOf } from 'expect-type'
import { pipeline } from 'predecorate'
import {
  apiKey,
  basic,
  bearer,
  endpoint,
  fromRequest,
  Integer,
  type BasicUser,
} from 'predecorate/http'
import { inject, override, provider } from 'predecorate/inject'
import { z } from 'zod'

export interface User {
  name: string
}
declare const maybe: boolean

// All of these can be exported.
export const page = fromRequest({
  query: { limit: { type: Integer, default: 20 }, after: { required: false } },
})
export const sent = fromRequest({ headers: z.object({ 'x-id': z.string() }), bytes: true })
export const token = bearer()
export const user = provider({ token }, async (needs): Promise<User> => ({ name: needs.token }))
export const authenticated = endpoint.use(inject({ user }))

provider(
  {
    page,
    sent,
    bare: fromRequest(),
    token: bearer({ scheme: 'Token', name: 'jwt' }),
    viewer: bearer({ required: false }),
    unsure: apiKey({ query: 'key', required: maybe }),
    login: basic({ realm: 'Admin' }),
    key: apiKey({ cookie: 'session' }),
  },
  (needs) => {
    expectTypeOf(needs.page.limit).toEqualTypeOf<number>()
    expectTypeOf(needs.page.after).toEqualTypeOf<string | undefined>()
    expectTypeOf(needs.sent['x-id']).toEqualTypeOf<string>()
    void crypto.subtle.digest('SHA-256', needs.sent.bytes)
    needs.bare.response.headers.set('a', 'b')
    expectTypeOf([needs.token, needs.key]).toEqualTypeOf<string[]>()
    expectTypeOf(needs.viewer).toEqualTypeOf<string | undefined>()
    expectTypeOf(needs.unsure).toEqualTypeOf<string | undefined>()
    expectTypeOf(needs.login).toEqualTypeOf<BasicUser>()
    // @ts-expect-error
    void needs.page.bytes
  },
)

// @ts-expect-error
fromRequest({ query: { a: String }, header: { b: String } })
// @ts-expect-error
fromRequest({ body: z.string() })
// @ts-expect-error
apiKey({ header: 'a', query: 'b' })
// @ts-expect-error
bearer({ optional: true })

export const list = authenticated.use(inject({ page }))({ query: { tag: String } })((values) => {
  expectTypeOf(values.user).toEqualTypeOf<User>()
  return [values.tag, values.page.limit]
})
void list.direct({ tag: 'a' })
void list.direct({ tag: 'a', user: { name: 'bob' }, page: { limit: 1, after: undefined } })
// @ts-expect-error
void list.direct({ tag: 'a', user: 'bob' })
// @ts-expect-error
void list.direct({ tag: 'a', page: { limit: '1', after: undefined } })

// A function that reads nothing still has a user to fake.
export const ping = authenticated({ returns: z.string() })(() => 'pong')
expectTypeOf(ping.direct({ user: { name: 'bob' } })).toEqualTypeOf<Promise<string>>()
export const piped = pipeline(endpoint(), inject({ user }))(async () => 1)
expectTypeOf(piped.direct({ user: { name: 'bob' } })).toEqualTypeOf<Promise<number>>()
// @ts-expect-error
authenticated({ returns: z.string() })(() => 1)

override(user, () => ({ name: 'bob' }))
override(token, () => 'abc')

// A value that only a provider reads may be given to direct, by that provider's name for it.
const note = provider({ user, at: fromRequest({ path: { slug: String } }) }, ({ at }) => at.slug)
export const read = authenticated.use(inject({ note, page }))()(({ note }) => note)
void read.direct({ slug: 'a', limit: 5, user: { name: 'bob' } })
// @ts-expect-error
void read.direct({ slug: 1 })
// @ts-expect-error
void read.direct({ slag: 'a' })
