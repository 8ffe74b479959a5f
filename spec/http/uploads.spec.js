import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import { expect } from 'chai'
import { buildSync } from 'esbuild'
import { gzipSync } from 'node:zlib'
import { acceptsGET, endpoint, Integer, openapi } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { zodToJsonSchema } from 'zod-to-json-schema'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod3'
import { root } from '../support/process.js'
import { bytesOf, formOf, told } from './upload-routes.js'

const URL = 'http://localhost/'
const a = new File([bytesOf(300)], 'a.png', { type: 'image/png' })
const b = new File(['bee'], 'b.txt', { type: 'text/plain' })

/** The values that the function gets, or else the status and the detail of the response. */
async function post(config, body, headers) {
  let got
  const handler = endpoint(config)(({ request: _, response: __, ...values }) => void (got = values))
  const response = await handler(new Request(URL, { method: 'POST', body, headers }))
  if (!got) return `${response.status} ${(await response.json()).detail}`
  const values = await told(Object.values(got))
  return Object.fromEntries(Object.keys(got).map((name, at) => [name, values[at]]))
}

const MULTIPART = { 'content-type': 'multipart/form-data; boundary=B' }
const part = (names, content) =>
  `--B\r\nContent-Disposition: form-data; ${names}\r\n\r\n${content}\r\n`
const END = '--B--\r\n'
const emptyInput = (key) =>
  part(`name="${key}"; filename=""\r\nContent-Type: application/octet-stream`, '')

function bodyDescribed(form) {
  const info = { title: 'Uploads', version: '1' }
  const table = { '/': { POST: endpoint({ form })(() => {}) } }
  const toJsonSchema = (schema) => (schema._zod ? z.toJSONSchema(schema) : zodToJsonSchema(schema))
  return openapi(table, { info, toJsonSchema }).paths['/'].post.requestBody.content
}

const describable = (types) =>
  Object.fromEntries(Object.entries(types).map(([name, one]) => [name, toStandardJsonSchema(one)]))

const ofZod = (library, file) => ({
  title: library.string(),
  avatar: file,
  photos: library.optional(library.array(file)),
})
const ofValibot = (file) => ({ title: v.string(), avatar: file, photos: v.optional(v.array(file)) })
const isSmall = (file) => file.size < 1000

const FORMS = {
  File: { title: String, avatar: File, photos: { type: [File], required: false } },
  'a list of a schema': {
    title: String,
    avatar: z.file(),
    photos: { type: [z.file()], required: false },
  },
  'z.file() for each name': ofZod(z, z.file()),
  'z.file() in an object': z.object(ofZod(z, z.file().max(1000))),
  'z.instanceof(File)': z.object(ofZod(z, z.instanceof(File).refine(isSmall))),
  'z.custom': ofZod(
    z,
    z.custom((value) => value instanceof File),
  ),
  'z.any().refine': ofZod(
    z,
    z.any().refine((file) => file?.size < 1000),
  ),
  'z.preprocess': z.object(
    ofZod(
      z,
      z.preprocess((value) => value, z.file()),
    ),
  ),
  'zod/mini': mini.object(ofZod(mini, mini.file())),
  'zod 3 for each name': ofZod(z3, z3.instanceof(File)),
  'zod 3 in an object': z3.object(ofZod(z3, z3.instanceof(File).refine(isSmall))),
  'valibot for each name': describable(ofValibot(v.file())),
  'valibot in an object': toStandardJsonSchema(
    v.object(ofValibot(v.pipe(v.file(), v.maxSize(1000)))),
  ),
  'v.instance(Blob)': describable(ofValibot(v.instance(Blob))),
  'ArkType for each name': {
    title: type('string'),
    avatar: type('File'),
    photos: type('File[] | undefined'),
  },
  'ArkType in an object': type({ title: 'string', avatar: 'File', 'photos?': 'File[]' }),
}

