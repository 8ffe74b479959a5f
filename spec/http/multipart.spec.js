// The multipart parser: what real clients send, what is malformed, and how it compares with busboy.

import { type } from 'arktype'
import busboy from 'busboy'
import { expect } from 'chai'
import { Schema } from 'effect'
import fc from 'fast-check'
import { buffer } from 'node:stream/consumers'
import { endpoint, openapi } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { itHolds } from '../support/property.js'

const MULTIPART = 'multipart/form-data; boundary=B'
const END = '--B--\r\n'
const utf8 = (text) => Buffer.from(text).toString('latin1')
const part = (names, content, ...headers) =>
  ['--B', `Content-Disposition: form-data; ${names}`, ...headers, '', content, ''].join('\r\n')

async function plain(value) {
  if (Array.isArray(value)) return Promise.all(value.map(plain))
  if (!(value instanceof File)) return value
  return `${value.name}: ${Buffer.from(await value.arrayBuffer()).toString('latin1')}`
}

/** Posts a byte string, and returns the value of `it`, or the status and the detail of the error. */
async function post(it, bytes, contentType = MULTIPART, limits = {}) {
  let got
  const handler = endpoint({ form: { it }, limits })((values) => void (got = values))
  const sent = { body: Buffer.from(bytes, 'latin1'), headers: { 'content-type': contentType } }
  const response = await handler(new Request('http://localhost/', { method: 'POST', ...sent }))
  return got ? plain(got.it) : `${response.status} ${(await response.json()).detail}`
}

describe('a multipart body', () => {
  for (const [names, name] of [
    ["name=it; filename=a.txt; filename*=utf-8''%C3%A9+b.txt", 'é+b.txt'],
    ["name=it; filename*=ISO-8859-1'fr'%E9.txt; filename=a.txt", 'é.txt'],
    ['filename="a.txt"; name="it"', 'a.txt'],
    ['name="it";filename="a.txt";', 'a.txt'],
    ['NAME = "it" ;\r\n\tFileName = a b.txt ', 'a b.txt'],
    [String.raw`name="it"; filename="12\" record.txt"`, '12" record.txt'],
    ['name="it"; filename="12%22 at 100%25.txt"', '12" at 100%25.txt'],
    [String.raw`filename="C:\tea\"; name="it"`, 'C:\\tea\\'],
    ['filename="a; name=b.txt"; name="it"', 'a; name=b.txt'],
    [utf8('name=it; filename=voilà'), 'voilà'],
    ['name="it"; filename="r\xE9sum\xE9.txt"', 'résumé.txt'],
  ]) {
    it(`has the file name ${name} in ${JSON.stringify(names)}`, async () => {
      expect(await post(File, part(names, 'tea') + END)).to.equal(`${name}: tea`)
    })
  }

  it('may have a preamble, an epilogue and padding', async () => {
    const body = `Hello --B\r\n--B \t${part('name=it', 'tea').slice(3)}--B-- \r\n`
    expect(await post(String, body + 'x'.repeat(5000) + part('name=it', 'no'))).to.equal('tea')
  })

  it("keeps the boundary's text wherever it is not a whole line", async () => {
    const content = 'a--B\r\n--Bb\r\n--B--c\r\n --B\r\n\n--B\r\n'
    expect(await post(String, part('name=it', content) + END)).to.equal(content)
  })

  it('takes its boundary from the parameter of that name alone', async () => {
    const contentType = 'multipart/form-data; x="; boundary=A";BOUNDARY="B"'
    expect(await post(String, part('name=it', 'tea') + END, contentType)).to.equal('tea')
  })

  it('has an empty value where a part ends with its headers', async () => {
    const body = `--B\r\nContent-Disposition: form-data; name=it; filename=a\r\n\r\n${END}`
    expect(await post(File, body)).to.equal('a: ')
  })

  it("is decoded by the charset of the part, of the body, or of the field '_charset_'", async () => {
    const labelled = (charset, bytes) =>
      post(String, part('name=it', bytes, `Content-Type: text/plain; charset=${charset}`) + END)
    expect(await labelled('ISO-8859-1', 'caf\xE9')).to.equal('café')
    expect(await labelled('ISO-8859-1', utf8('café'))).to.equal('café')
    expect(await labelled('utf-16le', 'h\0i\0')).to.equal('hi')
    expect(await labelled('Shift_JIS', '\x83')).to.match(/^400 .* no SHIFT_JIS/)
    expect(await labelled('klingon', 'a')).to.match(/^415 .*"klingon"/)

    const text = part('name=it', '\x83A')
    expect(await post(String, text + END, `${MULTIPART}; charset=Shift_JIS`)).to.equal('ア')
    const file = part('name=it; filename="\x95\x5C"', 'x')
    expect(await post(File, file + part('name=_charset_', 'Shift_JIS') + END)).to.equal('表: x')
    expect(await post(File, file + END)).to.match(/^400 .*file name that is not UTF-8/)
  })

  it('has a file with no file name where a file is declared', async () => {
    const png = part('name=it', 'tea', 'Content-Type: image/png') + END
    const text = part('name=it', 'tea', 'Content-Type: text/plain') + END
    const either = z.union([z.file(), z.string()])
    expect(await post(File, png)).to.equal(': tea')
    expect(await post([File], text)).to.eql([': tea'])
    expect(await post(File, part('name=it', '\xFF') + END)).to.equal(': \xFF')
    expect([await post(either, png), await post(either, text)]).to.eql([': tea', 'tea'])
    expect(await post(String, png)).to.equal('tea')
  })

  it('may have a binary part that is not declared', async () => {
    const other = part('name=other', '\xFF', 'Content-Type: application/octet-stream')
    expect(await post(String, other + part('name=it', 'tea') + END)).to.equal('tea')
  })

  it('may be empty as .NET sends it', async () => {
    expect(await post({ default: 'none' }, `--B\r\n\r\n${END}`)).to.equal('none')
  })

  it('may be in base64', async () => {
    const body = part('name=it; filename=a', '/3Rl\r\nYQ==', 'Content-Transfer-Encoding: BASE64')
    expect(await post(File, body + END)).to.equal('a: \xFFtea')
  })

  const good = part('name=it', 'tea')
  for (const [body, detail] of [
    [good, 'is cut short before its last boundary'],
    [(good + END).replaceAll('--B', '--C'), 'no line has the boundary'],
    [`\xEF\xBB\xBF${good}${END}`, 'first part does not follow a line with just the boundary'],
    [`${good}--B\r\n\r\ntea\r\n${END}`, 'part 2 needs Content-Disposition'],
    [part('filename=a', '') + END, 'not "form-data; filename=a"'],
    [part('name="it"; filename="a', '') + END, 'part 1 needs'],
    [part('name=it; name=other', '') + END, 'part 1 needs'],
    [part(`name=it${';a'.repeat(40)}`, '') + END, 'part 1 needs'],
    [good.replace('form-data', 'attachment') + END, 'part 1 needs'],
    [good.replace('\r\n\r\n', '\r\n') + END, 'part 1 has no blank line'],
    [part('name=it', '', `X: ${'x'.repeat(20_000)}`) + END, 'at most 16384 bytes of headers'],
    [part('name=it\n\nlost', '') + END, 'with CR LF'],
    [`${good.slice(0, -2)}\n${good}${END}`, 'lines with CR LF'],
    [(good + END).replaceAll('\n', ''), 'its lines with CR LF'],
    [part('name=it', '*', 'Content-Transfer-Encoding: base64') + END, 'read as "base64"'],
    [part('name=it', '=E9', 'Content-Transfer-Encoding: quoted-printable') + END, 'printable"'],
    [part('name=it; filename*=a', '') + END, 'file name'],
  ]) {
    it(`gets a 400 that says: ${detail}`, async () => {
      expect(await post(String, body))
        .to.match(/^400 the form: /)
        .and.include(detail)
    })
  }
})

