// An HTTP test of the notes API, with a fake user. After `npm start`, run it with
// `node --test build/notes/notes.test.js`.

import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { override } from 'predecorate/inject'
import { db } from './database.js'
import { user } from './notes.js'
import { app } from './server.js'

const headers = { 'content-type': 'application/json' }
const post = () => app.request('/notes', { method: 'POST', headers, body: '{"title":"Hello"}' })

after(db.close)

void test('a note belongs to its user', async () => {
  const response = await override(user, () => 'bob', post)
  assert.deepEqual(await response.json(), { id: 1, title: 'Hello', author: 'bob', tags: [] })
})

void test('an unauthenticated client writes none', async () => {
  assert.equal((await post()).status, 401)
})
