import { expect } from 'chai'
import { predecoration } from 'predecorate'
import { apiKey, basic, bearer, endpoint, fromRequest, HttpError, Integer } from 'predecorate/http'
import { inject, override, provider } from 'predecorate/inject'
import { z } from 'zod'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'
import { responseOf, issuesIn } from './response-of.js'

const telling = (credential, config) =>
  endpoint.use(inject({ credential }))(config)((values) => values.credential ?? 'nobody')
const as = (authorization) => ({ headers: authorization === undefined ? {} : { authorization } })
const base64 = (text, encoding) => Buffer.from(text, encoding).toString('base64')

/** The value that a provider has for a request, or else `missing` or `malformed`. */
async function readBy(credential, path, init) {
  const { status, body } = await responseOf(telling(credential), path, init)
  if (status !== 401) return body
  return body.detail.includes('malformed') ? 'malformed' : 'missing'
}

function itReads(make, table) {
  for (const [header, expected] of table) {
    it(`takes ${JSON.stringify(header)} for ${JSON.stringify(expected)}`, async () => {
      expect(await readBy(make(), '/', as(header))).to.eql(expected)
      expect(await readBy(make({ required: false }), '/', as(header))).to.eql(
        expected === 'missing' ? 'nobody' : expected,
      )
    })
  }
}

describe('bearer', () => {
  itReads(bearer, [
    ['Bearer a.b-c_d==', 'a.b-c_d=='],
    ['bEARER   abc', 'abc'],
    ['Bearer 1|abc', '1|abc'],
    [undefined, 'missing'],
    ['', 'missing'],
    ['Basic abc', 'missing'],
    ['Bearerabc', 'missing'],
    ['Bearer', 'malformed'],
    ['Bearer a b', 'malformed'],
    ['Bearer a, Bearer b', 'malformed'],
  ])

  it('takes another scheme, and names it in its 401', async () => {
    const handler = telling(bearer({ scheme: 'Token' }))
    expect((await responseOf(handler, '/', as('token abc'))).body).to.equal('abc')
    const { headers, body } = await responseOf(handler, '/', as('Bearer abc'))
    expect(headers.get('www-authenticate')).to.equal('Token')
    expect(body.detail).to.equal('Send the header Authorization: Token <token>')
  })
})

describe('basic', () => {
  const user = (username, password) => ({ username, password })
  itReads(basic, [
    // The two examples of RFC 7617.
    ['Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==', user('Aladdin', 'open sesame')],
    ['basic dGVzdDoxMjPCow==', user('test', '123£')],
    [`Basic ${base64('a:b:c')}`, user('a', 'b:c')],
    [`Basic ${base64(':')}`, user('', '')],
    ['Bearer abc', 'missing'],
    ['Basic', 'malformed'],
    ['Basic a:b', 'malformed'],
    [`Basic ${base64('no colon')}`, 'malformed'],
    [`Basic ${base64('a:b\n')}`, 'malformed'],
    [`Basic ${base64('é:b', 'latin1')}`, 'malformed'],
  ])

  it('has its realm, quoted, in its 401', async () => {
    const { headers } = await responseOf(telling(basic({ realm: 'The "A" \\ B' })))
    expect(headers.get('www-authenticate')).to.equal(
      String.raw`Basic realm="The \"A\" \\ B", charset="UTF-8"`,
    )
  })
})

describe('apiKey', () => {
  it('reads a header in any case, the query or a cookie', async () => {
    const headers = { 'x-key': 'h', cookie: 'a=1; key=c%2B; key=older' }
    const places = [{ header: 'X-Key' }, { query: 'key' }, { cookie: 'key' }]
    const read = places.map((place) => readBy(apiKey(place), '/?key=q%2B', { headers }))
    expect(await Promise.all(read)).to.eql(['h', 'q+', 'c+'])
  })

  it('takes an empty one for missing, and two or a garbled one for malformed', async () => {
    const queries = ['key=', 'key', 'key=a&key=b', 'key=%FF', 'key[a]=1']
    const read = queries.map((query) => readBy(apiKey({ query: 'key' }), `/?${query}`))
    expect(await Promise.all(read)).to.eql([
      'missing',
      'missing',
      'malformed',
      'malformed',
      'malformed',
    ])
  })

  it('has the challenge APIKey', async () => {
    const { status, headers, body } = await responseOf(telling(apiKey({ cookie: 'session' })))
    expect([status, headers.get('www-authenticate'), body.detail]).to.eql([
      401,
      'APIKey',
      'Send the cookie session',
    ])
  })

  it('is no unknown key to a strict schema, and is never quoted', async () => {
    const key = apiKey({ query: 'key' })
    const strict = telling(key, { query: z.strictObject({ q: z.string() }) })
    expect((await responseOf(strict, '/?q=a&key=secret')).body).to.equal('secret')
    const reply = await responseOf(telling(key, { query: { key: Integer } }), '/?key=secret')
    expect(issuesIn(reply)).to.eql(['query key'])
    expect(reply.text).not.to.include('secret')
    expect((await responseOf(telling(bearer()), '/', as('Bearer top secret'))).text).not.to.include(
      'secret',
    )
  })
})

