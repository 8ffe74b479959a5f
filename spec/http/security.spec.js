// What a document says of the providers inside an endpoint.

import { validate } from '@readme/openapi-parser'
import { expect } from 'chai'
import { apiKey, basic, bearer, endpoint, fromRequest, Integer, openapi } from 'predecorate/http'
import { inject, override, provider } from 'predecorate/inject'
import { z } from 'zod'
import { expectMisuse } from '../support/errors.js'
import { evaluates } from '../support/property.js'

const info = { title: 'Test', version: '1' }
const using = (providers, config) => endpoint.use(inject(providers))(config)(() => 1)

async function described(handler, path = '/', fields = {}) {
  const document = openapi({ [path]: { POST: handler } }, { info, ...fields })
  // The validator generates code.
  if (evaluates) {
    const verdict = await validate(structuredClone(document))
    expect(verdict.valid, JSON.stringify(verdict.errors)).to.equal(true)
  }
  return { ...Object.values(document.paths)[0].post, schemes: document.components.securitySchemes }
}

describe('the document of an endpoint with providers', () => {
  it('has a security scheme for each credential, and no parameter', async () => {
    const user = provider({ token: bearer({ openapi: { bearerFormat: 'JWT' } }) }, () => 1)
    const providers = { user, key: apiKey({ query: 'key' }), session: apiKey({ cookie: 'sid' }) }
    const operation = await described(using(providers, { headers: { authorization: String } }))
    expect(operation.schemes).to.eql({
      bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
      key: { type: 'apiKey', in: 'query', name: 'key' },
      sid: { type: 'apiKey', in: 'cookie', name: 'sid' },
    })
    expect(operation.security).to.eql([{ bearer: [], key: [], sid: [] }])
    expect(operation).not.to.have.property('parameters')
    expect(operation.responses[401].content).to.have.keys('application/problem+json')
  })

  it('offers each optional credential, and none', async () => {
    const optional = { a: bearer({ required: false }), b: basic({ required: false }) }
    expect((await described(using(optional))).security).to.eql([{ bearer: [] }, { basic: [] }, {}])
  })

  it('describes a scheme that tools do not know as a header to type', async () => {
    const { schemes } = await described(
      using({ token: bearer({ scheme: 'Token', openapi: { bearerFormat: 'JWT' } }) }),
    )
    expect(schemes.token.description).to.equal('The word Token, a space and the JWT')
    expect(schemes.token).to.include({ type: 'apiKey', in: 'header', name: 'Authorization' })
  })

  it('describes a bearer token as OAuth 2, with the scopes of a route', async () => {
    const flows = { password: { tokenUrl: 'https://example.com/token', scopes: { read: 'Read' } } }
    const token = bearer({ name: 'oauth', openapi: { type: 'oauth2', flows } })
    const security = [{ oauth: ['read'] }]
    const operation = await described(using({ token }, { openapi: { security } }))
    expect([operation.schemes, operation.security]).to.eql([
      { oauth: { type: 'oauth2', flows } },
      security,
    ])
  })

  it("keeps the user's own schemes, and rejects two credentials of one name", async () => {
    const securitySchemes = { own: { type: 'mutualTLS' } }
    const { schemes } = await described(using({ token: bearer() }), '/', {
      components: { securitySchemes },
    })
    expect(schemes).to.have.keys('own', 'bearer')
    const twice = using({ a: apiKey({ query: 'key' }), b: apiKey({ cookie: 'key' }) })
    expectMisuse(
      () => openapi({ '/': { GET: twice } }, { info }),
      'BAD_PARAMS',
      '"key"',
      'another name',
    )
  })

  it('lists the keys of fromRequest, and a shared one once, with the rules of both', async () => {
    const at = fromRequest({
      path: { id: Integer },
      query: { limit: { type: Integer, default: 20 } },
      headers: { 'x-trace': String },
    })
    const own = { query: { limit: z.int().max(5) }, headers: { 'X-Trace': String } }
    const { parameters, security } = await described(using({ at }, own), '/notes/:id')
    expect(parameters.map(({ name, required }) => `${name} ${required}`)).to.eql([
      'id true',
      'limit true',
      'X-Trace true',
    ])
    expect(parameters[0].schema.type).to.equal('integer')
    expect(parameters[1].schema.allOf[0].maximum).to.equal(5)
    expect([parameters[2].schema, security]).to.eql([{ type: 'string' }, undefined])
    expectMisuse(() => openapi({ '/notes': { GET: using({ at }) } }, { info }), 'BAD_PARAMS', 'id')
  })

  it('has a body for bytes', async () => {
    const { requestBody, responses } = await described(
      using({ sent: fromRequest({ bytes: true }) }),
    )
    expect(requestBody.content).to.have.keys('*/*')
    expect(responses).to.have.keys('200', '204', '400', '413')
  })

  it('asks for nothing that an override has made needless', async () => {
    const user = provider({ token: bearer() }, () => 'ada')
    const handler = using({ user })
    const undo = override(user, () => 'fake')
    const operation = await described(handler).finally(undo)
    expect([operation.security, operation.schemes]).to.eql([undefined, undefined])
  })
})
