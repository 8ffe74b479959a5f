// 200 requests at once to the API of databases/bank.js, whose pool has 5 connections.

import { expect } from 'chai'
import { listen } from '../support/server.js'
import { load } from './recipes.js'

const ACCOUNTS = [0, 1, 2, 3, 4]
const OPENING = 100_000

/** A deferred trigger makes two of the fates fail in the commit itself. */
const TABLES = `
  create table accounts as select id, ${OPENING} as balance from unnest(array[${ACCOUNTS}]) as id;
  create table transfers (id int primary key, fate text);
  create table bonuses (account int primary key, transfer int);
  create function meet_fate() returns trigger language plpgsql as $$ begin
    if new.fate = 'failing commit' then raise 'rejected'; end if;
    if new.fate = 'killed in the commit' then
      perform pg_terminate_backend(pg_backend_pid()), pg_sleep(1);
    end if;
    return null;
  end $$;
  create constraint trigger at_commit after insert on transfers initially deferred
    for each row execute function meet_fate();
`

/** The status for each fate, unless the transfer loses a deadlock in all of its attempts. */
const STATUSES = {
  good: 201,
  plain: 201,
  bonus: 201,
  overdrawn: 409,
  declined: 422,
  'bad result': 500,
  'failing commit': 500,
  'killed in a query': 500,
  'killed in the commit': 500,
}
const FATES = Object.keys(STATUSES)

const TRANSFERS = Array.from({ length: 200 }, (_, id) => {
  const fate = FATES[id % FATES.length]
  // Neighbours go in opposite directions between the same two accounts.
  const pair = Math.floor(id / 2)
  const accounts = [1 + (pair % 4), 1 + ((pair + 1) % 4)]
  const [from, to] = id % 2 ? accounts.reverse() : accounts
  return { id, from, to, fate, amount: fate === 'overdrawn' ? 10 * OPENING : 1 + id }
})

function balancesAfter(transfers, bonuses) {
  const balances = ACCOUNTS.map(() => OPENING)
  const moves = [
    ...transfers,
    ...bonuses.map(({ account }) => ({ from: 0, to: account, amount: 1 })),
  ]
  for (const { from, to, amount } of moves) {
    balances[from] -= amount
    balances[to] += amount
  }
  return balances
}

export function itKeepsTheBooks(clientOf) {
  it('keep the sum of the balances through deadlocks, killed connections and failing commits', async () => {
    const rowsOf = async (text) => (await clientOf().query(text)).rows
    await clientOf().query(TABLES)
    const [{ app, mailed, attempts }, { db }] = await Promise.all([load('bank.js'), load('pg.js')])
    // No request is served before all have arrived, however slowly this process sends them.
    const arrived = []
    const server = await listen((request, response) => {
      if (arrived.push([request, response]) === TRANSFERS.length)
        for (const args of arrived) app(...args)
    })

    async function send(transfer) {
      const response = await fetch(`${server.origin}/transfers`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(transfer),
      })
      await response.arrayBuffer()
      return { ...transfer, status: response.status }
    }
    const sent = await Promise.all(TRANSFERS.map(send)).finally(() => server.close())

    const accepted = sent.filter(({ status }) => status === 201)
    const ids = accepted.map(({ id }) => id)
    const bonuses = await rowsOf('select * from bonuses')
    const balances = (await rowsOf('select * from accounts order by id')).map((row) => row.balance)
    expect(balances.reduce((sum, one) => sum + one)).to.equal(ACCOUNTS.length * OPENING)
    expect(balances).to.eql(balancesAfter(accepted, bonuses))
    expect((await rowsOf('select id from transfers order by id')).map(({ id }) => id)).to.eql(ids)
    expect(mailed).to.have.members(ids)
    expect(ids).to.include.members(bonuses.map(({ transfer }) => transfer))

    const attemptsAt = (id) => attempts.filter((other) => other === id).length
    const hasGivenUp = ({ id, status }) => status === 500 && attemptsAt(id) === 5
    expect(sent.filter((one) => one.status !== STATUSES[one.fate] && !hasGivenUp(one))).to.eql([])
    expect(
      ids.filter((id) => attemptsAt(id) > 1),
      'stored after a deadlock',
    ).not.to.be.empty
    expect(accepted.filter(({ fate }) => fate === 'bonus').length).to.be.above(bonuses.length)
    expect([db.options.max, db.totalCount - db.idleCount], 'the pool, and those in use').to.eql([
      5, 0,
    ])
  })
}
