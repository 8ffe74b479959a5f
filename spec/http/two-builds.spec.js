// A program may load both the ESM and the CommonJS build, and may load `inject` late.

import { expect } from 'chai'
import { createRequire } from 'node:module'
import * as esm from 'predecorate/http'
import { inject, provider } from 'predecorate/inject'
import { inNewProcess } from '../support/process.js'
import { issuesIn, responseOf } from './response-of.js'

const cjs = createRequire(import.meta.url)('predecorate/http')

describe('an endpoint with providers of both builds', () => {
  for (const [title, first, second] of [
    ['its own', esm, cjs],
    ['the other', cjs, esm],
  ]) {
    describe(`of which the first is of ${title} build`, () => {
      const user = provider({ token: first.bearer() }, ({ token }) => {
        if (token !== 'ada') throw new first.HttpError(403)
        return token
      })
      const page = second.fromRequest({ query: { limit: second.Integer }, bytes: true })
      const handler = esm.endpoint.use(inject({ user, page }))({
        query: { id: esm.Integer },
        errors: { badInput: 422 },
        limits: { body: 4 },
      })((values) => [values.user, values.id, values.page.limit, values.page.bytes?.length])
      const ask = (path, token, json = 1) =>
        responseOf(handler, path, { json, headers: token && { authorization: `Bearer ${token}` } })

      it('reads the values of each', async () => {
        expect((await ask('/?id=1&limit=2', 'ada')).body).to.eql(['ada', 1, 2, 1])
      })

      it('authenticates first, and then lists the issues of each', async () => {
        expect((await ask('/')).status).to.equal(401)
        expect((await ask('/', 'eve')).status).to.equal(403)
        const invalid = await ask('/', 'ada')
        expect([invalid.status, issuesIn(invalid)]).to.eql([422, ['query id', 'query limit']])
      })

      it('authenticates before it rejects a body that is too large', async () => {
        expect((await ask('/?id=1&limit=2', 'eve', 12_345)).status).to.equal(403)
        expect((await ask('/?id=1&limit=2', 'ada', 12_345)).status).to.equal(413)
      })

      it('has its required values in the document of either build', () => {
        const fields = { info: { title: 'Notes', version: '1' } }
        const { parameters } = first.openapi({ '/': { POST: handler } }, fields).paths['/'].post
        expect(parameters.map(({ name, required }) => [name, required])).to.eql([
          ['id', true],
          ['limit', true],
        ])
      })
    })
  }
})

describe('a handler of 0.3.0, which keeps other shapes on itself', () => {
  const handler = Object.assign(() => 'notes', {
    [Symbol.for('predecorate.http.shape')]: { hostPositions: [0], queryNames: [], anyHost: false },
    [Symbol.for('predecorate.http.contract')]: { parts: {}, demands: () => ({}) },
  })

  it('is served by respondsJSON', async () => {
    const response = esm.respondsJSON(handler)(new Request('http://localhost/'))
    expect(await response.json()).to.equal('notes')
  })

  it('is rejected by openapi, which would miss its credentials', () => {
    const fields = { info: { title: 'Notes', version: '1' } }
    expect(() => esm.openapi({ '/': { GET: handler } }, fields)).to.throw('neither an endpoint')
  })
})

describe('an endpoint that was built before any provider', () => {
  it('shares nothing of an outer request, and serves the providers that a registry adds', () => {
    const results = inNewProcess([], async () => {
      const { createRegistry } = await import('predecorate')
      const { bearer, endpoint } = await import('predecorate/http')
      const ask = (handler) =>
        handler(
          new Request('http://localhost/', { headers: { authorization: 'Bearer ada' } }),
        ).then(
          (response) => response.json(),
          ({ code }) => code,
        )
      let nested = () => 'nobody'
      const open = endpoint()(() => nested())
      const registry = createRegistry()
      const live = endpoint.use(registry.all)()(({ user = 'nobody' }) => user)
      const before = [await ask(open), await ask(live)]

      const { inject, provider } = await import('predecorate/inject')
      const user = provider({ token: bearer() }, ({ token }) => token, { lifetime: 'outermost' })
      nested = inject({ user })(({ user: own }) => own)
      const outer = endpoint.use(inject({ user }))()(async () => [nested(), await ask(open)])
      registry.add('steps', inject({ user }))
      return [before, await ask(outer), await ask(live)]
    })
    expect(results).to.eql([['nobody', 'nobody'], ['ada', 'BAD_CALL'], 'ada'])
  })
})
