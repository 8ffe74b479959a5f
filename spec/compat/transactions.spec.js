// Transactions on real drivers. The providers are the recipes of the manual, as its page has them.

import { expect } from 'chai'
import { sql as drizzleSql } from 'drizzle-orm'
import { sql as kyselySql } from 'kysely'
import { setTimeout as sleep } from 'node:timers/promises'
import { Client } from 'pg'
import { raise, rejectionOf, thrownBy } from '../support/errors.js'
import { exec } from '../support/process.js'
import { startPostgres } from './postgres.js'
import { compileRecipes, cwd, examples, load } from './recipes.js'
import { itKeepsTheBooks } from './transfers.js'

/** The entry `uncommittable` is rejected only at the commit. */
const TABLES = `
  drop schema public cascade;
  create schema public;
  create table orders (item text, customer text);
  create table redeemed (code text primary key);
  create table entries (name text primary key);
  create function reject() returns trigger language plpgsql as $$ begin raise 'rejected'; end $$;
  create constraint trigger at_commit after insert on entries initially deferred
    for each row when (new.name = 'uncommittable') execute function reject();
`

const DRIVERS = {
  pg: { send: (tx, text) => tx.query(text), close: (db) => db.end() },
  Kysely: { send: (tx, text) => kyselySql.raw(text).execute(tx), close: (db) => db.destroy() },
  Drizzle: {
    send: (tx, text) => tx.execute(drizzleSql.raw(text)),
    close: (db) => db.$client.end(),
  },
  Knex: { send: (tx, text) => tx.raw(text), close: (db) => db.close() },
  Prisma: { send: (tx, text) => tx.$executeRawUnsafe(text), close: (db) => db.$disconnect() },
}

const failure = new Error('failure')

