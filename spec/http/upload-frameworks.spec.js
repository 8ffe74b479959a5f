// Uploads to every framework, from real clients, and behind the parsers that apps already have.

import { expect } from 'chai'
import { execFile, spawnSync } from 'node:child_process'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import express from 'express'
import multer from 'multer'
import { send } from './endpoint-requests.js'
import { endpointFrameworks, frameworks, serve, withServer } from './frameworks.js'
import { bytesOf, formOf, routes, told } from './upload-routes.js'

const photo = new File([bytesOf(10 * 2 ** 20)], 'Été à Zürich.jpg', { type: 'image/jpeg' })
const icon = new File([bytesOf(300)], '写真.png', { type: 'image/png' })
const note = new File(['{ "a": 1 }\r\n'], 'née.json', { type: 'application/json' })
const hasCurl = spawnSync('curl', ['--version']).status === 0

/** A form as bytes, with the file input that a browser sends when it was left empty. */
async function encoded(form) {
  const response = new Response(form)
  const type = response.headers.get('content-type')
  const empty = `--${type.split('boundary=')[1]}\r\nContent-Disposition: form-data; name="avatar"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n\r\n`
  const body = Buffer.concat([Buffer.from(empty), Buffer.from(await response.arrayBuffer())])
  return { body, headers: { 'content-type': type } }
}

async function expectServed(origin, avatar = icon) {
  const body = formOf('title', 'Café', 'avatar', avatar, 'photos', icon, 'photos', note)
  const response = await fetch(`${origin}/album`, { method: 'POST', body })
  expect(await response.json()).to.eql(await told(['Café', avatar, [icon, note]]))

  const empty = await send(`${origin}/album`, await encoded(formOf('title', 'None')))
  expect(empty.body).to.eql(['None', null, []])

  const large = await encoded(formOf('title', 'x', 'photos', new File([bytesOf(3000)], 'a')))
  for (const sent of [large.body, [large.body]])
    expect((await send(`${origin}/small`, { ...large, body: sent })).status).to.equal(413)
}

