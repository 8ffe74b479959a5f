import { expect } from 'chai'
import { transformSync } from 'esbuild'
import { runInThisContext } from 'node:vm'
import { parameters, predecoration } from 'predecorate'
import { acceptsGET, Integer } from 'predecorate/http'
import { z } from 'zod'
import { expectMisuse, thrownBy } from '../support/errors.js'
import { captureWarnings } from './warnings.js'

const at = (query) => ({ url: `/?${query}` })

describe('a near miss', () => {
  const warnings = captureWarnings()
  const listing = (config) =>
    acceptsGET(
      { ids: [Integer] },
      config,
    )((request, { pageSize = 20, ids = [] }) => [pageSize, ids])
  const misses = {
    page_size: 'pageSize',
    'page-size': 'pageSize',
    PageSize: 'pageSize',
    'page[size]': 'pageSize',
    'amp;pageSize': 'pageSize',
    '?pageSize': 'pageSize',
    'ids.0': 'ids',
    'IDS[]': 'ids',
  }

  for (const [sent, key] of Object.entries(misses)) {
    it(`such as ${sent} is never bound: it is warned of, rejected or ignored`, () => {
      for (const nearMisses of [undefined, 'ignore'])
        expect(listing({ nearMisses })(at(`${sent}=5`))).to.eql([20, []])
      const { errors } = thrownBy(() => listing({ nearMisses: 'refuse' })(at(`${sent}=5`)))
      expect([errors.map(({ parameter }) => parameter), warnings().length]).to.eql([[key], 1])
      for (const message of [errors[0].detail, warnings()[0]])
        expect(message).to.include(`"${sent}"`).and.include(`"${key}"`)
    })
  }

  it('is warned of once for each parameter, with the fix', () => {
    const handler = listing()
    for (const sent of Object.keys(misses)) handler(at(`${sent}=5`))
    expect(warnings()).to.have.length(2)
    expect(warnings()[0]).to.include('acceptsGET on').and.include('alias').and.include('nearMisses')
  })

  it('does not count beside the exact key, nor where another parameter claims it', () => {
    const rejecting = { nearMisses: 'refuse' }
    expect(listing(rejecting)(at('pageSize=1&page_size=5&ids=2&_=3'))).to.eql([1, [2]])
    expect(listing(rejecting)(at('pageSize.0=5&pages=5'))).to.eql([20, []])
    expect(
      acceptsGET({}, rejecting)((request, { userId = 0, user_id = 0 }) => [userId, user_id])(
        at('user_id=5'),
      ),
    ).to.eql([0, 5])
  })

  it('is named in the message for a missing key, whatever the setting', () => {
    for (const types of [{ userId: Integer }, z.object({ userId: z.number() })]) {
      for (const nearMisses of ['warn', 'refuse', 'ignore']) {
        const handler = acceptsGET(types, { nearMisses })((request, { userId }) => userId)
        expect(() => handler(at('user_id=5'))).to.throw(/^userId: is required.*"user_id"/)
      }
    }
    expect(warnings()).to.eql([])
  })

  it('has a setting that is checked', () => {
    expectMisuse(() => acceptsGET({}, { nearMisses: 'bind' }), 'BAD_PARAMS', '"refuse"')
  })
})

describe('a default that is no literal', () => {
  const warnings = captureWarnings()
  const LIMIT = 20

  it('is warned of once, unless its name is declared', () => {
    for (const fn of [(request, limit = LIMIT) => limit, (request, { limit = LIMIT }) => limit]) {
      const handler = acceptsGET(fn)
      expect([
        handler(at('limit=5')),
        handler(at('')),
        acceptsGET({ limit: Number })(fn)(at('limit=5')),
      ]).to.eql(['5', 20, 5])
    }
    expect(warnings()).to.have.length(2)
    expect(warnings()[0]).to.include('"limit" is no literal').and.include('declare it')
  })
})

describe('positional names', () => {
  const warnings = captureWarnings()
  const minified = (options) =>
    runInThisContext(
      transformSync("Object((request, q = '', page = 1) => [request, q, page])", options).code,
    )

  it('are warned of once where they look minified', () => {
    for (const options of [{ minify: true }, { minifyIdentifiers: true }]) {
      const handler = acceptsGET(minified(options))
      handler(at('q=cat'))
      handler(at('q=cat'))
    }
    expect(warnings()).to.have.length(2)
    expect(warnings()[0]).to.include('minifier').and.include('destructure')
  })

  it("are warned of below a user's decorator that is named parameters", () => {
    const own = predecoration(() => {}, { name: 'parameters' })
    acceptsGET(own(minified({ minify: true })))(at('q=cat'))
    expect(warnings()).to.have.length(1)
  })

  it('are not where a person wrote, declared or stated them', () => {
    const tight = () => runInThisContext('(e,t)=>t')
    const handlers = [
      acceptsGET((c, t) => t),
      acceptsGET((r, q) => q),
      acceptsGET((request, t) => t),
      acceptsGET({ t: String })(tight()),
      acceptsGET(parameters('e', 't')(tight())),
    ]
    for (const handler of handlers) expect(handler(at('q=a&t=a'))).to.equal('a')
    expect(warnings()).to.eql([])
  })
})
