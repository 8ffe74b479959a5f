// A transfer API on Express, with the manual's recipe for pg.

import express from 'express'
import { setTimeout as sleep } from 'node:timers/promises'
import { endpoint, HttpError } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { z } from 'zod'
import { atomic } from './pg.js'

/** The transfers whose job has run, and one entry for each attempt at a transfer. */
export const mailed = []
export const attempts = []

const change = inject({ tx: atomic.mandatory })(async (account, amount, { tx }) => {
  const update = 'update accounts set balance = balance + $2 where id = $1 returning balance'
  const { rows } = await tx.query(update, [account, amount])
  if (rows[0].balance < 0) throw new HttpError(409, 'The balance is too low')
})

/** Each account gets one bonus. A second one fails, and undoes only itself. */
const grantBonus = inject({ tx: atomic.nested })(async (account, id, { tx }) => {
  await change(0, -1)
  await change(account, 1)
  await tx.query('insert into bonuses values ($1, $2)', [account, id])
})

const Transfer = z.object({
  id: z.number(),
  from: z.number(),
  to: z.number(),
  amount: z.number(),
  fate: z.string(),
})

const transfer = endpoint.use(inject({ tx: atomic }))({
  body: Transfer,
  returns: z.object({ id: z.number() }),
  status: 201,
})(async ({ tx, response, body: { id, from, to, amount, fate } }) => {
  attempts.push(id)
  atomic.afterCommit(() => void mailed.push(id))
  // The accounts are locked in the client's order, so opposite transfers deadlock.
  await Promise.all([change(from, -amount), sleep(3).then(() => change(to, amount))])
  await tx.query('insert into transfers values ($1, $2)', [id, fate])

  if (fate === 'bonus')
    await grantBonus(to, id).catch((error) =>
      error.code === '23505' ? undefined : Promise.reject(error),
    )
  if (fate === 'killed in a query') await tx.query('select pg_terminate_backend(pg_backend_pid())')
  if (fate === 'declined') response.status = 422
  return { id: fate === 'bad result' ? 'none' : id }
})

export const app = express().set('env', 'test').post('/transfers', transfer)