describe('uploads', () => {
  for (const [name, form] of Object.entries(FORMS)) {
    describe(`declared with ${name}`, () => {
      const sending = (...items) => post({ form }, formOf('title', 'Trip', ...items))

      it('passes a file, and an array of one or of several', async () => {
        for (const photos of [[a], [b, a]]) {
          const got = await sending('avatar', a, ...photos.flatMap((one) => ['photos', one]))
          expect(got).to.eql({ title: 'Trip', avatar: await told(a), photos: await told(photos) })
        }
      })

      it('treats an empty input as absent', async () => {
        const start = part('name="title"', 'Trip') + emptyInput('photos')
        const avatar = part('name="avatar"; filename="a"', '')
        expect(await post({ form }, start + avatar + END, MULTIPART)).to.include({ photos: null })
        expect(await post({ form }, start + emptyInput('avatar') + END, MULTIPART)).to.match(
          /^400 avatar: is required[^;]*$/,
        )
      })

      it('rejects a string for a file, a file for a string, and two files for one', async () => {
        expect(await sending('avatar', 'a.png')).to.match(
          /^400 avatar: must be a file, sent as multipart\/form-data, not "a.png"/,
        )
        expect(await sending('avatar', a, 'photos', a, 'photos', 'x')).to.match(
          /^400 photos: must be a file/,
        )
        expect(await sending('avatar', a, 'title', b)).to.match(
          /^400 title: must be text, not a file/,
        )
        expect(await sending('avatar', a, 'avatar', b)).to.match(
          /^400 avatar: must be one file, but 2 were sent/,
        )
      })

      it('takes a body of 32 MB by default', async () => {
        const sized = (length) => post({ form }, END, { ...MULTIPART, 'content-length': length })
        expect(await sized(32 * 2 ** 20)).to.match(/^400 /)
        expect(await sized(32 * 2 ** 20 + 1)).to.equal(
          '413 The body must be at most 33554432 bytes',
        )
      })

      it('is described as multipart, with binary strings', () => {
        const content = bodyDescribed(form)
        expect(content).to.have.all.keys('multipart/form-data')
        const { properties, required } = content['multipart/form-data'].schema
        expect(properties.avatar).to.include({ type: 'string', format: 'binary' })
        expect(properties.photos.type).to.equal('array')
        expect(properties.photos.items).to.include({ type: 'string', format: 'binary' })
        expect(required).to.include('avatar').and.not.include('photos')
      })
    })
  }

  it('reads the fields of a multipart body like those of any form', async () => {
    const form = { n: Integer, on: Boolean, tags: [String], note: { required: false } }
    const body = formOf('n', '7', 'on', 'on', 'tags[1]', 'b&c=%', 'tags[0]', 'é', 'other', a)
    expect(await post({ form }, body)).to.eql({ n: 7, on: true, tags: ['é', 'b&c=%'], note: null })
    expect(await post({ form: { on: { default: false } } }, END, MULTIPART)).to.eql({ on: false })
  })

  it('keeps the limits of a form that declares no file', async () => {
    const form = { note: String }
    expect(await post({ form }, formOf('note', 'x'.repeat(2 ** 20)))).to.match(/^413 .* 1048576 /)
    expect(await post({ form, limits: { pairs: 1 } }, formOf('note', '', 'a', a))).to.match(
      /at most 1 pairs/,
    )
    expect(await post({ form, limits: { length: 9 } }, formOf('note', 'too long'))).to.match(
      /at most 9 characters/,
    )
  })

  it('counts the parts of a body before it parses them', async () => {
    const config = { form: { it: [File] }, limits: { pairs: 3 } }
    const file = part('name="it"; filename="a"', '\n--A')
    expect((await post(config, file.repeat(3) + END, MULTIPART)).it).to.have.length(3)
    expect(await post(config, part('broken', '').repeat(4) + END, MULTIPART)).to.match(
      /at most 3 pairs/,
    )
  })

  it('rejects a field that is not UTF-8, and accepts a replacement character that was sent', async () => {
    const file = Buffer.from(part('name="x"; filename="x"', '\uFFFD') + END)
    const sending = (encoding, text) =>
      post(
        { form: { it: String } },
        Buffer.concat([Buffer.from(part('name="it"', text), encoding), file]),
        MULTIPART,
      )
    expect(await sending('latin1', 'café')).to.equal('400 the form: has a text that is no UTF-8')
    expect(await sending('utf8', 'caf\uFFFD')).to.eql({ it: 'caf\uFFFD' })
  })

  it('reads the key of a file like that of any field', async () => {
    const form = { photos: { type: [File], alias: 'my-photos', default: [] } }
    expect(await post({ form }, formOf('my-photos[1]', a, 'my-photos[0]', b))).to.eql({
      photos: await told([b, a]),
    })
    expect(await post({ form }, formOf('myPhotos', a))).to.match(/^400 .*was sent as "myPhotos"/)
    expect(
      await post({ form: z.strictObject({ one: z.file() }) }, formOf('one', a, 'two', a)),
    ).to.match(/^400 two: /)
  })

  it('applies the rules of a schema to each file', async () => {
    const form = { photos: [z.file().mime('image/png', 'Send a PNG')] }
    expect(await post({ form }, formOf('photos', a, 'photos', b))).to.equal(
      '400 photos: item 2: Send a PNG',
    )
  })

  it('passes files and strings in their order to a schema that takes both', async () => {
    const either = z.union([z.file(), z.url()])
    const body = formOf('one', URL, 'all', a, 'all', URL, 'all', b)
    expect(await post({ form: { one: either, all: z.array(either) } }, body)).to.eql({
      one: URL,
      all: await told([a, URL, b]),
    })
  })

  it('passes a file to an opaque schema, but never to one that converts it to a string', async () => {
    expect(await post({ form: { it: z.unknown() } }, formOf('it', a))).to.eql({ it: await told(a) })
    for (const it of [z.coerce.string(), z.preprocess(String, z.string()), z.string().catch('')])
      expect(await post({ form: { it } }, formOf('it', a))).to.match(
        /^400 it: must be text, not a file/,
      )
  })

  it('tells a form without an enctype what to send, and takes one without files', async () => {
    const sending = (text) =>
      post({ form: { it: { type: File, required: false } } }, new URLSearchParams(text))
    expect(await sending('it=a.png')).to.match(/^400 it: must be a file, sent as multipart/)
    expect(await sending('it=')).to.eql({ it: null })
    expect(
      await post({ form: { it: File } }, '{}', { 'content-type': 'application/json' }),
    ).to.match(/^415 .*multipart\/form-data/)
  })

  it('rejects a multipart body that is cut at any byte, or has no boundary', async () => {
    const form = { it: { type: File, required: false } }
    const whole = part('name="x"', '1') + part('name="it"; filename="a"', 'content') + END
    for (let length = 1; length < whole.length - 2; length++)
      expect(await post({ form }, whole.slice(0, length), MULTIPART), length).to.match(
        /^400 the form: is not valid multipart/,
      )
    expect(await post({ form }, whole, { 'content-type': 'multipart/form-data' })).to.match(
      /^400 .*no boundary/,
    )
    const packed = await post({ form }, gzipSync(whole), {
      ...MULTIPART,
      'content-encoding': 'gzip',
    })
    expect(packed.it.name).to.equal('a')
  })

  it('names the line ends of a multipart body that was saved with LF', async () => {
    const saved = (part('name="it"', 'a') + END).replaceAll('\r', '')
    expect(await post({ form: { it: String } }, saved, MULTIPART)).to.match(/^400 .*with CR LF$/)
  })

  it('leaves out the blank lines after a form that was sent from a file', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' }
    for (const end of ['', '\r', '\r\n\r\n', '\n\n\n', '\n  '])
      expect(await post({ form: { it: String } }, `it=a%0A ${end}`, headers)).to.eql({ it: 'a\n ' })
  })

  it('rejects a file outside a form at decoration time', () => {
    const fix = /only a form can hold a file; declare it as in endpoint\(\{ form: /
    for (const it of [File, [File], { type: File }, z.file(), v.array(v.file()), type('File')])
      for (const where of ['path', 'query', 'headers', 'cookies'])
        expect(() => endpoint({ [where]: { it } })).to.throw(fix)
    for (const body of [
      z.file(),
      z.object({ it: z.instanceof(File) }),
      v.object({ it: v.array(v.file()) }),
    ])
      expect(() => endpoint({ body })).to.throw(fix)
    expect(() => endpoint({ body: File })).to.throw(fix)
    expect(() => acceptsGET({ it: File })).to.throw(fix)
  })

  it('waits for a lazy schema that is not ready at decoration time', async () => {
    const handler = endpoint({
      query: { q: z.lazy(() => Text) },
      form: { it: z.lazy(() => Upload) },
    })(({ it }) => it.name)
    const [Text, Upload] = [z.string(), z.file()]
    const response = await handler(
      new Request(`${URL}?q=1`, { method: 'POST', body: formOf('it', a) }),
    )
    expect(await response.json()).to.equal('a.png')
  })

  it('is no part of a bundle that uses only acceptsGET', () => {
    function bundleOf(name) {
      const stdin = { contents: `export { ${name} } from 'predecorate/http'`, resolveDir: root }
      return buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false })
        .outputFiles[0].text
    }
    const [large, small] = ['endpoint', 'acceptsGET'].map(bundleOf)
    for (const words of ['multipart', 'must be a file', 'fieldname', '[object File]']) {
      expect(large.includes(words), words).to.equal(true)
      expect(small.includes(words), words).to.equal(false)
    }
  })

  it('takes files in a direct call', async () => {
    const form = { avatar: File, photos: { type: [File], default: [] } }
    const save = endpoint({ form })(({ avatar, photos }) => [avatar === a, photos])
    expect(await save.direct({ avatar: a })).to.eql([true, []])
  })
})
