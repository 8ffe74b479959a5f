// A small API of notes, stored in PGlite. Nothing in this file knows which framework serves it.

import { PGlite, type Transaction } from '@electric-sql/pglite'
import { createRegistry, pipeline, postdecoration } from 'predecorate'
import { acceptsGET, endpoint, HttpError, Integer, respondsJSON } from 'predecorate/http'
import { inject, scoped } from 'predecorate/inject'
import { z } from 'zod'

export const database = new PGlite()
await database.exec(`
  create table notes (id serial primary key, title text not null, author text not null);
  create table tags (note integer references notes, tag text, primary key (note, tag));
  create view tagged as
    select *, array(select tag from tags where note = id order by tag) as tags from notes;
`)

const Draft = z
  .object({ title: z.string().min(1).max(200), tags: z.array(z.string().min(1)).default([]) })
  .meta({ id: 'Draft' })
const Note = z
  .object({ id: z.int(), title: z.string(), author: z.string(), tags: z.array(z.string()) })
  .meta({ id: 'Note' })
type Note = z.infer<typeof Note>

const USERS = new Map([['ada-token', 'ada']])

const registry = createRegistry({
  db: inject({ db: () => database }),
  // The function runs inside the transaction, so an error that it throws undoes its changes.
  transaction: inject({ tx: scoped<Transaction>((use) => database.transaction(use)) }),
  // A provider reads the endpoint's values as `call.kwargs`.
  user: inject({
    user(call) {
      const user = USERS.get(call.kwargs.token)
      if (!user) throw new HttpError(401, 'Send the header X-Token: ada-token')
      return user
    },
  }),
  // A decorator of our own, written as one hook.
  audit: postdecoration((note: Note, call) => {
    console.log(`  (audit: ${call.kwargs.user} wrote note ${note.id})`)
    return note
  }),
})

// `acceptsGET` suits a handler that needs only the query. The defaults make both values optional.
export const listNotes = pipeline(
  respondsJSON,
  acceptsGET({ tag: [String], limit: z.int().min(1).max(100) }),
  registry.pipeline(['db']),
)(async (request, { tag = [], limit = 20, db }) => {
  const found =
    await db.sql<Note>`select * from tagged where tags @> ${tag} order by id limit ${limit}`
  return found.rows
})

export const getNote = pipeline(
  endpoint({
    path: { id: Integer },
    returns: Note,
    openapi: { summary: 'Read a note', responses: { 404: {} } },
  }),
  registry.pipeline(['db']),
)(async ({ id, db }) => {
  const [note] = (await db.sql<Note>`select * from tagged where id = ${id}::bigint`).rows
  if (!note) throw new HttpError(404, `There is no note ${id}`)
  return note
})

export const createNote = pipeline(
  endpoint({
    headers: { token: { alias: 'X-Token', required: false } },
    body: Draft,
    returns: Note,
    status: 201,
    openapi: { summary: 'Write a note', responses: { 401: {}, 409: {} } },
  }),
  registry.pipeline(['user', 'audit', 'transaction']),
)(async ({ body: { title, tags }, user, tx, response }) => {
  const added =
    await tx.sql<Note>`insert into notes (title, author) values (${title}, ${user}) returning *`
  const note = { ...added.rows[0], tags }
  for (const tag of tags) {
    const tagged = await tx.sql`insert into tags values (${note.id}, ${tag}) on conflict do nothing`
    if (tagged.affectedRows === 0) throw new HttpError(409, `The tag ${tag} is there twice`)
  }
  response.headers.set('location', `/notes/${note.id}`)
  return note
})

export const routes = {
  '/notes': { GET: listNotes, POST: createNote },
  '/notes/:id': { GET: getNote },
}
