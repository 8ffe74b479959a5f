// The one table of requests that the endpoints must respond to alike on every framework.

import { expect } from 'chai'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { deflateSync, gzipSync } from 'node:zlib'

/** Sends just the headers that are given, as `fetch` would not. An array is a body in chunks. */
export function send(
  url,
  { body, headers = {}, method = body === undefined ? 'GET' : 'POST' } = {},
) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method, headers, agent: false }, async (response) => {
      const [type] = response.headers['content-type']?.split(';') ?? []
      const content = await text(response)
      const { statusCode: status, headers: got } = response
      resolve({
        status,
        type,
        headers: got,
        body: type?.endsWith('json') ? JSON.parse(content) : content,
      })
    })
    outgoing.on('error', reject)
    if (Array.isArray(body)) for (const chunk of body) outgoing.write(chunk)
    outgoing.end(Array.isArray(body) ? undefined : body)
  })
}

const typed = (type, body, headers) => ({ body, headers: { 'Content-Type': type, ...headers } })
export const json = (body, headers) => typed('application/json', body, headers)
export const form = (body) => typed('application/x-www-form-urlencoded', body)

const ok = (body, status = 200, more) => ({ status, type: 'application/json', body, ...more })
const problem = (status, detail, more) => ({
  status,
  type: 'application/problem+json',
  detail,
  ...more,
})
const rejected = (errors) => problem(400, /./, { errors })

const DRAFT = '{"title":"café €"}'
const created = ok({ title: 'café €', tags: [] }, 201, {
  headers: { location: '/notes/1', 'set-cookie': ['a=1', 'b=2'] },
})
const LONG = JSON.stringify({ title: 'x'.repeat(3000) })
const utf16 = (content) => Buffer.from(content, 'utf16le')
const authenticated = { headers: { 'x-token': 'secret' } }

const table = [
  ['a path value', '/notes/1?id=2&full=true', {}, ok({ id: 1, title: 'All of it' })],
  ['an escaped path value', '/names/caf%C3%A9%20au%20lait+1', {}, ok({ name: 'café au lait+1' })],
  ['an HttpError', '/notes/10', {}, problem(404, /^There is no note 10$/)],
  [
    'issues in two parts',
    '/notes/x?full=maybe',
    {},
    rejected({ 'path id': /whole number/, 'query full': /true or false/ }),
  ],
  ['a near miss', '/loose?page_size=5', {}, rejected({ 'query pageSize': /"page_size"/ })],
  ['keys that a loose schema lets through', '/loose?user=bob&body=1', {}, ok({ pageSize: 20 })],
  ['a JSON body', '/drafts', json(DRAFT), created],
  [
    'a body in chunks',
    '/drafts',
    json([...Buffer.from(DRAFT)].map((byte) => Buffer.of(byte))),
    created,
  ],
  ['Windows line ends', '/drafts', json('{\r\n  "title": "café €"\r\n}\r\n'), created],
  ['a charset', '/drafts', typed('application/json; charset="UTF-8"', DRAFT), created],
  [
    'issues in query and body',
    '/drafts?n=x',
    json('{"tags":["a",1]}'),
    rejected({ 'query n': /number/, 'body title': /string|Required/, 'body tags.1': /string/ }),
  ],
  [
    'a number as text, in valibot',
    '/valibot',
    json('{"n":[1,"2"]}'),
    rejected({ 'body n.1': /number/ }),
  ],
  [
    'a number as text, in ArkType',
    '/arktype',
    json('{"n":[1,"2"]}'),
    rejected({ 'body n.1': /number/ }),
  ],
  ['a body for valibot', '/valibot', json('{"n":[1]}'), ok({ body: { n: [1] } })],
  ['a body for ArkType', '/arktype', json('{"n":[1]}'), ok({ body: { n: [1] } })],
  ['no body', '/drafts', { method: 'POST' }, rejected({ 'body ': /is required/ })],
  ['no body, where it is optional', '/optional', { method: 'POST' }, ok({})],
  [
    'curl -d with no header',
    '/drafts',
    form(DRAFT),
    problem(415, /Content-Type: application\/json/),
  ],
  [
    "a cross-site form's JSON",
    '/drafts',
    typed('text/plain', DRAFT),
    problem(415, /not "text\/plain"/),
  ],
  ['no content type', '/drafts', { body: DRAFT }, problem(415, /Content-Type: application\/json/)],
  ['a body over the limit', '/drafts', json(LONG), problem(413, /at most 2000 bytes/)],
  [
    'chunks over the limit',
    '/drafts',
    json([LONG.slice(0, 9), LONG.slice(9)]),
    problem(413, /2000/),
  ],
  [
    'a form',
    '/form',
    form('name=Ada+L%C3%B6w&age=36&tag=a&tag=b'),
    ok({ name: 'Ada Löw', age: 36, tag: ['a', 'b'] }),
  ],
  [
    'a bad form',
    '/form',
    form('age=old'),
    rejected({ 'form name': /required/, 'form age': /"old"/ }),
  ],
  [
    'JSON for a form',
    '/form',
    json('{"name":"Ada","age":36}'),
    problem(415, /x-www-form-urlencoded/),
  ],
  [
    'headers and cookies',
    '/sent',
    {
      headers: {
        'x-COUNT': '3',
        'X-Langs': 'en, de',
        cookie: 'other=1; session="a+b%20c"; session=old',
      },
    },
    ok({ 'X-Count': 3, langs: ['en', 'de'], session: 'a+b c', visits: 0 }),
  ],
  [
    'bad headers and cookies',
    '/sent?X-Count=3',
    { headers: { cookie: 'session=%E9; visits=x' } },
    rejected({
      'header X-Count': /required/,
      'cookie session': /no UTF-8/,
      'cookie visits': /number/,
    }),
  ],
  ['a provider that reads a header', '/user?user=bob', authenticated, ok({ user: 'ada' })],
  [
    'a provider that rejects',
    '/user?user=bob',
    {},
    problem(401, /Sign in/, { headers: { 'www-authenticate': 'Bearer' } }),
  ],
  ['no result', '/nothing', {}, { status: 204, body: '' }],
  ['a status that the function sets', '/accepted', {}, ok('soon', 202)],
  ["data that looks like Lambda's response", '/data', {}, ok({ statusCode: 7 })],
  [
    'a Response',
    '/response',
    {},
    { status: 418, type: 'text/plain', body: 'tea', headers: { 'x-extra': 'yes' } },
  ],
  ['bytes', '/bytes', {}, { status: 200, type: 'application/octet-stream', body: 'raw' }],
  [
    'an async generator',
    '/lines',
    authenticated,
    { status: 200, type: 'text/csv', body: 'name\nada\n' },
  ],
  ['an async generator that is rejected', '/lines', {}, problem(401, /Sign in/)],
  ['an error as of http-errors', '/exposed', {}, problem(409, /^It is taken$/)],
  ['an HttpError of the server', '/down', {}, problem(503, /^Service Unavailable$/)],
]