describe('a field whose schema takes an object', () => {
  const Meta = z.object({ n: z.number(), at: z.date().optional() })
  const json = (text, names = 'name=it') => part(names, text, 'Content-Type: application/json')

  it('is read from JSON in a field, in a Blob and in a urlencoded form', async () => {
    for (const schema of [Meta, v.object({ n: v.number() }), type({ n: 'number' })]) {
      for (const sent of [part('name=it', '{"n":1}'), json('{"n":1}', 'name=it; filename=blob')])
        expect(await post(schema, sent + END)).to.eql({ n: 1 })
      expect(await post(schema, 'it={"n":1}', 'application/x-www-form-urlencoded')).to.eql({ n: 1 })
    }
  })

  it('is read and documented for any Standard JSON Schema', async () => {
    const standard = (schema) => Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(schema))
    const Struct = Schema.Struct({ n: Schema.Finite })
    for (const [schema, value] of [
      [standard(Struct), { n: 1 }],
      [standard(Schema.NullOr(Struct.annotate({ identifier: 'Meta' }))), { n: 1 }],
      [standard(Schema.Array(Struct)), [{ n: 1 }]],
      [[standard(Struct)], [{ n: 1 }]],
    ]) {
      for (const sent of [part('name=it', '{"n":1}'), json('{"n":1}', 'name=it; filename=blob')])
        expect(await post(schema, sent + END)).to.eql(value)
      const POST = endpoint({ form: { file: File, it: schema } })(() => {})
      const { paths } = openapi({ '/': { POST } }, { info: { title: 'A', version: '1' } })
      const { encoding } = paths['/'].post.requestBody.content['multipart/form-data']
      expect(encoding).to.eql({ it: { contentType: 'application/json' } })
    }
    const parsing = standard(Schema.fromJsonString(Struct))
    expect(await post(parsing, json('{"n":1}') + END)).to.eql({ n: 1 })
  })

  it('has its dates', async () => {
    const got = await post(Meta, json('{"n":1,"at":"2025-03-04"}') + END)
    expect(got).to.eql({ n: 1, at: new Date('2025-03-04') })
  })

  it('takes an array as one part, or as a part for each item', async () => {
    for (const schema of [[Meta], z.array(Meta)]) {
      expect(await post(schema, json('{"n":1}') + END)).to.eql([{ n: 1 }])
      for (const sent of [json('[{"n":1},{"n":2}]'), json('{"n":1}') + json('{"n":2}')])
        expect(await post(schema, sent + END)).to.eql([{ n: 1 }, { n: 2 }])
      for (const sent of ['5', '"a"', '[null]'])
        expect(await post(schema, json(sent) + END)).to.match(/^400 it: /)
    }
  })

  it('may be null where its schema allows that', async () => {
    expect(await post(Meta.nullable(), json('null') + END)).to.equal(null)
    expect(await post(Meta, json('null') + END)).to.match(/^400 it: /)
  })

  it('is read for a key of an object schema', async () => {
    const handler = endpoint({ form: z.object({ meta: Meta }) })(({ meta }) => meta)
    const body = new URLSearchParams({ meta: '{"n":1}' })
    const response = await handler(new Request('http://localhost/', { method: 'POST', body }))
    expect(await response.json()).to.eql({ n: 1 })
  })

  it('is absent when it is blank', async () => {
    expect(await post(Meta.optional(), json('', 'name=it; filename=""') + END)).to.equal(undefined)
  })

  it('is held to the rules of a JSON body', async () => {
    for (const [text, detail] of [
      ['{n:1}', 'is not valid JSON'],
      ['{"n":"1"}', 'expected number'],
      ['{"n":1,"__proto__":{}}', '__proto__'],
      ['['.repeat(200) + ']'.repeat(200), '128 levels'],
    ])
      expect(await post(Meta, json(text) + END))
        .to.match(/^400 it: /)
        .and.include(detail)
  })

  it('stays a string for a schema that parses it, or takes a string too', async () => {
    const body = json('{"n":1}') + END
    expect(await post(z.preprocess(JSON.parse, Meta), body)).to.eql({ n: 1 })
    expect(await post(z.union([Meta, z.string()]), body)).to.equal('{"n":1}')
  })
})

