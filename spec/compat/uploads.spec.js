// Chromium uploads files: with a plain form to every framework, and from Swagger UI.

import { expect } from 'chai'
import express from 'express'
import { join } from 'node:path'
import { endpointFrameworks, withServer } from '../http/frameworks.js'
import { bytesOf, document, pageOf, routes, tagged, told } from '../http/upload-routes.js'
import { exec, root } from '../support/process.js'
import { listen } from '../support/server.js'
import { launchChromium } from './browser.js'
import { inScratch, tool, write } from './project.js'

const photo = new File([bytesOf(10 * 2 ** 20)], 'Été "à" Zürich.jpg', { type: 'image/jpeg' })
const icon = new File([bytesOf(3000)], '写真.png', { type: 'image/png' })

/** Chromium reads a file from disk many times faster than Playwright can hand it the bytes. */
const chosen = async (file) => write(inScratch('uploads', file.name), await file.bytes())

const FORM = `
<form method="post" action="/album" enctype="multipart/form-data">
  <input name="title" value="Café"><input type="file" name="avatar"><input type="file" name="photos" multiple>
  <button>Send</button>
  <button formaction="/small">Small</button>
  <button formenctype="application/x-www-form-urlencoded">Plain</button>
</form>`

const SWAGGER = `
<div id="ui"></div><script src="/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({ url: '/openapi.json', dom_id: '#ui', validatorUrl: null, tryItOutEnabled: true, docExpansion: 'full' })</script>`

describe('an upload from Chromium', () => {
  let browser, page
  before(async function () {
    browser = await launchChromium(this)
    page = await browser.newPage()
  })
  after(() => browser?.close())

  async function responseTo(button) {
    const responded = page.waitForResponse((response) => response.request().method() === 'POST')
    await page.getByRole('button', { name: button }).click()
    const response = await responded
    return [response.status(), await response.json()]
  }

  for (const framework of endpointFrameworks) {
    it(`comes from a form to ${framework}`, () =>
      withServer(
        framework,
        { ...routes, '/': pageOf(FORM), '/favicon.ico': pageOf('') },
        async ({ origin }) => {
          async function submit(button, ...files) {
            await page.goto(origin)
            await page.setInputFiles('[name=photos]', await Promise.all(files.map(chosen)))
            return responseTo(button)
          }
          expect(await submit('Send', photo, icon)).to.eql([
            200,
            await told(['Café', null, [photo, icon]]),
          ])
          expect(await submit('Send')).to.eql([200, ['Café', null, []]])
          expect((await submit('Small', photo))[0]).to.equal(413)
          expect((await submit('Plain', icon))[1].detail).to.match(/sent as multipart\/form-data/)
        },
      ))
  }

  it('comes from the file inputs of Swagger UI', async () => {
    const server = await listen(
      express()
        .get('/', pageOf(SWAGGER))
        .get('/openapi.json', (req, res) => res.json(document))
        .post('/tagged', tagged)
        .use(express.static(join(root, 'node_modules/swagger-ui-dist'))),
    )
    try {
      await page.goto(server.origin)
      for (const name of ['avatar', 'photos'])
        await page.setInputFiles(
          `[data-property-name=${name}] input[type=file]`,
          await chosen(icon),
        )
      expect(await responseTo('Execute')).to.eql([
        200,
        await told([icon, null, [icon], ['a', 'b']]),
      ])
    } finally {
      await server.close()
    }
  })
})

describe("an upload through a runtime's own parser", () => {
  for (const [runtime, ...args] of [['bun'], ['deno', 'run', '--allow-read', '--allow-env']]) {
    it(`delivers its files on ${runtime}, and gets 400 wherever it is cut`, () => {
      const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
      const output = exec(tool(`.bin/${runtime}`), [...args, 'spec/http/upload-program.js'], {
        env,
      })
      expect(JSON.parse(output)).to.eql({ whole: [null, ['été.txt']], cut: [400] })
    })
  }
})
