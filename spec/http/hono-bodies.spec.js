// On Node, an endpoint under Hono reads Node's own stream. Middleware must not notice.

import { expect } from 'chai'
import { endpoint } from 'predecorate/http'
import { z } from 'zod'
import { json, send } from './endpoint-requests.js'
import { withServer } from './frameworks.js'

const routes = { '/': endpoint({ body: z.unknown() })(({ body }) => body) }

describe('a body on Hono', () => {
  const expectBehind = (middleware, expected) =>
    withServer(
      'Hono',
      routes,
      async ({ origin }) => {
        for (const body of ['[1]', ['[1', ']']])
          expect((await send(origin, json(body))).body).to.eql(expected)
      },
      { prepare: (app) => app.use(middleware) },
    )

  it('can be read by middleware after the endpoint', () =>
    expectBehind(
      async (c, next) => {
        await next()
        c.res = c.json([await c.res.json(), await c.req.json()])
      },
      [[1], [1]],
    ))

  it('is that of a request which middleware has put in its place', () =>
    expectBehind(
      (c, next) => {
        const headers = { 'content-type': 'application/json' }
        c.req.raw = new Request(c.req.url, { method: 'POST', headers, body: '[2]' })
        return next()
      },
      [2],
    ))

  it('is whole where middleware has cloned the request', async () => {
    async function readClone(c, next) {
      const clone = c.req.raw.clone()
      await next()
      c.res = c.json([await c.res.json(), await clone.json()])
    }
    await expectBehind(readClone, [[1], [1]])
  })
})