/** A framework's own parser may reject these in its own words, before the endpoint is called. */
const unusual = [
  ['a byte-order mark', '/drafts', json(`\uFEFF${DRAFT}`), created],
  ['UTF-16 with a mark', '/drafts', json(utf16(`\uFEFF${DRAFT}`)), created],
  [
    'UTF-16 as a charset',
    '/drafts',
    typed('application/json;charset=utf-16', utf16(DRAFT).swap16()),
    created,
  ],
  ['a content type in capitals', '/drafts', typed('Application/JSON', DRAFT), created],
  ['a type built on JSON', '/drafts', typed('application/merge-patch+json', DRAFT), created],
  ['gzip', '/drafts', json(gzipSync(DRAFT), { 'content-encoding': 'gzip' }), created],
  ['deflate', '/drafts', json(deflateSync(DRAFT), { 'content-encoding': 'Deflate' }), created],
  [
    'gzip that grows over the limit',
    '/drafts',
    json(gzipSync(LONG), { 'content-encoding': 'gzip' }),
    problem(413, /2000/),
  ],
  [
    'gzip without its header',
    '/drafts',
    json(gzipSync(DRAFT)),
    rejected({ 'body ': /Content-Encoding: gzip/ }),
  ],
  [
    'broken gzip',
    '/drafts',
    json(gzipSync(DRAFT).subarray(0, 20), { 'content-encoding': 'gzip' }),
    problem(400, /not valid gzip/),
  ],
  ['an empty body', '/drafts', json(''), rejected({ 'body ': /is required/ })],
  ['malformed JSON', '/drafts', json("{'title':1}"), rejected({ 'body ': /not valid JSON/ })],
  [
    'a __proto__ key',
    '/optional',
    json('[{"\\u005f_proto__":{"admin":true}}]'),
    rejected({ 'body ': /__proto__/ }),
  ],
  [
    'deep nesting',
    '/optional',
    json('['.repeat(20_000) + ']'.repeat(20_000)),
    rejected({ 'body ': /128 levels/ }),
  ],
]

/** A framework's own parser decodes these as it sees fit, and the endpoint never sees their bytes. */
const undecoded = [
  [
    'windows-1252 as a charset',
    '/drafts',
    typed(
      'application/json; charset=windows-1252',
      Buffer.from('{"title":"caf\xE9 \x80"}', 'latin1'),
    ),
    created,
  ],
  [
    'bytes that are no UTF-8',
    '/drafts',
    json(Buffer.from('{"title":"caf\xE9"}', 'latin1')),
    rejected({ 'body ': /not valid UTF-8/ }),
  ],
  [
    'an unknown charset',
    '/drafts',
    typed('application/json; charset=klingon', DRAFT),
    problem(415, /"klingon"/),
  ],
  [
    'an escape that is no UTF-8',
    '/form',
    form('name=caf%E9&age=1&tag=%EF%BF%BD'),
    rejected({ 'form name': /no UTF-8/ }),
  ],
  [
    'a form from a file',
    '/form',
    form('\uFEFFage=1&name=Ada\r\n'),
    ok({ name: 'Ada', age: 1, tag: [] }),
  ],
]

function expectReply(reply, { detail, errors, headers = {}, ...expected }) {
  expect(reply, JSON.stringify(reply.body)).to.deep.include(expected)
  for (const [name, value] of Object.entries(headers)) expect(reply.headers[name]).to.eql(value)
  if (!detail) return
  expect(reply.body).to.include({ status: expected.status }).and.have.property('title')
  expect(reply.body.detail).to.match(detail)
  const listed = reply.body.errors?.map((error) => [`${error.in} ${error.parameter}`, error.detail])
  expect(listed?.map(([place]) => place)).to.eql(errors && Object.keys(errors))
  for (const [place, words] of listed ?? []) expect(words).to.match(errors[place])
}

/** The specs of a framework that serves `endpoints`. With `parser`, its own body parser runs first. */
export function itServesTheEndpoints(origin, { parser = false } = {}) {
  for (const row of [...table, ...unusual, ...(parser ? [] : undecoded)]) {
    const [title, path, sent, expected] = row
    it(`responds to ${title} with ${expected.status}`, async () => {
      const reply = await send(origin() + path, sent)
      const isParsers = parser && unusual.includes(row) && reply.status >= 400
      if (isParsers) expect(reply.body).not.to.eql(created.body)
      else expectReply(reply, expected)
    })
  }
}
