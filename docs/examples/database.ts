// The database of the notes API, which is PGlite in memory.

import { PGlite, type Transaction } from '@electric-sql/pglite'
import { provider, scoped } from 'predecorate/inject'

const TABLES = `
  create table notes (id bigserial primary key, title text not null, author text not null, file bytea);
  create table tags (note bigint references notes, tag text, primary key (note, tag));
  create view tagged as
    select id, title, author, array(select tag from tags where note = id order by tag) as tags
    from notes;
`

/** It is opened at its first need, and closed by `db.close()`. */
export const db = provider(
  async function* () {
    const database = await PGlite.create()
    await database.exec(TABLES)
    yield database
    await database.close()
  },
  { lifetime: 'app' },
)

/** A call that is made inside another joins its transaction. */
export const tx = provider({ db }, ({ db }) => scoped<Transaction>((use) => db.transaction(use)), {
  lifetime: 'outermost',
})
