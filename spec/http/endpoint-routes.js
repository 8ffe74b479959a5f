// The endpoints that every framework serves. In spec/compat, `zod` is zod 3.

import { type } from 'arktype'
import { pipeline } from 'predecorate'
import { endpoint, HttpError, Integer } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import * as v from 'valibot'
import { z } from 'zod'

const Draft = z.object({ title: z.string().min(1), tags: z.array(z.string()).default([]) })
const Note = z.object({ id: z.number(), title: z.string() })

const declared = ({ request: _, response: __, ...values }) => values

const withUser = inject({
  user({ kwargs: { token } }) {
    if (token === 'secret') return 'ada'
    throw new HttpError(401, 'Sign in', { headers: { 'WWW-Authenticate': 'Bearer' } })
  },
})
const token = { alias: 'X-Token', required: false }

export const endpoints = () => ({
  '/notes/:id': endpoint({
    path: { id: Integer },
    query: { full: { default: false } },
    returns: Note,
  })(async ({ id, full }) => {
    if (id > 9) throw new HttpError(404, `There is no note ${id}`)
    return { id, title: full ? 'All of it' : 'Some', password: 'hidden' }
  }),
  '/names/:id': endpoint({ path: { name: { alias: 'id' } } })(declared),
  '/drafts': endpoint({
    body: Draft,
    query: { n: { default: 1 } },
    status: 201,
    limits: { body: 2000 },
  })(({ body, response }) => {
    response.headers.set('location', '/notes/1')
    response.headers.append('set-cookie', 'a=1')
    response.headers.append('set-cookie', 'b=2')
    return body
  }),
  '/valibot': endpoint({ body: v.object({ n: v.array(v.number()) }) })(declared),
  '/arktype': endpoint({ body: type({ n: 'number[]' }) })(declared),
  '/optional': endpoint({ body: z.unknown() })(declared),
  '/form': endpoint({ form: { name: String, age: Integer, tag: { type: [String], default: [] } } })(
    declared,
  ),
  '/sent': endpoint({
    headers: { 'X-Count': Integer, langs: { type: [String], alias: 'x-langs', default: [] } },
    cookies: z.strictObject({ session: z.string(), visits: z.number().default(0) }),
  })(declared),
  '/loose': endpoint({
    query: z.object({ pageSize: z.number().default(20) }).catchall(z.unknown()),
  })(declared),
  '/user': pipeline(endpoint({ headers: { token } }), withUser)(({ user }) => ({ user })),
  '/nothing': endpoint()(() => {}),
  '/accepted': endpoint()(({ response }) => ((response.status = 202), 'soon')),
  '/data': endpoint()(() => ({ statusCode: 7 })),
  '/response': endpoint({ returns: Note })(({ response }) => {
    response.headers.set('x-extra', 'yes')
    return new Response('tea', { status: 418, headers: { 'content-type': 'text/plain' } })
  }),
  '/bytes': endpoint({ returns: Note })(() => new TextEncoder().encode('raw')),
  '/lines': pipeline(
    endpoint({ headers: { token } }),
    withUser,
  )(async function* ({ user, response }) {
    response.headers.set('content-type', 'text/csv')
    yield 'name\n'
    yield `${user}\n`
  }),
  '/exposed': endpoint()(() => {
    throw Object.assign(new Error('It is taken'), { status: 409, expose: true })
  }),
  '/down': endpoint()(() => Promise.reject(new HttpError(503))),
})
