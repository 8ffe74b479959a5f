// The frameworks that have a build step. Each builds the handlers of spec/http/routes.js and
// endpoint-routes.js for production, and must then pass the same tables of requests as the others.

import { getRequestListener } from '@hono/node-server'
import { expect } from 'chai'
import { spawn } from 'node:child_process'
import { on, once } from 'node:events'
import { cpSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'
import { itServesTheEndpoints } from '../http/endpoint-requests.js'
import { endpoints } from '../http/endpoint-routes.js'
import { itServesTheTable } from '../http/requests.js'
import { routes } from '../http/routes.js'
import { exec, root } from '../support/process.js'
import { listen } from '../support/server.js'
import { project, read, tool, write } from './project.js'

const env = {
  ...process.env,
  NEXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_LOG_PATH: tool('.cache/wrangler'),
}

// The apps stand beside the frameworks, since their bundlers follow no link out of a project.
const apps = join(root, 'spec/compat/build/frameworks')
const paths = Object.keys({ ...routes(), ...endpoints() })

/** Writes an app with the packed package in it, and one file that exports a handler for each route. */
function appWith(name, files, fileFor, exported = ['GET', 'POST']) {
  const folder = join(apps, name)
  mkdirSync(folder, { recursive: true })
  cpSync(join(project, 'node_modules/predecorate'), join(folder, 'node_modules/predecorate'), {
    recursive: true,
  })
  for (const file of ['routes.js', 'endpoint-routes.js'])
    cpSync(join(root, 'spec/http', file), join(folder, file))
  for (const [path, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    write(join(folder, path), text)
  for (const path of paths) {
    const file = fileFor(path.replace(':id', '[id]'))
    const up = '../'.repeat(file.split('/').length - 1)
    write(
      join(folder, file),
      `import { routes } from '${up}routes.js'
      import { endpoints } from '${up}endpoint-routes.js'
      const handler = { ...routes(), ...endpoints() }['${path}']
      ${exported.map((name) => `export const ${name} = handler`).join('\n')}`,
    )
  }
  return folder
}

const run = (cwd, command, ...args) => exec(tool(`.bin/${command}`), args, { cwd, env })
const onNode = (fetch) => getRequestListener(fetch, { overrideGlobalObjects: false })
const load = (...path) => import(pathToFileURL(join(...path)).href)

/** Each returns the request listener of a built app. */
const frameworks = {
  async SvelteKit() {
    const files = {
      'vite.config.js':
        "import { sveltekit } from '@sveltejs/kit/vite'\nexport default { plugins: [sveltekit()] }",
      'svelte.config.js': "export default { kit: { csrf: { trustedOrigins: ['*'] } } }",
      'src/app.html': '%sveltekit.head% %sveltekit.body%',
    }
    const app = appWith('sveltekit', files, (path) => `src/routes${path}/+server.js`)
    run(app, 'vite', 'build')
    const { Server } = await load(app, '.svelte-kit/output/server/index.js')
    const { manifest } = await load(app, '.svelte-kit/output/server/manifest.js')
    const server = new Server(manifest)
    await server.init({ env: {} })
    return onNode((request) => server.respond(request, { getClientAddress: () => '127.0.0.1' }))
  },

  async Astro() {
    const files = {
      'astro.config.js': `import node from '@astrojs/node'
        export default { output: 'server', security: { checkOrigin: false }, adapter: node({ mode: 'middleware' }) }`,
    }
    const app = appWith('astro', files, (path) => `src/pages${path}.js`)
    run(app, 'astro', 'build')
    return (await load(app, 'dist/server/entry.mjs')).handler
  },

  async 'Cloudflare Pages'() {
    const app = appWith('pages', {}, (path) => `functions${path}.js`, ['onRequest'])
    run(app, 'wrangler', 'pages', 'functions', 'build', '--outdir=out')
    const { default: worker } = await load(app, 'out/index.js')
    return onNode((request) => worker.fetch(request, {}, { waitUntil() {} }))
  },
}

describe('a production build', () => {
  before(() => rmSync(apps, { recursive: true, force: true }))
  after(() => rmSync(apps, { recursive: true, force: true }))

  for (const [name, build] of Object.entries(frameworks)) {
    describe(`of ${name}`, () => {
      let server
      before(async () => (server = await listen(await build())))
      after(() => server?.close())
      itServesTheTable((path) => server.get(path))
      itServesTheEndpoints(() => server.origin)
    })
  }

  describe('of Next.js', () => {
    const files = {
      'next.config.js': `export default { turbopack: { root: ${JSON.stringify(root)} } }`,
      'app/minified/route.js': `import { acceptsGET, respondsJSON } from 'predecorate/http'
        export const GET = respondsJSON(acceptsGET((request, q = 'none') => q))`,
      'app/actions.js': `'use server'
        import { cookies } from 'next/headers'
        import { inject, provider } from 'predecorate/inject'
        const user = provider(async () => {
          const session = (await cookies()).get('session')
          if (!session) throw new Error('Not authenticated')
          return { id: session.value }
        })
        export const post = inject({ user })(async ({ user, title }) => title + ' by ' + user.id)`,
      'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>',
      'app/write/page.js': `'use client'
        import { post } from '../actions.js'
        export default () => <button onClick={() => post({ title: 'Tea' })}>Post</button>`,
    }
    let child
    let origin
    const get = (path) => responseOf(origin + path)
    let warnings
    let actionId

    before(async () => {
      const app = appWith('next', files, (path) => `app${path}/route.js`)
      run(app, 'next', 'build')
      const manifest = JSON.parse(read(join(app, '.next/server/server-reference-manifest.json')))
      actionId = Object.keys(manifest.node)[0]
      child = spawn(tool('.bin/next'), ['start', '--hostname=127.0.0.1', '--port=0'], {
        cwd: app,
        env,
      })
      warnings = createInterface(child.stderr)
      for await (const line of createInterface(child.stdout)) {
        origin = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0]
        if (origin) return
      }
      throw new Error('Next.js did not start')
    })
    after(() => child?.kill('SIGKILL'))

    itServesTheTable((path) => get(path), { bareFlag: '&exact=true&' })
    itServesTheEndpoints(() => origin)

    it('warns of a bare flag, which it turns into a blank', async () => {
      const warned = once(warnings, 'line')
      expect((await get('/search?q=a&exact')).body).to.include({ exact: false })
      expect((await warned)[0]).to.include('cannot tell ?exact from ?exact=')
    })

    it('warns of positional names, which it minifies', async () => {
      const warned = once(warnings, 'line')
      expect((await get('/minified?q=cat')).body).to.equal('none')
      expect((await warned)[0]).to.include('a minifier may have renamed')
    })

    describe('with a server action', () => {
      const authenticated = { cookie: 'session=ada' }

      /** Calls it as React's client does. */
      async function post(values, headers) {
        const response = await fetch(`${origin}/write`, {
          method: 'POST',
          headers: { 'next-action': actionId, accept: 'text/x-component', ...headers },
          body: JSON.stringify([values]),
        })
        return { status: response.status, text: await response.text() }
      }

      /** A production build tells the client nothing of an error, and logs it. */
      async function expectRejection(message, ...request) {
        const logged = lineWith(warnings, message)
        const { status, text } = await post(...request)
        expect([status, text.includes('Tea by')]).to.eql([500, false])
        await logged
      }

      it('injects the authenticated user', async () => {
        const { status, text } = await post({ title: 'Tea' }, authenticated)
        expect([status, text.includes('"Tea by ada"')]).to.eql([200, true])
      })

      it('rejects an unauthenticated client', () =>
        expectRejection('Not authenticated', { title: 'Tea' }))

      it('rejects a user that the client sends, with or without a session', async () => {
        for (const headers of [{}, authenticated]) {
          const values = { title: 'Tea', user: { id: 'admin' } }
          await expectRejection('"user" comes from a made provider', values, headers)
        }
      })
    })
  })
})

async function responseOf(url) {
  const response = await fetch(url)
  const [type] = response.headers.get('content-type').split(';')
  return { status: response.status, type, body: await response.json() }
}

async function lineWith(lines, text) {
  for await (const [line] of on(lines, 'line', { signal: AbortSignal.timeout(30_000) }))
    if (line.includes(text)) return
}
