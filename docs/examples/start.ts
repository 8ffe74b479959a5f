// `npm start` sends the notes API a few requests and exits. `npm start -- --serve` keeps it up.

import { serve } from '@hono/node-server'
import type { AddressInfo } from 'node:net'
import { db } from './database.js'
import { createNote } from './notes.js'
import { app } from './server.js'

const staysUp = process.argv.includes('--serve')

const { port } = await new Promise<AddressInfo>((resolve) => {
  const server = serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, resolve)
  if (!staysUp) server.unref()
})
const origin = `http://127.0.0.1:${port}`

async function send(method: string, path: string, sent?: object, token?: string): Promise<void> {
  const body = sent instanceof FormData ? sent : JSON.stringify(sent)
  const headers = new Headers(token ? { authorization: `Bearer ${token}` } : {})
  if (typeof body === 'string') headers.set('content-type', 'application/json')
  const shown = body instanceof FormData ? '(a file)' : body
  console.log([method, path, shown, token && `with Bearer ${token}`].filter(Boolean).join(' '))
  const response = await fetch(origin + path, { method, headers, body })
  console.log(`  ${response.status} ${await response.text()}\n`)
}

const upload = new FormData()
upload.append('file', new File(['Sencha, 100 g'], 'list.txt'))

await send('POST', '/notes', { title: 'Buy tea for @bob and @zoe', tags: ['home'] }, 'ada-token')
await send('PUT', '/notes/1/file', upload, 'ada-token')
await send('GET', '/notes/1')
await send('GET', '/notes/7')
await send('POST', '/notes', {})
await send('POST', '/notes', { title: 'Not allowed' }, 'eve-token')
await send('POST', '/notes', { title: '', tags: 'home' }, 'ada-token')
await send(
  'POST',
  '/notes',
  { title: 'Rolled back, with no mail to @bob', tags: ['home', 'home'] },
  'ada-token',
)
await send('GET', '/notes?tag=home')

console.log("createNote.direct({ body: { title: 'No HTTP', tags: [] }, user: 'bob' })")
const note = await createNote.direct({ body: { title: 'No HTTP', tags: [] }, user: 'bob' })
console.log(`  ${JSON.stringify(note)}`)

if (staysUp)
  console.log(`\nServing until Ctrl-C. Authorize with ada-token. Swagger UI is at ${origin}/`)
else await db.close()
