import { expect } from 'chai'
import { layersOf, pipeline, predecoration, unwrap } from 'predecorate'
import { endpoint, HttpError, Integer, openapi } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { expectMisuse, raise } from '../support/errors.js'

const at = (path) => new Request(`http://localhost${path}`)
async function responseOf(handler, path = '/') {
  const response = await handler(at(path))
  return [response.status, await response.json()]
}

describe('a base', () => {
  it('runs its steps inside the endpoint, in the order of their use', async () => {
    const events = []
    const noting = (name) => predecoration((call) => void events.push(`${name} ${call.kwargs.n}`))
    const base = endpoint.use(noting('a'), noting('b')).defaults({}).use(noting('c'))
    const handler = base({ query: { n: Integer } })(({ n }) => n)
    expect(await responseOf(handler, '/?n=1')).to.eql([200, 1])
    expect((await handler(at('/?n=x'))).status).to.equal(400)
    expect(events).to.eql(['a 1', 'b 1', 'c 1'])
  })

  it('equals a pipeline of endpoint and its steps', async () => {
    const steps = [inject({ a: () => 1 }), inject({ b: () => 2 })]
    const add = ({ a, b }) => a + b
    const handler = endpoint.use(...steps)()(add)
    expect(layersOf(handler)).to.eql(layersOf(pipeline(endpoint({}), ...steps)(add)))
    expect(unwrap(handler)).to.equal(add)
    expect(await handler.direct({ b: 5 })).to.equal(6)
  })

  it('is left as it was by the bases that are made from it', async () => {
    const api = endpoint.defaults({ errors: { badInput: 422 } })
    api.use(predecoration(() => raise(new HttpError(401)))).defaults({ errors: { badInput: 409 } })
    const config = { query: { n: Integer } }
    expect(
      await responseOf(
        api(config)(() => 1),
        '/?n=1',
      ),
    ).to.eql([200, 1])
    expect((await api(config)(() => 1)(at('/'))).status).to.equal(422)
    expect((await endpoint(config)(() => 1)(at('/'))).status).to.equal(400)
  })

  it("merges a route's errors over its own, key by key", async () => {
    const api = endpoint.defaults({ errors: { badInput: 422, body: () => 'base' } })
    const responseWith = (errors, base = api) =>
      responseOf(base({ query: { n: Integer }, errors })(() => 1)).catch(({ status }) => status)
    expect(await responseWith(undefined)).to.eql([422, 'base'])
    expect(await responseWith({ badInput: 409, body: undefined })).to.eql([409, 'base'])
    expect(await responseWith({ body: () => 'own' })).to.eql([422, 'own'])
    expect(await responseWith('throw')).to.equal(400)
    const throwing = api.defaults({ errors: 'throw' })
    expect(await responseWith({ body: () => 'own' }, throwing)).to.eql([400, 'own'])
  })

  it("merges a route's limits and nearMisses over its own", async () => {
    const api = endpoint.defaults({ limits: { pairs: 1, length: 5 }, nearMisses: 'ignore' })
    const query = { aB: { default: 0 } }
    const handler = api({ query, limits: { length: 9 } })(({ aB }) => aB)
    expect(await responseOf(handler, '/?a_b=1234')).to.eql([200, 0])
    expect((await responseOf(handler, '/?a&b'))[1].detail).to.include('at most 1 pairs')
    const rejecting = api({ query, nearMisses: 'refuse' })(({ aB }) => aB)
    expect((await rejecting(at('/?a_b=1'))).status).to.equal(400)
  })

  it('adds up tags, parameters and responses, and lets a route replace other fields', () => {
    const header = (name) => ({ name, in: 'header', schema: { type: 'string' } })
    const api = endpoint
      .defaults({ openapi: { tags: ['api'], deprecated: true, summary: 'Base' } })
      .defaults({ openapi: { parameters: [header('a')], responses: { 401: {} } } })
    const own = { tags: ['notes', 'api'], parameters: [header('b')], responses: { 404: {} } }
    const GET = api({ openapi: { ...own, summary: 'Own' } })(() => 1)
    const { get } = openapi({ '/': { GET } }, { info: { title: 'A', version: '1' } }).paths['/']
    expect(get).to.deep.include({ tags: ['api', 'notes'], deprecated: true, summary: 'Own' })
    expect(get.parameters.map(({ name }) => name)).to.eql(['a', 'b'])
    expect(get.responses).to.include.keys('401', '404')
  })

  it('rejects a mistake where it is written', () => {
    const api = endpoint.defaults({ limits: { body: 1 } })
    expectMisuse(() => api.defaults({ query: {} }), 'UNKNOWN_OPTION', 'errors, limits, nearMisses')
    expectMisuse(() => api.defaults(), 'BAD_PARAMS', 'the defaults must be a plain object')
    expectMisuse(() => api.defaults({ limits: { body: '1mb' } }), 'BAD_PARAMS', 'body must be')
    expectMisuse(() => api.use('db'), 'BAD_STEP', 'must be a decorator')
    expectMisuse(() => api.use({ db: () => 1 }), 'BAD_STEP', 'use(inject({ db }))')
    expectMisuse(() => api.use(inject), 'MISSING_PARAMS', 'inject(…)')
    expectMisuse(() => api(() => 1), 'BAD_PARAMS', 'endpoint(config)(fn)')
    expectMisuse(() => api(null), 'BAD_PARAMS', 'plain object')
  })
})
