// What a request over a real socket costs the server, with `endpoint` and in each framework's usual way.

import autocannon from 'autocannon'
import { deepStrictEqual } from 'node:assert'
import { fork } from 'node:child_process'
import { once } from 'node:events'

const BURST = 4000
const WARM_UP = 15_000

const USUAL_WAYS = {
  Fastify: 'fastify-type-provider-zod',
  Hono: '@hono/zod-validator',
  Express: '`express.json()` and `parse`',
}

const REQUESTS = {
  GET: { path: '/notes/7?notify=all&rank=3' },
  POST: {
    path: '/notes/7',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ title: 'Buy tea', tags: ['home', 'shop'], done: false }),
  },
}

async function start(framework, way) {
  const child = fork(new URL('socket-server.js', import.meta.url), [framework, way], {
    execArgv: ['--expose-gc'],
  })
  const [origin] = await once(child, 'message')

  async function cpuTime(order = 'time') {
    child.send(order)
    const [{ user, system }] = await once(child, 'message')
    return user + system
  }

  /** The microseconds of the server's CPU that each of so many requests takes. */
  async function costOf(method, amount) {
    const { path, ...request } = REQUESTS[method]
    const before = await cpuTime()
    const load = { url: origin + path, method, amount, connections: 20, sampleInt: 20 }
    const result = await autocannon({ ...load, ...request })
    if (result['2xx'] !== amount)
      throw new Error(`${framework}, ${way}: not every ${method} succeeded`)
    return ((await cpuTime()) - before) / amount
  }

  async function responseTo(method) {
    const { path, ...request } = REQUESTS[method]
    return (await fetch(origin + path, { method, ...request })).json()
  }

  /**
   * On Node 20, a full collection can leave `process.nextTick` four times as slow forever. A server
   * that has run for long has had one, so it is not left to chance which of the two has.
   */
  async function warmUp(method) {
    await costOf(method, BURST)
    await cpuTime('collect')
    await costOf(method, WARM_UP)
  }

  return { warmUp, costOf, responseTo, stop: () => child.disconnect() }
}

/**
 * The pair of costs whose ratio is the median. The two servers take turns, so that each pair of
 * bursts meets the machine in the same mood.
 */
async function race(framework, method, rounds) {
  const [ours, theirs] = await Promise.all([start(framework, 'ours'), start(framework, 'usual')])
  try {
    deepStrictEqual(await ours.responseTo(method), await theirs.responseTo(method))
    for (const server of [ours, theirs]) await server.warmUp(method)
    const pairs = []
    while (pairs.length < 3 * rounds)
      pairs.push([await ours.costOf(method, BURST), await theirs.costOf(method, BURST)])
    return pairs.toSorted(([a, b], [c, d]) => a / b - c / d)[pairs.length >> 1]
  } finally {
    for (const server of [ours, theirs]) server.stop()
  }
}

/** A row for each framework and method. */
export const socketRows = Object.entries(USUAL_WAYS).flatMap(([framework, against]) =>
  Object.keys(REQUESTS).map((method) => ({
    name: `${framework} over a socket, ${method}`,
    against,
    target: 1.1,
    costs: (rounds) => race(framework, method, rounds),
  })),
)
