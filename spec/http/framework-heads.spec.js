// A transaction minds what its function does on the framework's own objects.

import { expect } from 'chai'
import * as h3 from 'h3'
import { setCookie } from 'hono/cookie'
import { endpoint } from 'predecorate/http'
import { inject, transaction } from 'predecorate/inject'
import { withServer } from './frameworks.js'
import { setups } from './sockets/setups.js'

function spoilNode(res) {
  res.setHeader('location', '/spoilt')
  res.setHeader('cache-control', 'spoilt')
  res.appendHeader('set-cookie', 'spoilt=1')
}

/** How a function sets a header and a cookie through its `request`. */
const spoilers = {
  'Express 5': ({ res }) => spoilNode(res),
  Koa: ({ res }) => spoilNode(res),
  'h3 1': ({ node }) => spoilNode(node.res),
  hapi: ({ raw }) => spoilNode(raw.res),
  Fastify: ({ reply }) => reply.header('location', '/spoilt').setCookie('session', 'spoilt'),
  Hono: (c) => (c.header('location', '/spoilt'), setCookie(c, 'spoilt', '1')),
  'h3 2': (event) => (event.res.headers.set('location', '/'), h3.setCookie(event, 'spoilt', '1')),
  Elysia: ({ set, cookie }) => ((set.headers.Location = '/'), (cookie.session.value = 'spoilt')),
}

/** How it responds by itself. */
const responders = {
  'Express 5': ({ res }, status) => res.status(status).send('own'),
  Koa: (ctx, status) => void Object.assign(ctx, { body: 'own', status }),
  'h3 1': ({ node }, status) => void node.res.writeHead(status).end('own'),
  Fastify: ({ reply }, status) => reply.code(status).send('own'),
  Hono: (c, status) => void (c.res = c.text('own', status)),
  'h3 2': (event, status) => new h3.HTTPResponse('own', { status }),
  Elysia: (context, status) => context.status(status, 'own'),
}

/** Serves a function under a transaction, behind the framework's usual middleware. */
async function requested(framework, fn) {
  const endings = []
  async function* begin() {
    try {
      yield
      endings.push('commit')
    } catch (error) {
      endings.push('rollback')
      throw error
    }
  }
  const tx = transaction(begin, { retry: (error) => error.message === 'Conflict' })
  const handler = endpoint.use(inject({ tx }))()(async ({ request }) => fn(request, endings))
  // Fastify's request does not lead to its reply.
  const route = (...args) =>
    handler(Object.assign(args[0], framework === 'Fastify' && { reply: args[1] }), ...args.slice(1))
  let response
  let text
  async function use({ origin }) {
    response = await fetch(origin)
    text = await response.text()
    await new Promise(setImmediate)
  }
  await withServer(framework, { '/': route }, use, { prepare: setups[framework].prepare })
  return { status: response.status, headers: response.headers, text, endings }
}

for (const framework of Object.keys(spoilers).filter((name) => name in setups)) {
  describe(`a transaction on ${framework}`, () => {
    it("begins a retry with the middleware's headers and cookies alone", async () => {
      const headOf = ({ headers }) => [
        headers.get('location'),
        headers.get('cache-control'),
        headers.getSetCookie(),
      ]
      const retried = await requested(framework, (request, endings) => {
        if (endings.length === 2) return 'done'
        spoilers[framework](request)
        throw new Error('Conflict')
      })
      expect(retried.endings).to.eql(['rollback', 'rollback', 'commit'])
      expect(headOf(retried)).to.eql(headOf(await requested(framework, () => 'done')))
    })

    if (!(framework in responders)) return
    it('ends by the status of a function that responds by itself', async () => {
      for (const [status, ending] of [
        [201, 'commit'],
        [403, 'rollback'],
      ]) {
        const sent = await requested(framework, (request) => responders[framework](request, status))
        expect([sent.status, sent.text, sent.endings]).to.eql([status, 'own', [ending]])
      }
    })
  })
}
