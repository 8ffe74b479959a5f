// A small API of notes. Nothing in this file knows which framework serves it.

import { bearer, endpoint, HttpError, Integer } from 'predecorate/http'
import { guard, inject, provider } from 'predecorate/inject'
import { z } from 'zod'
import { atomic, db } from './database.js'

/** PostgreSQL cannot store the character NUL. */
const Text = z.string().regex(/^[^\0]*$/, 'must not contain NUL')

const Draft = z
  .object({ title: Text.min(1).max(200), tags: z.array(Text.min(1)).default([]) })
  .meta({ id: 'Draft' })
const Note = z
  .object({ id: z.int(), title: z.string(), author: z.string(), tags: z.array(z.string()) })
  .meta({ id: 'Note' })
type Note = z.infer<typeof Note>

const TOKENS = new Map([
  ['ada-token', 'ada'],
  ['eve-token', 'eve'],
])

export const user = provider({ token: bearer() }, ({ token }) => {
  const name = TOKENS.get(token)
  if (!name) throw new HttpError(401, 'The tokens are ada-token and eve-token')
  return name
})

const mayWrite = guard({ user }, ({ user }) => {
  if (user === 'eve') throw new HttpError(403, 'eve may only read')
})

// Anyone may read. Writing takes a user who may write, and an error undoes what has been written.
const reading = endpoint.use(inject({ db }))
const writing = endpoint
  .use(mayWrite, inject({ user, tx: atomic }))
  .defaults({ openapi: { responses: { 403: {} } } })

/** It runs in a savepoint, so an unknown name does not undo the note. */
const mention = inject({ tx: atomic.nested })(async (note: number, name: string, { tx }) => {
  await tx.sql`insert into mentions values (${note}, ${name})`
  atomic.afterCommit(() => console.log(`  (mail to ${name}: note ${note} mentions you)`))
})

const listNotes = reading({
  query: { tag: { type: [Text], default: [] }, limit: z.int().min(1).max(100).default(20) },
  returns: z.array(Note),
  openapi: { summary: 'List the notes' },
})(async ({ db, tag, limit }) => {
  const found =
    await db.sql<Note>`select * from tagged where tags @> ${tag} order by id limit ${limit}`
  return found.rows
})

const getNote = reading({
  path: { id: Integer },
  returns: Note,
  openapi: { summary: 'Read a note', responses: { 404: {} } },
})(async ({ db, id }) => {
  const [note] = (await db.sql<Note>`select * from tagged where id = ${id}`).rows
  if (!note) throw new HttpError(404, `There is no note ${id}`)
  return note
})

export const createNote = writing({
  body: Draft,
  returns: Note,
  status: 201,
  openapi: { summary: 'Write a note', responses: { 409: {} } },
})(async ({ tx, user, body: { title, tags } }) => {
  const added =
    await tx.sql<Note>`insert into notes (title, author) values (${title}, ${user}) returning *`
  const note = { ...added.rows[0], tags }
  for (const [, name] of title.matchAll(/@(\w+)/g))
    await mention(note.id, name).catch(() =>
      console.log(`  (the mention of ${name} is rolled back)`),
    )
  for (const tag of tags) {
    const tagged = await tx.sql`insert into tags values (${note.id}, ${tag}) on conflict do nothing`
    if (tagged.affectedRows === 0) throw new HttpError(409, `The tag ${tag} is there twice`)
  }
  return note
})

const attach = writing({
  path: { id: Integer },
  form: { file: File },
  returns: z.object({ name: z.string(), size: z.int() }),
  openapi: { summary: 'Attach a file', responses: { 404: {} } },
})(async ({ tx, user, id, file }) => {
  const bytes = new Uint8Array(await file.arrayBuffer())
  const changed =
    await tx.sql`update notes set file = ${bytes} where id = ${id} and author = ${user}`
  if (changed.affectedRows === 0) throw new HttpError(404, `You have no note ${id}`)
  return { name: file.name, size: file.size }
})

export const routes = {
  '/notes': { GET: listNotes, POST: createNote },
  '/notes/:id': { GET: getNote },
  '/notes/:id/file': { PUT: attach },
}