describe('uploads on each framework', function () {
  this.timeout(30_000)
  let folder

  before(async () => {
    folder = await mkdtemp(join(tmpdir(), 'uploads-'))
    for (const file of [photo, icon]) await writeFile(join(folder, file.name), await file.bytes())
  })
  after(() => rm(folder, { recursive: true }))

  for (const framework of endpointFrameworks) {
    describe(framework, () => {
      let server
      before(async () => (server = await serve(framework, routes)))
      after(() => server.close())

      it('takes files and an empty input, up to the limit', () =>
        expectServed(server.origin, photo))

      it('rejects a body that is cut', async function () {
        // It parses every body itself, and fails before it calls a handler.
        if (framework === 'Elysia without aot') this.skip()
        const { body, headers } = await encoded(formOf('title', 'x', 'photos', icon))
        const response = await send(`${server.origin}/album`, {
          headers,
          body: body.subarray(0, -100),
        })
        expect(response.status).to.equal(400)
        expect(response.body.detail).to.match(/not valid multipart/)
      })

      it('takes files and an empty input from curl, up to the limit', async function () {
        if (!hasCurl) this.skip()
        const fields = [
          'title=Café',
          'avatar=;filename=""',
          `photos=@${photo.name}`,
          `photos=@${icon.name}`,
        ].flatMap((field) => ['-F', field])
        async function curl(path) {
          const args = ['-s', '--noproxy', '*', ...fields, server.origin + path]
          return JSON.parse((await promisify(execFile)('curl', args, { cwd: folder })).stdout)
        }
        expect(await curl('/album')).to.eql(await told(['Café', null, [photo, icon]]))
        expect(await curl('/small')).to.include({ status: 413 })
      })

      it('tells fetch that a photo is too large', async () => {
        const body = formOf('title', 'x', 'avatar', photo)
        const response = await fetch(`${server.origin}/small`, { method: 'POST', body })
        expect(await response.json()).to.include({ status: 413 })
      })
    })
  }

  const using = (middleware) => ({ prepare: (app) => app.use(middleware) })
  const onFastify = (options) => ({
    parser: true,
    prepare: async (app) => app.register((await import('@fastify/multipart')).default, options),
  })
  const onHapi = (multipart) => ({
    parser: true,
    prepare(server) {
      const route = server.route.bind(server)
      server.route = (one) => route({ ...one, options: { payload: { multipart } } })
    },
  })
  const onHono = (read) => using((c, next) => c.req[read]().then(next))
  const FIELDS = [{ name: 'avatar' }, { name: 'photos' }]

  for (const [framework, parser, options] of [
    ['Express 5', "multer's any", using(multer().any())],
    ['Express 4', "multer's fields", using(multer().fields(FIELDS))],
    ['Express 4', 'the usual parsers', { parser: true }],
    ['Express 5', 'express.raw', using(express.raw({ type: '*/*' }))],
    ['Koa', 'its body parser', { parser: true }],
    ['Fastify', '@fastify/multipart', onFastify({})],
    ['Fastify', 'attachFieldsToBody', onFastify({ attachFieldsToBody: true })],
    ['hapi', 'its parser, with streams', onHapi({ output: 'stream' })],
    ['Elysia', 'its parser', { parser: true }],
    ['Elysia without aot', 'its parser', { parser: true }],
    ['Hono', 'parseBody', onHono('parseBody')],
    ['Hono', 'formData', onHono('formData')],
    ['h3 1', 'readBody', { parser: true }],
  ].filter(([name]) => frameworks.includes(name))) {
    it(`has the files on ${framework} behind ${parser}`, () =>
      withServer(framework, routes, ({ origin }) => expectServed(origin), options))
  }

  it("has the file of multer's single", async () => {
    async function check({ origin }) {
      const response = await fetch(`${origin}/album`, {
        method: 'POST',
        body: formOf('title', '', 'avatar', note),
      })
      expect(await response.json()).to.eql(await told(['', note, []]))
    }
    await withServer('Express 5', routes, check, using(multer().single('avatar')))
  })

  for (const [framework, parser, options, fix] of [
    [
      'Express 5',
      'multer on disk',
      () => using(multer({ dest: folder }).any()),
      /keep files in memory/,
    ],
    ['Express 5', 'express.text', () => using(express.text({ type: '*/*' })), /read it as bytes/],
    ['Hono', 'text', () => onHono('text'), /read it as bytes/],
    [
      'Fastify',
      'keyValues',
      () => onFastify({ attachFieldsToBody: 'keyValues' }),
      /without attachFieldsToBody/,
    ],
    ['hapi', 'its parser', () => onHapi(true), /parse: false/],
    ['hapi', 'its parser, with annotations', () => onHapi({ output: 'annotated' }), /parse: false/],
  ].filter(([name]) => frameworks.includes(name))) {
    it(`says what to change on ${framework} behind ${parser}`, async () => {
      let said = ''
      // Express shows the message in its response, and the other frameworks get a rejection.
      const album = (...args) =>
        routes['/album'](...args).catch((error) => ((said = error.message), new Response('')))
      async function check({ origin }) {
        const body = formOf('title', 'x', 'avatar', note)
        const text = await (await fetch(`${origin}/album`, { method: 'POST', body })).text()
        expect(said || text).to.match(fix)
      }
      await withServer(framework, { '/album': album }, check, options())
    })
  }

  it("rejects a string that Elysia's parser has turned into an array", async () => {
    async function check({ origin }) {
      const body = formOf('title', '["a","b"]')
      const { detail } = await (await fetch(`${origin}/album`, { method: 'POST', body })).json()
      expect(detail).to.match(/one text for "title", but Elysia's parser/)
    }
    await withServer('Elysia without aot', routes, check, { parser: true })
  })

  it('says what to change where API Gateway has passed files on as text', async () => {
    const { body, headers } = await encoded(formOf('title', 'x', 'photos', icon))
    const event = {
      httpMethod: 'POST',
      requestContext: {},
      headers,
      body: String(body),
      isBase64Encoded: false,
    }
    expect(await routes['/album'](event, {}).catch(String)).to.match(/binary media types/)
  })
})
