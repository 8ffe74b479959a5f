import { expect } from 'chai'
import { codecoration, deferred, layersOf, pipeline, postdecoration } from 'predecorate'
import { acceptsGET, endpoint, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { expectMisuse } from '../support/errors.js'

const named = (name) =>
  deferred(
    (fn) =>
      (...args) =>
        fn(...args),
    { name },
  )
const withTx = inject({
  *tx() {
    yield 'tx'
  },
})
function* rows({ tx }) {
  yield tx
}

describe("a user's decorator with the name of one of ours", () => {
  it('may be below inject, endpoint and acceptsGET', async () => {
    const request = new Request('http://localhost/?q=tea')
    expect(pipeline(inject({ a: () => 1 }), named('endpoint'))(({ a }) => a)()).to.equal(1)
    for (const name of ['endpoint', 'acceptsGET', 'respondsJSON']) {
      const served = pipeline(endpoint({ query: { q: String } }), named(name))(({ q }) => q)
      expect(await (await served(request)).json()).to.equal('tea')
      expect(pipeline(acceptsGET, named(name))((request, q) => q)(request)).to.equal('tea')
    }
  })

  it('is taken for what it does to a generator', () => {
    expect(withTx(postdecoration((items) => [...items], { name: 'mapEach' })(rows))()).to.eql([
      'tx',
    ])

    const started = []
    const passing = function* (call) {
      started.push(call.name)
      return yield* call
    }
    const generator = withTx(codecoration(passing, { name: 'toOutcome' })(rows))()
    expect([[...started], [...generator]]).to.eql([[], ['tx']])
  })
})

describe('our own decorators', () => {
  it('are known under any name that a registry or a wrapper assigns', () => {
    const served = named('logged')(endpoint()(({ a }) => a))
    expectMisuse(() => inject({ a: () => 1 })(served), 'BAD_TARGET', 'pipeline(endpoint')
    expectMisuse(() => acceptsGET(respondsJSON((request) => {})), 'BAD_TARGET', 'outside')
    for (const rival of [endpoint(), acceptsGET, respondsJSON])
      expectMisuse(() => endpoint()(rival((request) => {})), 'BAD_TARGET', 'beneath it')
  })

  it('list a provider with teardown as a co layer, and any other as a pre layer', () => {
    const kinds = layersOf(inject({ a: () => 1 })(withTx(rows))).map(({ kind }) => kind)
    expect(kinds).to.eql(['pre', 'co'])
  })
})
