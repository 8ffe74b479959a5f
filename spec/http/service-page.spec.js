// Serves the app of docs/service.md, and runs the page's curl lines against it.

import { getRequestListener } from '@hono/node-server'
import { expect } from 'chai'
import { transformSync } from 'esbuild'
import { exec, spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import sinon from 'sinon'
import { examplesIn } from '../support/examples.js'
import { root } from '../support/process.js'
import { listen } from '../support/server.js'

const PAGE = 'docs/service.md'
const page = readFileSync(join(root, PAGE), 'utf8')

/** `%header{…}` came with curl 7.84. */
const [, major, minor] = /^curl (\d+)\.(\d+)/.exec(spawnSync('curl', ['--version']).stdout) ?? []
const hasCurl = major * 1000 + Number(minor) >= 7084

async function importApp() {
  const file = join(root, 'build/service-page.mjs')
  mkdirSync(join(root, 'build'), { recursive: true })
  writeFileSync(file, transformSync(examplesIn(PAGE)[0].code, { loader: 'ts' }).code)
  return (await import(pathToFileURL(file).href)).app
}

describe('the service in the manual', () => {
  let server
  before(async () => {
    const { fetch } = await importApp()
    server = await listen(getRequestListener(fetch, { overrideGlobalObjects: false }))
  })
  after(() => server.close())

  /** Returns the lines that the server logs while a function runs. */
  async function logOf(run) {
    const log = sinon.stub(console, 'log')
    await run().finally(() => log.restore())
    return log.args.map((words) => `${words.join(' ')}\n`).join('')
  }

  it('sends curl the output, and logs the lines, that its page shows', async function () {
    if (!hasCurl) this.skip()
    const sessions = [...page.matchAll(/^```console\n\$ (.*)\n([^]*?)^```$/gm)]
    expect(sessions).to.have.length(2)
    const log = await logOf(async () => {
      for (const [, line, output] of sessions) {
        const command = `${line.replace('localhost:3000', server.origin)} --noproxy 127.0.0.1`
        expect((await promisify(exec)(command)).stdout).to.equal(output)
      }
    })
    expect(log).to.equal(/^```log\n([^]*?)^```$/m.exec(page)[1])
  })

  it('responds to a preflight, and logs it', async () => {
    const headers = { origin: 'https://app.example', 'access-control-request-method': 'POST' }
    const log = await logOf(async () => {
      const response = await fetch(`${server.origin}/subscribers`, { method: 'OPTIONS', headers })
      expect(response.headers.get('access-control-allow-origin')).to.equal(headers.origin)
    })
    expect(log).to.match(/^[\da-f-]{36} OPTIONS \/subscribers 204\n$/)
  })
})
