// Sync SQLite drivers, each behind a singleton `db` that has to be waited for.

import SQLite from 'better-sqlite3'
import { sql } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/sql-js'
import { provider, scoped } from 'predecorate/inject'
import initSqlJs from 'sql.js'

export { inject, provider, transaction } from 'predecorate/inject'

const TABLE = 'create table entries (name text primary key)'

export const drivers = {
  'Drizzle with sql.js': {
    async open() {
      const { Database } = await initSqlJs()
      return drizzle(new Database().run(TABLE))
    },
    begin: (on) => scoped((use) => on.transaction(use)),
    insert: (tx, name) => tx.run(sql`insert into entries values (${name})`),
    names: (db) => db.values(sql`select name from entries order by name`).flat(),
  },
  'better-sqlite3': {
    open: async () => new SQLite(':memory:').exec(TABLE),
    begin: (on) => scoped((use) => on.transaction(use)(on)),
    insert: (tx, name) => tx.prepare('insert into entries values (?)').run(name),
    names: (db) => db.prepare('select name from entries order by name').pluck().all(),
  },
}

export const singletonOf = (open) => provider(open, { lifetime: 'app' })