describe('the config of a credential', () => {
  it('is checked at once', () => {
    expectMisuse(() => bearer('Token'), 'BAD_PARAMS', 'plain object')
    expectMisuse(() => bearer({ scheme: 'My Token' }), 'BAD_PARAMS', 'one word')
    expectMisuse(() => bearer({ optional: true }), 'UNKNOWN_OPTION', 'required')
    expectMisuse(() => bearer({ name: 'my token' }), 'BAD_PARAMS', 'name')
    expectMisuse(() => basic({ realm: 'a\r\nSet-Cookie: b' }), 'BAD_PARAMS', 'realm')
    expectMisuse(() => bearer({ openapi: { flows: {} } }), 'UNKNOWN_OPTION', 'type http', 'flows')
    expectMisuse(() => apiKey({}), 'BAD_PARAMS', 'one of header, query and cookie')
    expectMisuse(() => apiKey({ header: 'a', query: 'a' }), 'BAD_PARAMS', 'one of')
    expectMisuse(() => apiKey({ header: 'X Key' }), 'BAD_PARAMS', 'header')
  })

  it('is rejected where the function itself was injected, without its brackets', () => {
    for (const [name, token] of Object.entries({ bearer, basic, apiKey, fromRequest }))
      expectMisuse(
        inject({ token })(({ token }) => token),
        'BAD_PARAMS',
        `write ${name}(`,
      )
  })
})

