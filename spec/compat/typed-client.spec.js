// The manual's recipe for a typed client that can upload a file.

import { serve } from '@hono/node-server'
import { expect } from 'chai'
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { endpoint, openapi } from '../../dist/esm/http/index.js'
import { exec, root } from '../support/process.js'
import { read, write } from './project.js'
import { TYPESCRIPTS } from './typescripts.js'

const CLIENT = `
import createClient from 'openapi-fetch'
import type { paths } from './api.js'

function bodySerializer(body: Record<string, string | Blob | Blob[]>): FormData {
  const form = new FormData()
  for (const [name, value] of Object.entries(body))
    for (const item of [value].flat()) form.append(name, item)
  return form
}

const client = createClient<paths>({ baseUrl: process.argv[2] })
const file = new File(['tea'], 'a.txt')
const { data } = await client.POST('/', { body: { file, more: [file, file] }, bodySerializer })
console.log(JSON.stringify(data))

// @ts-expect-error A string is no file.
export const wrong = () => client.POST('/', { body: { file: 'a.txt', more: [] } })
`

describe("openapi-typescript, with the manual's transform,", () => {
  // It stands beside the client's packages, so that it finds them.
  const cwd = join(root, 'spec/compat/build/upload-client')
  const POST = endpoint({ form: { file: File, more: [File] } })(async ({ file, more }) => [
    await file.text(),
    more.length,
  ])
  let server

  after(() => {
    server?.close()
    rmSync(cwd, { recursive: true, force: true })
  })

  it('generates a client that uploads a File', async () => {
    const [, script] = /^```mjs\n([^]*?)^```$/m.exec(read(join(root, 'docs/openapi.md')))
    const document = openapi({ '/': { POST } }, { info: { title: 'Files', version: '1' } })
    const compilerOptions = {
      strict: true,
      skipLibCheck: true,
      target: 'es2022',
      module: 'nodenext',
      types: ['node'],
    }
    write(join(cwd, 'generate.mjs'), script)
    write(join(cwd, 'openapi.json'), JSON.stringify(document))
    write(join(cwd, 'client.ts'), CLIENT)
    write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
    const env = { ...process.env, REDOCLY_TELEMETRY: 'off' }
    exec(process.execPath, ['generate.mjs'], { cwd, env })
    exec(TYPESCRIPTS['TypeScript 7'], [], { cwd })

    server = serve({
      fetch: (request) => POST(request),
      hostname: '127.0.0.1',
      port: 0,
      overrideGlobalObjects: false,
    })
    await once(server, 'listening')
    const args = ['client.js', `http://127.0.0.1:${server.address().port}`]
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd })
    expect(JSON.parse(stdout)).to.eql(['tea', 2])
  })
})
