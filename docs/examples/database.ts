// The database of the notes API, which is PGlite in memory.

import { PGlite, type Transaction } from '@electric-sql/pglite'
import { provider, scoped, transaction } from 'predecorate/inject'

const TABLES = `
  create table notes (id bigserial primary key, title text not null, author text not null, file bytea);
  create table tags (note bigint references notes, tag text, primary key (note, tag));
  create table users (name text primary key);
  insert into users values ('ada'), ('bob'), ('eve');
  create table mentions (note bigint references notes, name text references users, primary key (note, name));
  create view tagged as
    select id, title, author, array(select tag from tags where note = id order by tag) as tags
    from notes;
`

/** A singleton: it opens when it is first injected, and `db.close()` waits for the calls that use it. */
export const db = provider(
  async function* () {
    const database = await PGlite.create()
    await database.exec(TABLES)
    yield database
    await database.close()
  },
  { lifetime: 'app', drain: true },
)

/** A call that is made inside another joins its transaction. `atomic.nested` is a savepoint in it. */
export const atomic = transaction(
  { db },
  ({ db }) => scoped<Transaction>((use) => db.transaction(use)),
  {
    async *savepoint(tx) {
      await tx.exec('savepoint nested')
      try {
        yield tx
      } catch (error) {
        await tx.exec('rollback to nested; release nested')
        throw error
      }
      await tx.exec('release nested')
    },
  },
)
