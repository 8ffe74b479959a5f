import { expect } from 'chai'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { listen } from '../support/server.js'
import { launchChromium } from './browser.js'
import { expectShared, expectUnsupported } from './lifetimes.js'
import { modules } from './modules.js'
import { inScratch, need, project, tool, write } from './project.js'

function expectAllPassed({ passed, failures }) {
  expect(failures).to.eql([])
  expect(passed).to.be.above(130)
}

function workerdArguments(flags) {
  const main = 'spec/compat/programs/app.js'
  const paths = [main, ...[...modules.keys()].filter((path) => path !== main)]
  for (const path of paths) write(inScratch('workerd', path), modules.get(path))
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "app", worker = (compatibilityDate = "2025-01-01", compatibilityFlags = ${JSON.stringify(flags)}, modules = [
        ${paths.map((path) => `(name = "${path}", esModule = embed "${path}")`).join()}
      ]))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "app")]
    );`
  return ['serve', write(inScratch('workerd', 'config.capnp'), config), '--control-fd=1']
}

const servers = {
  Bun: ['bun', () => ['--no-install', 'spec/compat/programs/serve.js']],
  Deno: [
    'deno',
    () => [
      'run',
      '--allow-net=127.0.0.1',
      '--allow-env',
      '--allow-read',
      'spec/compat/programs/serve.js',
    ],
  ],
  workerd: ['workerd', () => workerdArguments([])],
  'workerd with nodejs_compat': ['workerd', () => workerdArguments(['nodejs_compat'])],
}

for (const [name, [command, argumentsOf]] of Object.entries(servers)) {
  describe(name, () => {
    let child
    let get
    before(async function () {
      const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
      child = spawn(need(this, name, tool(`.bin/${command}`)), argumentsOf(), {
        cwd: project,
        env,
        stdio: ['ignore', 'pipe', 'inherit'],
      })
      const ended = once(child, 'exit').then(() => ['{}'])
      const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended])
      const { port } = JSON.parse(line)
      expect(port, `${name} did not start`).to.be.above(0)
      get = (path) => fetch(`http://127.0.0.1:${port}${path}`)
    })
    after(() => child?.kill('SIGKILL'))

    it('binds a query behind its own server', async () => {
      expect(await (await get('/?q=caf%C3%A9+%FF&port=8&exact')).json()).to.eql({
        q: 'café \ufffd',
        port: 8,
        exact: true,
        url: '',
      })
    })

    it('responds to a bad query with 400', async () => {
      const response = await get('/?port=x')
      expect([response.status, response.headers.get('content-type')]).to.eql([
        400,
        'application/problem+json',
      ])
      expect((await response.json()).errors.map(({ parameter }) => parameter)).to.eql(['q', 'port'])
    })

    it(`passes the portable specs, ${command === 'workerd' ? 'without' : 'with'} the compiler`, async () => {
      const report = await (await get('/specs')).json()
      expectAllPassed(report)
      expect(report.compiled).to.equal(command !== 'workerd')
    })

    const [title, expectation] =
      name === 'workerd'
        ? ['says that an outermost value needs AsyncLocalStorage', expectUnsupported]
        : ['shares an outermost value with nested calls', expectShared]
    it(title, async () => expectation(await (await get('/lifetimes')).json()))
  })
}

describe('Chromium', () => {
  const STRICT = "default-src 'self'"
  let browser
  let server

  before(async function () {
    browser = await launchChromium(this)
    server = await listen((request, response) => {
      const { pathname, searchParams } = new URL(request.url, 'http://localhost')
      const source = modules.get(pathname.slice(1))
      if (searchParams.has('strict')) response.setHeader('content-security-policy', STRICT)
      response.setHeader('content-type', source ? 'text/javascript' : 'text/html')
      response.end(source ?? '<script type="module" src="/spec/compat/programs/page.js"></script>')
    })
  })
  after(() => Promise.all([browser?.close(), server?.close()]))

  async function reportOf(query) {
    const page = await browser.newPage()
    const reported = page.waitForEvent('console', {
      predicate: (message) => message.type() === 'info',
      timeout: 120_000,
    })
    const crashed = new Promise((_, reject) => page.once('pageerror', reject))
    const loaded = page.goto(`${server.origin}/?${query}`)
    const [message] = await Promise.race([Promise.all([reported, loaded]), crashed])
    return JSON.parse(message.text())
  }

  const pages = {
    'without a CSP compiles': ['', { compiled: true, violations: 0 }],
    'with a strict CSP goes on after one report': ['strict', { compiled: false, violations: 1 }],
    'with a strict CSP and compile: false reports nothing': [
      'strict&plain',
      { compiled: false, violations: 0 },
    ],
  }
  for (const [title, [query, expected]] of Object.entries(pages)) {
    it(`${title}, and passes the portable specs`, async () => {
      const report = await reportOf(query)
      expectAllPassed(report)
      expect(report).to.include(expected)
    })
  }

  it('says that an outermost value needs AsyncLocalStorage', async () => {
    expectUnsupported((await reportOf('')).lifetimes)
  })
})
