// The notes API of `npm start`, used through its OpenAPI document by other people's tools.

import { expect } from 'chai'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { compileNotes, serveNotes } from '../package/notes.js'
import { exec, root } from '../support/process.js'
import { launchChromium } from './browser.js'
import { tool, write } from './project.js'
import { TYPESCRIPTS } from './typescripts.js'

const CLIENT = `
import createClient from 'openapi-fetch'
import type { paths } from './api.js'

const client = createClient<paths>({ baseUrl: process.argv[2] })

const created = await client.POST('/notes', {
  headers: { authorization: 'Bearer ada-token' },
  body: { title: 'From a client', tags: ['a', 'b'] },
})
const id: number = created.data!.id
const one = await client.GET('/notes/{id}', { params: { path: { id } } })
const list = await client.GET('/notes', { params: { query: { tag: ['b', 'a'], limit: 5 } } })
const missing = await client.GET('/notes/{id}', { params: { path: { id: 999 } } })
// @ts-expect-error
const bad = await client.GET('/notes/{id}', { params: { path: { id: 'one' } } })

console.log(JSON.stringify([one.data?.title, list.data, missing.error?.detail, bad.error?.errors?.[0]?.in]))
`

describe('the notes API', () => {
  // It stands beside the client's packages, so that it finds them.
  const folder = join(root, 'spec/compat/build/client')
  let server

  before(async () => {
    compileNotes()
    server = await serveNotes()
  })
  after(() => {
    server?.close()
    rmSync(folder, { recursive: true, force: true })
  })

  it('is called by the client that openapi-typescript generates from its document', async () => {
    const document = await (await fetch(`${server.origin}/openapi.json`)).text()
    const compilerOptions = {
      strict: true,
      skipLibCheck: true,
      target: 'es2022',
      module: 'nodenext',
      types: ['node'],
    }
    write(join(folder, 'openapi.json'), document)
    write(join(folder, 'client.ts'), CLIENT)
    write(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
    const env = { ...process.env, REDOCLY_TELEMETRY: 'off' }
    exec(tool('.bin/openapi-typescript'), ['openapi.json', '-o', 'api.d.ts'], { cwd: folder, env })
    exec(TYPESCRIPTS['TypeScript 7'], [], { cwd: folder })

    const [title, list, ...failures] = JSON.parse(
      exec(process.execPath, ['client.js', server.origin], { cwd: folder }),
    )
    expect([title, ...failures]).to.eql(['From a client', 'There is no note 999', 'path'])
    expect(list.map(({ tags }) => tags)).to.eql([['a', 'b']])
  })

  it('gets the token of the Authorize button from its Swagger page, in Chromium', async function () {
    const browser = await launchChromium(this)
    try {
      const page = await browser.newPage()
      const elsewhere = []
      page.on('request', (request) => {
        if (request.url().startsWith('http') && !request.url().startsWith(server.origin))
          elsewhere.push(request.url())
      })
      await page.goto(server.origin)
      await page.getByRole('button', { name: 'Authorize', exact: true }).click()
      await page.getByLabel('auth-bearer-value').fill('ada-token')
      await page.getByRole('button', { name: 'Apply credentials' }).click()
      await page.getByRole('button', { name: 'Close', exact: true }).last().click()
      await page.getByText('Write a note').click()
      await page.getByRole('button', { name: 'Try it out' }).click()
      await page.locator('textarea.body-param__text').fill('{ "title": "From Swagger" }')
      const responded = page.waitForResponse(`${server.origin}/notes`)
      await page.getByRole('button', { name: 'Execute' }).click()

      expect((await responded).status()).to.equal(201)
      expect(await page.locator('.live-responses-table').innerText()).to.match(
        /"From Swagger"[^]*"ada"/,
      )
      expect(elsewhere).to.eql([])
    } finally {
      await browser.close()
    }
  })
})
