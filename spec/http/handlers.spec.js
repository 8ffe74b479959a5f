import { expect } from 'chai'
import { transformSync } from 'esbuild'
import { runInThisContext } from 'node:vm'
import { createRegistry, layersOf, parameters } from 'predecorate'
import { acceptsGET, Integer, QueryError, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { z } from 'zod'
import { expectMisuse, thrownBy } from '../support/errors.js'

const at = (query) => ({ url: `/?${query}` })
const fetching = (query) => new Request(`http://localhost/?${query}`)
const withUser = inject({ user: () => 'ada' })

describe("a handler's parameters", () => {
  it("are the query's, but for the request, the framework's names and an options object", () => {
    const handler = acceptsGET((request, _res, q, reply2, context, options) => [q, options])
    expect(handler(at('q=a&options=b'))).to.eql(['a', undefined])
    expect(handler.length).to.equal(4)
  })

  it("are the framework's before a destructured last one", () => {
    const handler = acceptsGET((a, b, { q }) => [b, q])
    expect(handler(at('q=a&b=c'), 'added')).to.eql(['added', 'a'])
    expect([handler.length, acceptsGET(({ q }) => q).length]).to.eql([2, 0])
  })

  it('may be the keys alone', () => {
    const handler = acceptsGET(({ url }) => url)
    expect([handler(fetching('url=a')), handler({ url: '?url=b' })]).to.eql(['a', '?url=b'])
  })

  it("are always the query's when they are declared", () => {
    const types = { next: Number, limit: Integer, more: { type: [String], required: false } }
    expect(
      acceptsGET(types)((request, next, options) => [next, options])(at('next=1&limit=2')),
    ).to.eql([1, { limit: 2 }])
    const rest = acceptsGET({ more: [String] })((request, ...more) => more)
    expect([rest(at('more=a&more=b')), rest(at(''))]).to.eql([['a', 'b'], []])
  })

  it('leave an undeclared key params to the framework', () => {
    const params = { id: '7' }
    expect(
      acceptsGET((request, { params: p, q }) => [p, q])(fetching('q=a&params=b'), { params }),
    ).to.eql([params, 'a'])
    expect(acceptsGET((request, q, { params: p }) => [p, q])({ ...at('q=a'), params })).to.eql([
      params,
      'a',
    ])
  })

  it('are never read from the query where an inner decorator supplies them', () => {
    const handlers = [
      (request, q, { user }) => [q, user],
      (request, user, { q }) => [q, user],
      (request, user, q) => [q, user],
    ]
    for (const handler of handlers) {
      expect(acceptsGET(withUser(handler))(fetching('q=a&user=root'), { user: 'env' })).to.eql([
        'a',
        'ada',
      ])
    }
  })

  it('reject the stacking orders that cannot work', () => {
    expectMisuse(
      () => withUser(acceptsGET((request, { user }) => {})),
      'SECOND_SUPPLIER',
      '"user"',
      'acceptsGET',
    )
    expectMisuse(
      () => acceptsGET({ user: String })(withUser((request, options) => {})),
      'SECOND_SUPPLIER',
      'inject',
    )
    expectMisuse(
      () => acceptsGET(respondsJSON((request) => {})),
      'BAD_TARGET',
      'put respondsJSON outside',
    )
  })

  it('must have names, and places that can be set', () => {
    const DEFAULTS = {}
    for (const handler of [
      ((request, q) => {}).bind(null),
      (...args) => {},
      (request, [q]) => {},
    ]) {
      expectMisuse(() => acceptsGET(handler), 'NO_PLACE', 'parameters()')
    }
    expectMisuse(() => acceptsGET({ page: Number })((request, q) => {}), 'NO_PLACE', '"page"')
    expectMisuse(() => acceptsGET((request, { q } = DEFAULTS) => {}), 'LOST_DEFAULT')
    expect(acceptsGET(parameters('request', 'q')((...args) => args[1]))(at('q=a'))).to.equal('a')
  })

  it("keep the framework's length through a registry", () => {
    const handler = createRegistry({ acceptsGET }).all((request, a, b, c) => c)
    expect([handler.length, handler(at('a&b&c=d'))]).to.eql([1, 'd'])
    expect(layersOf(handler)).to.eql([{ name: 'acceptsGET', kind: 'pre', params: [{}, {}] }])
  })
})

describe('a direct call', () => {
  const positional = respondsJSON(acceptsGET((request, q = 'none', page = 1) => [q, page]))
  const destructured = respondsJSON(acceptsGET((request, { q = 'none' }) => [q]))

  it('passes through unchanged, and just gets the value', () => {
    for (const request of [at('q=cats&page=x'), fetching('q=cats&page=x')]) {
      for (const q of ['dogs', 0, null, ['a'], new Date(0), () => {}])
        expect(positional(request, q)).to.eql([q, 1])
      expect(positional(request, undefined, 3)).to.eql(['none', 3])
      expect(destructured(request, { q: 'dogs' })).to.eql(['dogs'])
    }
    for (const request of [undefined, null, {}, '/?q=cats'])
      expect(positional(request)).to.eql(['none', 1])
    expect(destructured(at('q=cats'), {})).to.eql(['none'])
  })
})

describe('a handler built by esbuild', () => {
  const built = (source, options) => {
    const { code } = transformSync(
      `export const page = 0, options = 0; export const handler = ${source}`,
      {
        format: 'iife',
        globalName: 'built',
        ...options,
      },
    )
    return runInThisContext(`(() => { ${code}; return built })()`).handler
  }

  it('binds a parameter that was renamed for shadowing', () => {
    const fn = built('(request, page = 1, options) => [page, options]')
    expect(String(fn)).to.include('page2 = 1, options2')
    expect(['page=3', 'page=3&page2=4', ''].map((query) => acceptsGET(fn)(at(query))[0])).to.eql([
      3, 4, 1,
    ])
    expect(
      ['page=x', 'page2=x'].map(
        (query) => thrownBy(() => acceptsGET(fn)(at(query))).errors[0].parameter,
      ),
    ).to.eql(['page', 'page2'])
    expectMisuse(() => acceptsGET({ page: Integer })(fn), 'RENAMED_PARAMETER')
  })

  it('reports a missing parameter by the name that its author is likely to have written', () => {
    const { errors } = thrownBy(() => acceptsGET((request, q2, sha256) => {})(at('')))
    expect(errors.map(({ parameter }) => parameter)).to.eql(['q', 'sha256'])
  })

  it('takes numbered siblings as they are written', () => {
    expect(acceptsGET((request, line1 = '', line2 = '') => line1 + line2)(at('line=a'))).to.equal(
      '',
    )
  })

  it('binds destructured keys when minified', () => {
    const fn = built(
      '(request, response, { q, page = 1000, exact = false, größe = `m` }) => [q, page, exact, größe]',
      { minify: true },
    )
    expect(String(fn)).to.include('=1e3').and.include('=!1').and.not.include('request')
    expect(acceptsGET(fn)(at('q=a&page=2&exact=yes&gr%C3%B6%C3%9Fe=l'))).to.eql(['a', 2, true, 'l'])
  })
})

describe('config.query', () => {
  const handler = acceptsGET({}, { query: (event) => event.search })((event, page = 1) => page)

  it('serves a framework of any shape', () => {
    const searches = ['page=2', '?page=3', new URLSearchParams({ page: '4' }), null]
    expect(searches.map((search) => handler({ search }, { functionName: 'f' }, () => {}))).to.eql([
      2, 3, 4, 1,
    ])
    expect([handler({ search: 'page=2' }, 5), handler(null)]).to.eql([5, 1])
    expect(() => handler({ search: 'page=x' })).to.throw(QueryError)
    expectMisuse(() => handler({ search: { page: 2 } }), 'BAD_HOOK', 'string or URLSearchParams')
  })
})

describe('the params of acceptsGET', () => {
  it('are checked as soon as they are given', () => {
    for (const x of [
      undefined,
      'number',
      Object,
      [],
      [String, Number],
      [[String]],
      { type: Map },
      { alias: 1 },
      { split: '' },
      { required: 1 },
      { required: true, default: 1 },
    ]) {
      expectMisuse(() => acceptsGET({ x }), 'BAD_PARAMS', '"x"')
    }
    for (const config of [
      1,
      { errors: 'log' },
      { limits: 5 },
      { limits: { pairs: NaN } },
      { query: 'url' },
    ]) {
      expectMisuse(() => acceptsGET({}, config), 'BAD_PARAMS', 'acceptsGET')
    }
    expectMisuse(() => acceptsGET(z.object({})), 'BAD_PARAMS', 'one type or schema for each name')
    expectMisuse(() => acceptsGET({ x: { typ: Number } }), 'UNKNOWN_OPTION', '"typ"')
    expectMisuse(
      () => acceptsGET({ x: { split: ',' } })((request, x) => {}),
      'BAD_PARAMS',
      'must be a list',
    )
  })
})
