// The process of sockets.js. It serves two routes on one framework, either with `endpoint` or in the
// framework's usual way, and tells its CPU time when it is asked.

import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { z } from 'zod'

const Path = z.object({ id: z.coerce.number().int() })
const Query = z.object({ notify: z.enum(['all', 'none']), rank: z.coerce.number().default(0) })
const Draft = z.object({ title: z.string().min(1), tags: z.array(z.string()), done: z.boolean() })
const Note = Draft.extend({ id: z.number(), rank: z.number() })

const store = {
  find: async (id, rank) => ({ id, rank, title: 'Buy tea', tags: ['home'], done: false, owner: 1 }),
  save: async (id, draft) => ({ id, rank: 0, ...draft, owner: 1 }),
}

async function endpoints() {
  const { pipeline } = await import('predecorate')
  const { endpoint } = await import('predecorate/http')
  const { inject } = await import('predecorate/inject')
  const services = inject({ db: () => store })
  return {
    get: pipeline(
      endpoint({ path: Path, query: Query, returns: Note }),
      services,
    )(async ({ db, id, rank }) => db.find(id, rank)),
    post: pipeline(
      endpoint({ path: Path, body: Draft, returns: Note }),
      services,
    )(async ({ db, id, body }) => db.save(id, body)),
  }
}

const ROUTE = '/notes/:id'
const LOOPBACK = { port: 0, host: '127.0.0.1' }

/** Each gets the endpoints, or else goes its usual way, and returns its Node server. */
const frameworks = {
  async Fastify(ours) {
    const app = (await import('fastify')).default()
    if (ours) app.get(ROUTE, ours.get).post(ROUTE, ours.post)
    else {
      const { serializerCompiler, validatorCompiler } = await import('fastify-type-provider-zod')
      const schema = { params: Path, response: { 200: Note } }
      app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
      app.get(ROUTE, { schema: { ...schema, querystring: Query } }, async ({ params, query }) =>
        store.find(params.id, query.rank),
      )
      app.post(ROUTE, { schema: { ...schema, body: Draft } }, async ({ params, body }) =>
        store.save(params.id, body),
      )
    }
    await app.ready()
    return app.server
  },

  async Hono(ours) {
    const app = new (await import('hono')).Hono()
    if (ours) app.get(ROUTE, ours.get).post(ROUTE, ours.post)
    else {
      const { zValidator } = await import('@hono/zod-validator')
      app.get(ROUTE, zValidator('param', Path), zValidator('query', Query), async (c) =>
        c.json(Note.parse(await store.find(c.req.valid('param').id, c.req.valid('query').rank))),
      )
      app.post(ROUTE, zValidator('param', Path), zValidator('json', Draft), async (c) =>
        c.json(Note.parse(await store.save(c.req.valid('param').id, c.req.valid('json')))),
      )
    }
    return (await import('@hono/node-server')).createAdaptorServer(app)
  },

  async Express(ours) {
    const { default: express } = await import('express')
    const app = express()
    if (ours) app.get(ROUTE, ours.get).post(ROUTE, ours.post)
    else {
      app.get(ROUTE, async (req, res) => {
        const found = await store.find(Path.parse(req.params).id, Query.parse(req.query).rank)
        res.json(Note.parse(found))
      })
      app.post(ROUTE, express.json(), async (req, res) => {
        res.json(Note.parse(await store.save(Path.parse(req.params).id, Draft.parse(req.body))))
      })
    }
    return (await import('node:http')).createServer(app)
  },
}

const [framework, way] = process.argv.slice(2)
const server = await frameworks[framework](way === 'ours' && (await endpoints()))
await once(server.listen(LOOPBACK), 'listening')

process.on('message', async (order) => {
  if (order === 'collect') {
    // A message comes in a tick, and the collection must find no tick alive, as in an idle server.
    await sleep(10)
    for (let pass = 0; pass < 3; pass++) globalThis.gc()
  }
  process.send(process.cpuUsage())
})
process.on('disconnect', () => process.exit())
process.send(`http://127.0.0.1:${server.address().port}`)