describe('transactions', () => {
  const { DATABASE_URL } = process.env
  let postgres
  let client
  const column = async (text) => (await client.query({ text, rowMode: 'array' })).rows.flat()
  const stored = () => column('select name from entries order by name')

  before(async function () {
    postgres = await startPostgres(this)
    process.env.DATABASE_URL = postgres.url
    client = new Client(postgres.url)
    await client.connect()
    compileRecipes()
  })
  after(async () => {
    if (DATABASE_URL === undefined) delete process.env.DATABASE_URL
    else process.env.DATABASE_URL = DATABASE_URL
    await client?.end()
    await postgres?.stop()
  })
  beforeEach(() => client.query(TABLES))
  afterEach('leave no transaction open', async () => {
    const open = "select query from pg_stat_activity where state like 'idle in transaction%'"
    expect(await column(open)).to.eql([])
  })

  describe('in the manual', () => {
    const run = (...args) => exec(process.execPath, args, { cwd, timeout: 60_000 })

    for (const { file, printed } of examples.filter((one) => !one.file.includes('.test.'))) {
      it(`include ${file}, which prints what it says`, () => {
        expect(run(file.replace(/ts$/, 'js'))).to.equal(printed)
      })
    }

    it('include a test that passes, and leaves no row', async () => {
      expect(run('--test', '--test-reporter=tap', 'orders.test.js')).to.match(/^# pass 1$/m)
      expect(await column('select item from orders')).to.eql([])
    })

    describe('include a job queue', () => {
      let knex
      before(async () => (knex = await load('knex.js')))
      after(() => knex.db.close())

      /** Ada's transaction fails and Bob's commits, while both have a job in the queue. */
      async function storedThrough(enqueue) {
        const { joined, add } = (await load('services.js')).servicesOn(
          knex.atomic,
          DRIVERS.Knex.send,
        )
        let bob
        const ada = joined(async () => {
          const first = enqueue(async () => {
            const { queue } = await load('queue.js')
            while (queue.length() === 0) await sleep(5)
            await add('ada')
          })
          bob = knex.atomic.suspend(() => joined(() => enqueue(() => add('bob'))))
          await Promise.all([first, bob])
          throw failure
        })
        expect(await rejectionOf(ada)).to.equal(failure)
        return stored()
      }

      it("that runs each job in its own caller's transaction", async () => {
        expect(await storedThrough((await load('queue.js')).enqueue)).to.eql(['bob'])
      })

      it("that would lose one tenant's write with another's rollback, without the binding", async () => {
        expect(await storedThrough((await load('queue.js')).queue.push)).to.eql([])
      })
    })
  })

  describe('of a transfer API', () => itKeepsTheBooks(() => client))

  for (const [name, { send, close }] of Object.entries(DRIVERS)) {
    describe(`on ${name}`, () => {
      let db, atomic, joined, nested, requiresNew, add
      before(async () => {
        ;({ db, atomic } = await load(`${name.toLowerCase()}.js`))
        ;({ joined, nested, requiresNew, add } = (await load('services.js')).servicesOn(
          atomic,
          send,
        ))
      })
      after(() => close(db))

      const failSoon = () => add('debit').then(() => raise(failure))

      it('commit the writes of all joined calls, and then run the jobs', async () => {
        let seen
        await joined(async () => {
          atomic.afterCommit(async () => (seen = await stored()))
          await Promise.all([add('credit', 5), add('debit')])
          expect(await stored()).to.eql([])
        })
        expect(seen).to.eql(['credit', 'debit'])
      })

      it('store nothing if one branch fails while another is between two calls', async () => {
        let late
        const transfer = joined(() => {
          late = add('check')
            .then(() => transfer.catch(() => {}))
            .then(() => add('credit'))
          return Promise.all([failSoon(), late])
        })
        expect(await rejectionOf(transfer)).to.equal(failure)
        expect(await rejectionOf(late)).to.include({ code: 'TRANSACTION', cause: failure })
        expect(await stored()).to.eql([])
      })

      it('store nothing if one branch fails while another is inside a joined call', async () => {
        let slow
        const transfer = joined(() => Promise.all([failSoon(), (slow = add('credit', 100))]))
        expect(await rejectionOf(transfer)).to.equal(failure)
        await slow
        expect(await stored()).to.eql([])
      })

      it('fail, and point to .nested, if a duplicate key of a joined call is caught', async () => {
        const error = await rejectionOf(joined(() => add('a').then(() => add('a').catch(() => {}))))
        expect(error.code).to.equal('TRANSACTION')
        expect(error.message).to.include('.nested')
        expect(await stored()).to.eql([])
      })

      it("fail if a function catches its own query's error, in a savepoint too", async () => {
        const swallow = (insert) => insert('a').then(() => insert('a').catch(() => {}))
        let hasRun = false
        for (const work of [swallow, () => nested(swallow)]) {
          await rejectionOf(
            joined((insert) => (atomic.afterCommit(() => (hasRun = true)), work(insert))),
          )
        }
        expect([await stored(), hasRun]).to.eql([[], false])
      })

      it('undo only the savepoints that fail, in parallel and inside each other', async () => {
        const jobs = []
        const addAll = (...names) =>
          nested(async () => {
            atomic.afterCommit(() => void jobs.push(names[0]))
            for (const one of names) await add(one)
          })
        await joined(async () => {
          await add('a')
          await Promise.allSettled([addAll('b'), addAll('c', 'a'), addAll('d')])
          await nested(async () => {
            await add('e')
            await addAll('f', 'a').catch(() => {})
            await addAll('g')
            throw failure
          }).catch(() => {})
          await add('h')
        })
        expect([await stored(), jobs]).to.eql([
          ['a', 'b', 'd', 'h'],
          ['b', 'd'],
        ])
      })

      it('keep the writes of requiresNew when the outer call fails', async () => {
        const order = joined(() => requiresNew(() => add('audit')).then(failSoon))
        expect(await rejectionOf(order)).to.equal(failure)
        expect(await stored()).to.eql(['audit'])
      })

      it('report a commit that fails, and run no job', async () => {
        let hasRun = false
        const order = joined(async () => {
          atomic.afterCommit(() => void (hasRun = true))
          await Promise.all([add('a'), add('uncommittable')])
        })
        expect(await rejectionOf(order)).to.be.instanceOf(Error)
        expect([await stored(), hasRun]).to.eql([[], false])
      })

      it('keep more callers apart than the pool has connections', async () => {
        const names = Array.from({ length: 30 }, (_, at) => String(at).padStart(2, '0'))
        const isGood = (one) => one % 3 > 0
        const order = (one) => joined(() => add(one, 2).then(() => isGood(one) || raise(failure)))
        await Promise.allSettled(names.map(order))
        expect(await stored()).to.eql(names.filter(isGood))
      })
    })
  }

  it("stay sync on the manual's recipe for better-sqlite3, savepoints too", async () => {
    const [{ db, atomic }, { inject }] = await Promise.all([
      load('sqlite.js'),
      load('sync-drivers.js'),
    ])
    db.exec('create table entries (name text primary key)')
    const insert = (tx, names) =>
      names.forEach((one) => tx.prepare('insert into entries values (?)').run(one))
    const addAll = inject({ tx: atomic.nested })((names, { tx }) => insert(tx, names))
    const order = inject({ tx: atomic })((name, { tx }) => {
      insert(tx, [name])
      thrownBy(() => addAll(['lost', name]))
      return name === 'bad' ? raise(failure) : name
    })
    expect([order('good'), thrownBy(() => order('bad'))]).to.eql(['good', failure])
    expect(db.prepare('select name from entries').pluck().all()).to.eql(['good'])
  })

  for (const name of ['Drizzle with sql.js', 'better-sqlite3']) {
    for (const kind of ['transaction', 'provider']) {
      it(`roll back a sync function's throw on ${name}, under ${kind} with an async db`, async () => {
        const { drivers, singletonOf, inject, [kind]: define } = await load('sync-drivers.js')
        const { open, begin, insert, names } = drivers[name]
        const db = singletonOf(open)
        const add = inject({ tx: define({ db }, ({ db }) => begin(db)) })((one, { tx }) => {
          insert(tx, one)
          return one.startsWith('bad') ? raise(failure) : one
        })
        // The first call waits for the database, and the later ones find it open.
        expect(await rejectionOf(add('bad at first'))).to.equal(failure)
        expect(await add('good')).to.equal('good')
        expect(await rejectionOf(add('bad later'))).to.equal(failure)
        expect(await inject({ db })(({ db }) => names(db))()).to.eql(['good'])
      })
    }
  }
})
