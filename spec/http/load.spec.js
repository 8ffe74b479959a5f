import { expect } from 'chai'
import express from 'express'
import { Agent, get } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import { listen } from '../support/server.js'

const REQUESTS = 10_000
const FATES = [
  'good',
  'good',
  'good',
  'good',
  'good',
  'good',
  'invalid',
  'throws',
  'unprovided',
  'aborted',
]
const fateOf = (id) => FATES[id % FATES.length]

describe('10,000 overlapping requests, some failing and some aborted', () => {
  it('share no value, tear down once each, and leave no rejection unhandled', async function () {
    this.timeout(120_000)
    const teardowns = Array.from({ length: REQUESTS }, () => 0)
    const aborts = new Map()
    let open = 0
    let mostOpen = 0

    const services = inject({
      async *session({ named: { id } }) {
        mostOpen = Math.max(mostOpen, ++open)
        try {
          yield { owner: await sleep(id % 7, id) }
        } finally {
          await sleep(id % 3)
          teardowns[id]++
          open--
        }
      },
      user: async ({ named: { id } }) =>
        fateOf(id) === 'unprovided' ? Promise.reject(new Error('no user')) : `user${id}`,
    })
    const handler = async (request, response, { id, tags, session, user }) => {
      if (fateOf(id) === 'aborted')
        await new Promise((resolve) => (response.once('close', resolve), aborts.get(id)()))
      await sleep(id % 5)
      if (fateOf(id) === 'throws') throw new Error('failed')
      return [id, tags, session.owner, user]
    }
    const route = respondsJSON(acceptsGET({ id: Integer, tags: [String] })(services(handler)))
    const server = await listen(express().set('env', 'test').get('/', route))
    const agent = new Agent({ keepAlive: true, maxSockets: 250 })

    const send = (id) =>
      new Promise((resolve) => {
        const query = `id=${id}${fateOf(id) === 'invalid' ? 'x' : ''}&tags=a${id}&tags=b${id}&user=root`
        const request = get(`${server.origin}/?${query}`, { agent }, async (response) => {
          const body = await text(response)
          resolve(response.statusCode === 200 ? JSON.parse(body) : response.statusCode)
        })
        request.on('error', (error) => resolve(error.message))
        aborts.set(id, () => request.destroy(new Error('aborted')))
      })

    const unhandled = []
    const record = (reason) => unhandled.push(reason)
    process.on('unhandledRejection', record)
    try {
      const ids = teardowns.map((_, id) => id)
      const replies = await Promise.all(ids.map(send))
      const isBusy = () => open > 0
      while (isBusy()) await sleep(10)

      const failures = { invalid: 400, throws: 500, unprovided: 500, aborted: 'aborted' }
      expect(replies).to.eql(
        ids.map((id) => failures[fateOf(id)] ?? [id, [`a${id}`, `b${id}`], id, `user${id}`]),
      )
      expect(teardowns).to.eql(ids.map((id) => (fateOf(id) === 'invalid' ? 0 : 1)))
      expect(mostOpen).to.be.above(10)
      expect(unhandled).to.eql([])
    } finally {
      process.off('unhandledRejection', record)
      agent.destroy()
      await server.close()
    }
  })
})