describe('generated multipart bodies', () => {
  const joined = (...pieces) =>
    fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((some) => some.join(''))
  const NEAR_DELIMITERS = ['\r', '\n', '\r\n', '-', '--', 'x--B', '\r\n--A', 'a', utf8('é')]
  const file = fc.record({
    name: joined('a', ' ', ';', '=', '\\"', '\\\\', utf8('é写'), 'name=').map((text) => `f${text}`),
    content: joined(...NEAR_DELIMITERS, '\0', '\xFF'),
  })
  const field = fc.record({ content: joined(...NEAR_DELIMITERS).map((text) => `t${text}`) })
  const style = fc.record({
    key: fc.constantFrom('name=it', 'name="it"', 'Name="it"'),
    gap: fc.constantFrom(';', '; ', ';\t'),
    isReversed: fc.boolean(),
    headers: fc.subarray(['content-type: text/plain', 'Content-Transfer-Encoding: 8bit', 'X: y']),
  })
  const anyPart = fc
    .tuple(fc.oneof(file, field), style)
    .map(([{ name, content }, { key, gap, isReversed, headers }]) => {
      const names = name ? [key, `filename="${name}"`] : [key]
      return part((isReversed ? names.toReversed() : names).join(gap), content, ...headers)
    })
  const around = fc.constantFrom('', '\r\n', 'Some words\r\n')
  const body = fc
    .tuple(around, fc.array(anyPart, { minLength: 1, maxLength: 4 }), around)
    .map(([preamble, parts, epilogue]) => preamble + parts.join('') + END + epilogue)
  const Values = z.array(z.union([z.file(), z.string()]))

  function byBusboy(bytes) {
    const values = []
    const options = { preservePath: true, defParamCharset: 'utf8' }
    const read = async (stream, name) => `${name}: ${(await buffer(stream)).toString('latin1')}`
    return new Promise((resolve, reject) => {
      busboy({ headers: { 'content-type': MULTIPART }, ...options })
        .on('field', (_, value) => values.push(value))
        .on('file', (_, stream, { filename }) => values.push(read(stream, filename)))
        .on('close', () => resolve(Promise.all(values)))
        .on('error', reject)
        .end(Buffer.from(bytes, 'latin1'))
    })
  }

  itHolds(
    'are read as busboy reads them',
    fc.asyncProperty(body, async (bytes) => {
      expect(await post(Values, bytes)).to.eql(await byBusboy(bytes))
    }),
    300,
  )

  const damage = fc.tuple(fc.nat(), fc.nat(6), joined('\r\n', '\n', '--B', '"', ';', '\\', '\xFF'))
  itHolds(
    'are read or get a 400, however they are damaged',
    fc.asyncProperty(body, fc.array(damage, { minLength: 1 }), async (whole, edits) => {
      let bytes = whole
      for (const [place, length, text] of edits) {
        const at = place % bytes.length
        bytes = bytes.slice(0, at) + text + bytes.slice(at + length)
      }
      const got = await post(Values, bytes)
      if (!Array.isArray(got)) expect(got).to.match(/^400 (the form|it): \w/)
    }),
  )
})