describe('an endpoint whose providers need a credential', () => {
  let events
  beforeEach(() => (events = []))

  const db = provider(function* () {
    try {
      yield 'db'
      events.push('commit')
    } catch (error) {
      events.push('rollback')
      throw error
    }
  })
  const user = provider({ db, token: bearer() }, async ({ token }) => {
    events.push('user')
    return token === 'good' ? 'ada' : raise(new HttpError(401, 'Not valid'))
  })
  const note = provider({ user, at: fromRequest({ query: { id: Integer } }) }, ({ at }) => {
    events.push('note')
    return at.id === 1 ? 'mine' : raise(new HttpError(403))
  })
  const other = provider(() => events.push('other'))
  const hook = predecoration(() => void events.push('hook'))
  const config = { body: z.object({ title: z.string() }), limits: { body: 50 } }
  const api = endpoint.use(hook, inject({ other, plain: () => events.push('plain') }))
  const handler = api.use(inject({ note }))(config)(({ note }) => note)
  const post = (query, token, json = {}) =>
    responseOf(handler, `/?${query}`, { json, ...as(token) })

  it('responds 401 before it reads the body', async () => {
    const request = new Request('http://localhost/', { method: 'POST', body: 'no JSON' })
    const response = await handler(request)
    expect([response.status, response.headers.get('www-authenticate')]).to.eql([401, 'Bearer'])
    expect([request.bodyUsed, events]).to.eql([false, []])
  })

  it('lets their error win over 400, 413 and 415', async () => {
    const replies = [
      await post('id=x', 'Bearer bad'),
      await post('id=1', 'Bearer bad', 'x'.repeat(99)),
      await responseOf(handler, '/?id=2', { method: 'POST', body: 'text', ...as('Bearer good') }),
      await post('id=2', 'Bearer good'),
    ]
    expect(replies.map(({ status }) => status)).to.eql([401, 401, 403, 403])
    expect(replies[0].headers.get('www-authenticate')).to.equal('Bearer')
    for (const { text } of replies) expect(text).not.to.include('errors')
  })

  it('runs the steps down to them for bad input, and rolls back what they have begun', async () => {
    expect(issuesIn(await post('id=1', 'Bearer good'))).to.eql(['body title'])
    expect(events).to.eql(['hook', 'other', 'plain', 'user', 'note', 'rollback'])
  })

  it('leaves out those whose own values are bad', async () => {
    expect(issuesIn(await post('id=x', 'Bearer good'))).to.eql(['query id', 'body title'])
    expect(events).to.eql(['hook', 'other', 'plain', 'user', 'rollback'])
  })

  it('runs each once for good input', async () => {
    expect((await post('id=1', 'Bearer good', { title: 'a' })).body).to.equal('mine')
    expect(events).to.eql(['hook', 'other', 'plain', 'user', 'note', 'commit'])
  })

  it('passes them the good values in call.kwargs, and stops one that reads a bad value', async () => {
    const owner = provider({ user }, (_, { kwargs, name }) => {
      events.push(name, kwargs.id)
      return kwargs.body.title
    })
    const edit = () => 1
    const served = endpoint.use(inject({ owner }))({ ...config, query: { id: Integer } })(edit)
    expect(issuesIn(await responseOf(served, '/?id=3', { json: {}, ...as('Bearer good') }))).to.eql(
      ['body title'],
    )
    expect(events).to.eql(['user', 'edit', 3, 'rollback'])
  })

  it('lets their own response win too, and their failure', async () => {
    const served = (make) => telling(provider({ token: bearer({ required: false }) }, make), config)
    const redirecting = served((_, call) => call.answer(Response.redirect('http://localhost/in')))
    expect((await responseOf(redirecting, '/', { json: {} })).status).to.equal(302)
    const failing = served(() => raise(new Error('database down')))
    expect((await rejectionOf(responseOf(failing, '/', { json: {} }))).message).to.equal(
      'database down',
    )
  })

  it("responds in the app's own format, or throws to the framework", async () => {
    const errors = { badInput: 422, body: ({ status }) => ({ code: status }) }
    const own = telling(user, { ...config, errors })
    const replies = [undefined, 'Bearer good'].map((token) =>
      responseOf(own, '/', { json: {}, ...as(token) }),
    )
    expect((await Promise.all(replies)).map(({ body }) => body.code)).to.eql([401, 422])
    const thrown = await rejectionOf(responseOf(telling(user, { errors: 'throw' })))
    expect([thrown.status, thrown.headers]).to.eql([401, { 'www-authenticate': 'Bearer' }])
  })

  it('offers each scheme in a 401 that names none, and leaves one that does', async () => {
    const either = { token: bearer({ required: false }), login: basic({ required: false }) }
    const challengeOf = async (error) =>
      (await responseOf(telling(provider(either, () => raise(error))))).headers.get(
        'www-authenticate',
      )
    expect(await challengeOf(new HttpError(401))).to.equal(
      'Bearer, Basic realm="api", charset="UTF-8"',
    )
    expect(
      await challengeOf(new HttpError(401, 'No', { headers: { 'WWW-Authenticate': 'Own' } })),
    ).to.equal('Own')
    expect(await challengeOf(new HttpError(403))).to.equal(null)
  })

  it('asks for none while the user is overridden', async () => {
    const undo = override(user, () => 'fake')
    try {
      expect((await post('id=1', undefined, { title: 'a' })).body).to.equal('mine')
      expect((await post('id=2')).status).to.equal(400)
    } finally {
      void undo()
    }
    expect((await post('id=1', undefined, { title: 'a' })).status).to.equal(401)
  })

  it('takes no user from a client', async () => {
    const loose = telling(user, { query: z.looseObject({ q: z.string() }) })
    expect((await responseOf(loose, '/?q=a&credential=admin', as('Bearer good'))).body).to.equal(
      'ada',
    )
  })

  it('under direct takes the user, or says to pass one, unless the credential is optional', async () => {
    expect(await telling(user).direct({ credential: 'bob' })).to.equal('bob')
    expect((await rejectionOf(telling(user).direct())).message).to.include('direct({ credential })')
    expect(await telling(bearer({ required: false })).direct()).to.equal('nobody')
  })
})
