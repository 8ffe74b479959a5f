// Text arrives as it was sent, and JSON parts as objects, on every framework and behind its parser.

import { expect } from 'chai'
import multer from 'multer'
import { endpoint } from 'predecorate/http'
import { z } from 'zod'
import { send } from './endpoint-requests.js'
import { endpointFrameworks, frameworks, parsingFrameworks, serve } from './frameworks.js'
import { formOf } from './upload-routes.js'

const Meta = z.object({ n: z.number(), tags: z.array(z.string()) })
const routes = {
  '/json': endpoint({ body: z.object({ it: z.string() }) })(({ body }) => [body.it]),
  '/form': endpoint({ form: { it: { type: String, required: false }, é: { default: '' } } })(
    ({ it, é }) => [it ?? é],
  ),
  '/file': endpoint({ form: { it: File } })(({ it }) => [it.name]),
  '/meta': endpoint({ form: { it: File, meta: Meta } })(({ meta }) => [meta]),
  '/cookie': endpoint({ cookies: { it: String } })(({ it }) => [it]),
  '/header': endpoint({ headers: { it: String } })(({ it, response }) => {
    response.headers.set('x-echo', it)
    return [it]
  }),
}

const utf8 = (text) => Buffer.from(text).toString('latin1')
const typed = (type, bytes) => ({
  headers: { 'content-type': type },
  body: Buffer.from(bytes, 'latin1'),
})
const json = (label, bytes) => ['/json', typed(`application/json; ${label}`, `{"it":"${bytes}"}`)]
const form = (charset, bytes) => [
  '/form',
  typed(`application/x-www-form-urlencoded${charset && `; charset=${charset}`}`, bytes),
]
const file = (name) => [
  '/file',
  typed(
    'multipart/form-data; boundary=B',
    `--B\r\nContent-Disposition: form-data; name="it"; filename="${name}"\r\nContent-Type: text/plain\r\n\r\nx\r\n--B--\r\n`,
  ),
]

const BODIES = [
  ['UTF-8 JSON labelled ISO-8859-1', json('charset=ISO-8859-1', utf8('café')), 'café'],
  ['UTF-8 JSON labelled windows-1251', json('charset=windows-1251', utf8('чай')), 'чай'],
  ['JSON in ISO-8859-1', json('charset=ISO-8859-1', 'caf\xE9'), 'café'],
  ['JSON in Shift_JIS that is valid UTF-8 too', json('charset=Shift_JIS', '\xC3\xA9'), 'ﾃｩ'],
  ['charset= inside another parameter', json('a="b; charset=utf-16"', utf8('café')), 'café'],
  ['a charset after a quoted parameter', json('a="b;c"; charset="latin1"', '\xE9'), 'é'],
  ['a form in ISO-8859-1', form('ISO-8859-1', 'it=caf%E9+%26+th%E9'), 'café & thé'],
  ['a key in ISO-8859-1', form('ISO-8859-1', '%E9=tea'), 'tea'],
  ['an unescaped form in ISO-8859-1', form('ISO-8859-1', 'it=caf\xE9+au%20lait'), 'café au lait'],
  ['a UTF-8 form labelled ISO-8859-1', form('ISO-8859-1', 'it=caf%C3%A9'), 'café'],
  ['a form in Shift_JIS', form('Shift_JIS', 'it=%83A%95%5C'), 'ア表'],
  ['a form in windows-1251 that is valid UTF-8 too', form('windows-1251', 'it=%C5%B8'), 'Её'],
  ['a form with a field _charset_', form('', 'it=%83A&_charset_=Shift_JIS'), 'ア'],
  ['a file name in Latin-1', file('caf\xE9.txt'), 'café.txt'],
]
const HEADERS = [
  ['a cookie in raw UTF-8', ['/cookie', { headers: { cookie: utf8('it=写 voilà') } }], '写 voilà'],
  ['one beside Latin-1', ['/cookie', { headers: { cookie: `a=\xE9; it=${utf8('é')}%21` } }], 'é!'],
  ['a cookie in Latin-1', ['/cookie', { headers: { cookie: 'it=caf\xE9' } }], 'café'],
  ['a header, which keeps its bytes', ['/header', { headers: { it: utf8('日本') } }], utf8('日本')],
]

function describeOn(title, framework, options) {
  // Elysia cannot be kept from parsing, unless it compiles its routes.
  const isParsed = options !== undefined || framework === 'Elysia without aot'

  describe(`text on ${title}`, () => {
    let server
    before(async () => (server = await serve(framework, routes, options)))
    after(() => server.close())

    for (const [name, [path, sent], value] of BODIES) {
      // A parser that misreads these leaves no trace.
      if (isParsed && /valid UTF-8 too|UTF-8 form|_charset_/.test(name)) continue
      it(`is ${isParsed ? 'read rightly or rejected' : 'read'} from ${name}`, async () => {
        const { status, body } = await send(server.origin + path, sent)
        if (!isParsed || status === 200) expect(body).to.eql([value])
        else expect(status).to.be.oneOf([400, 415])
      })
    }

    for (const [name, [path, sent], value] of options ? [] : HEADERS) {
      it(`is read from ${name}`, async () => {
        expect((await send(server.origin + path, sent)).body).to.eql([value])
      })
    }

    it('is rejected where it does not fit its label', async () => {
      const [path, sent] = form('Shift_JIS', 'it=%83')
      expect((await send(server.origin + path, sent)).status).to.be.oneOf([400, 415])
    })

    it('is read from a JSON part beside a file, sent as a field or as a Blob', async () => {
      const meta = { n: 1, tags: ['é'] }
      const text = JSON.stringify(meta)
      for (const sent of [text, new Blob([text], { type: 'application/json' })]) {
        const body = formOf('meta', sent, 'it', new File(['x'], 'a.txt'))
        const response = await fetch(`${server.origin}/meta`, { method: 'POST', body })
        expect(await response.json()).to.eql([meta])
      }
    })
  })
}

for (const framework of endpointFrameworks) describeOn(framework, framework)

const using = (middleware) => ({ prepare: (app) => app.use(middleware) })
const isJSON = (c) => c.req.header('content-type').includes('json')
const withFastifyMultipart = {
  parser: true,
  prepare: async (app) =>
    app.register((await import('@fastify/multipart')).default, { attachFieldsToBody: true }),
}
for (const [framework, parser, options] of [
  ...parsingFrameworks
    .filter((one) => !/hapi|Hono/.test(one))
    .map((one) => [one, 'its parser', { parser: true }]),
  ['Express 5', 'multer', using(multer().any())],
  [
    'Hono',
    'json or parseBody',
    using((c, next) => c.req[isJSON(c) ? 'json' : 'parseBody']().then(next)),
  ],
  ['Fastify', '@fastify/multipart', withFastifyMultipart],
].filter(([name]) => frameworks.includes(name)))
  describeOn(`${framework} behind ${parser}`, framework, options)
