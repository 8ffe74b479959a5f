// An endpoint serializes its result before it sends it, and the framework's own settings still apply.

import Hapi from '@hapi/hapi'
import { expect } from 'chai'
import express from 'express'
import { endpoint } from 'predecorate/http'
import sinon from 'sinon'
import { evaluates } from '../support/property.js'
import { withServer } from './frameworks.js'

const USER = { name: '<ada>', password: 'secret' }
const hiding = (key, value) => (key === 'password' ? undefined : value)
const textAt = async ({ origin }) => (await fetch(origin)).text()

describe("an endpoint's JSON on Express", () => {
  const onExpress = (result, prepare, use) =>
    withServer('Express 5', { '/': endpoint()(() => result) }, use, { prepare })

  it('is what res.json would send, and is serialized once', async () => {
    const toJSON = sinon.spy(() => USER)
    const prepare = (app) =>
      app
        .set('json replacer', hiding)
        .set('json spaces', 1)
        .enable('json escape')
        .get('/native', (req, res) => res.json(USER))
    await onExpress({ toJSON }, prepare, async ({ origin }) => {
      const [ours, native] = await Promise.all([fetch(origin), fetch(`${origin}/native`)])
      expect(await ours.text()).to.equal(await native.text())
      for (const name of ['etag', 'content-type', 'content-length'])
        expect(ours.headers.get(name), name).to.equal(native.headers.get(name))
    })
    expect(toJSON.callCount).to.equal(1)
  })

  it('may hold a bigint that the replacer converts', () =>
    onExpress(
      { id: 1n },
      (app) => app.set('json replacer', (key, value) => (key ? String(value) : value)),
      async (server) => expect(await textAt(server)).to.equal('{"id":"1"}'),
    ))

  it('goes as a value through a res.json that has been replaced', () => {
    function json({ when }) {
      return express.response.json.call(this, when.getTime())
    }
    return onExpress(
      { when: new Date(5) },
      (app) => (app.response.json = json),
      async (server) => expect(await textAt(server)).to.equal('5'),
    )
  })
})

describe("an endpoint's JSON on hapi", () => {
  it("follows the route's json settings", async () => {
    const server = Hapi.server()
    const json = { replacer: (key, value) => (key === 'id' ? 1 : value), suffix: '\n' }
    server.route({
      method: 'GET',
      path: '/',
      handler: endpoint()(() => ({ id: 1n })),
      options: { json },
    })
    expect((await server.inject('/')).payload).to.equal('{"id":1}\n')
  })
})

// Both frameworks generate code.
if (evaluates) {
  describe("an endpoint's JSON on Fastify", () => {
    const named = { type: 'object', properties: { name: { type: 'string' } }, required: ['name'] }

    async function sent(options, result = USER, prepare) {
      const app = (await import('fastify')).default()
      prepare?.(app)
      const create = endpoint({ status: 201 })(({ response }) => {
        response.headers.set('location', '/1')
        return result
      })
      return app.get('/', options, create).inject('/')
    }

    it('is filtered by the response schema for its status or its type', async () => {
      const byType = (type) => ({ content: { [type]: { schema: named } } })
      const responses = [
        { 201: named, 200: { type: 'object' } },
        { '2xx': named },
        { default: named },
        { 201: byType('application/json') },
        { '2xx': byType('*/*') },
      ]
      for (const response of responses)
        expect((await sent({ schema: { response } })).json()).to.eql({ name: USER.name })
      expect((await sent({ schema: { response: { 201: byType('text/csv') } } })).json()).to.eql(
        USER,
      )
    })

    it("gets 500 without the function's headers if that schema rejects it", async () => {
      const { statusCode, headers } = await sent({ schema: { response: { 201: named } } }, {})
      expect([statusCode, headers.location]).to.eql([500, undefined])
    })

    it('goes as a value through a preSerialization hook, before the schema', async () => {
      const preSerialization = async (request, reply, { user }) => user
      const options = { preSerialization, schema: { response: { 201: named } } }
      expect((await sent(options, { user: USER })).json()).to.eql({ name: USER.name })
    })

    it("is written once by the app's or the reply's own serializer", async () => {
      const keys = (value) => Object.keys(value).join()
      const onRequest = async (request, reply) => void reply.serializer(keys)
      expect((await sent({ onRequest })).payload).to.equal('name,password')
      expect((await sent({}, USER, (app) => app.setReplySerializer(keys))).payload).to.equal(
        'name,password',
      )
    })
  })

  describe("an endpoint's JSON on Koa", () => {
    it('is a value for middleware to work on', () => {
      const prepare = (app) =>
        app.use(async (ctx, next) => {
          await next()
          ctx.body = { data: ctx.body.getTime() }
        })
      const use = async (server) => expect(await textAt(server)).to.equal('{"data":5}')
      return withServer('Koa', { '/': endpoint()(() => new Date(5)) }, use, { prepare })
    })
  })
}
