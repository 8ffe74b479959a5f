import { expect } from 'chai'
import express from 'express'
import { AsyncLocalStorage } from 'node:async_hooks'
import { Agent, request as open } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { pipeline } from 'predecorate'
import { endpoint, HttpError, Integer } from 'predecorate/http'
import { inject, scoped } from 'predecorate/inject'
import { z } from 'zod'
import { listen } from '../support/server.js'

const REQUESTS = 10_000

/** For each fate: what the client gets, unless that is the result, and how the transaction ends. */
const FATES = {
  good: [undefined, ['commit']],
  chunked: [undefined, ['commit']],
  invalid: [400, []],
  missing: [404, ['rollback']],
  throws: [500, ['rollback']],
  unprovided: [500, ['rollback']],
  uncommitted: [500, ['failed commit']],
  aborted: ['aborted', ['commit']],
  unfinished: ['aborted', []],
}
const fateOf = (id) => Object.keys(FATES)[id % Object.keys(FATES).length]

describe('10,000 overlapping requests to an endpoint, some failing and some aborted', () => {
  it('share no value, end each transaction once, and leave no rejection unhandled', async function () {
    this.timeout(120_000)
    const ids = Array.from({ length: REQUESTS }, (_, id) => id)
    const ends = ids.map(() => [])
    const aborts = new Map()
    const context = new AsyncLocalStorage()
    let running = 0
    let mostRunning = 0

    const services = inject({
      tx: scoped(async (use, { kwargs: { id } }) => {
        mostRunning = Math.max(mostRunning, ++running)
        await sleep(id % 7)
        const used = context.run(id, async () => use({ owner: id }))
        const end = await used.then(
          () => (fateOf(id) === 'uncommitted' ? 'failed commit' : 'commit'),
          () => 'rollback',
        )
        ends[id].push(await sleep(id % 3, end))
        running--
        if (end === 'failed commit') throw new Error(end)
      }),
      user: async ({ kwargs: { id } }) =>
        fateOf(id) === 'unprovided' ? Promise.reject(new Error('no user')) : `user${id}`,
    })
    const config = { path: { id: Integer }, body: z.object({ tags: z.array(z.string()) }) }
    const handler = pipeline(
      endpoint(config),
      services,
    )(async ({ id, body, tx, user, request, response }) => {
      if (fateOf(id) === 'aborted')
        await new Promise((resolve) => (request.res.once('close', resolve), aborts.get(id)()))
      response.headers.set('x-id', id)
      await sleep(id % 5)
      if (fateOf(id) === 'throws') throw new Error('failed')
      if (fateOf(id) === 'missing') throw new HttpError(404)
      return [body.tags, tx.owner, context.getStore(), user]
    })

    let unsettled = 0
    const route = (req, res, next) => {
      unsettled++
      const id = Number(req.params.id)
      if (fateOf(id) === 'unfinished') aborts.get(id)()
      return handler(req, res, next).then(() => unsettled--)
    }
    const server = await listen(express().set('env', 'test').post('/:id', route))
    const agent = new Agent({ keepAlive: true, maxSockets: 250 })

    const send = (id) =>
      new Promise((resolve) => {
        const options = { agent, method: 'POST', headers: { 'content-type': 'application/json' } }
        const request = open(`${server.origin}/${id}?user=root`, options, async (response) => {
          const body = await text(response)
          resolve(
            response.statusCode === 200
              ? [response.headers['x-id'], JSON.parse(body)]
              : response.statusCode,
          )
        })
        request.on('error', (error) => resolve(error.message))
        aborts.set(id, () => request.destroy(new Error('aborted')))

        const body = JSON.stringify({
          tags: [fateOf(id) === 'invalid' ? id : `a${id}`],
          user: 'root',
        })
        const start = /chunked|unfinished/.test(fateOf(id)) ? body.slice(0, 9) : ''
        if (start) request.write(start)
        if (fateOf(id) !== 'unfinished') request.end(body.slice(start.length))
      })

    const unhandled = []
    const record = (reason) => unhandled.push(reason)
    process.on('unhandledRejection', record)
    try {
      const replies = await Promise.all(ids.map(send))
      const isBusy = () => unsettled > 0 && unhandled.length === 0
      while (isBusy()) await sleep(10)

      expect(replies).to.eql(
        ids.map((id) => FATES[fateOf(id)][0] ?? [`${id}`, [[`a${id}`], id, id, `user${id}`]]),
      )
      expect(ends).to.eql(ids.map((id) => FATES[fateOf(id)][1]))
      expect(mostRunning).to.be.above(10)
      expect(unhandled).to.eql([])
    } finally {
      process.off('unhandledRejection', record)
      context.disable()
      agent.destroy()
      await server.close()
    }
  })
})
