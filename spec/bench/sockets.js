// What a request over a real socket costs the server, with `endpoint` and in each host's usual way.
// `node spec/bench/sockets.js [hosts]` prints these rows alone.

import autocannon from 'autocannon'
import { deepStrictEqual } from 'node:assert'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

const BURSTS = 3 * Number(process.env.ROUNDS ?? 3)
const BURST = 4000
const WARM_UP = 15_000
const TARGET = 1.1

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

async function start(host, way) {
  const child = fork(new URL('socket-server.js', import.meta.url), [host, way])
  const [origin] = await once(child, 'message')

  async function cpuTime() {
    child.send('time')
    const [{ user, system }] = await once(child, 'message')
    return user + system
  }

  /** The microseconds of the server's CPU that each of so many requests takes. */
  async function costOf(method, amount) {
    const { path, ...request } = REQUESTS[method]
    const before = await cpuTime()
    const load = { url: origin + path, method, amount, connections: 20, sampleInt: 20 }
    const result = await autocannon({ ...load, ...request })
    if (result['2xx'] !== amount) throw new Error(`${host}, ${way}: not every ${method} succeeded`)
    return ((await cpuTime()) - before) / amount
  }

  async function answerTo(method) {
    const { path, ...request } = REQUESTS[method]
    return (await fetch(origin + path, { method, ...request })).json()
  }

  return { costOf, answerTo, stop: () => child.disconnect() }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The two servers take turns, so that each pair of bursts meets the machine in the same mood. */
async function race(ours, theirs, method) {
  deepStrictEqual(await ours.answerTo(method), await theirs.answerTo(method))
  for (const server of [ours, theirs]) await server.costOf(method, WARM_UP)
  const pairs = []
  while (pairs.length < BURSTS)
    pairs.push([await ours.costOf(method, BURST), await theirs.costOf(method, BURST)])
  return [([a]) => a, ([, b]) => b, ([a, b]) => a / b].map((of) => median(pairs.map(of)))
}

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`)

/** Prints a table with a row for each host and method. */
export async function printSocketRows(hosts = Object.keys(USUAL_WAYS)) {
  const heading = ['over a socket', 'ours, µs of CPU', 'against', 'theirs, µs', 'ratio', 'target']
  console.log()
  row(...heading)
  row(...heading.map(() => '---'))
  for (const host of hosts) {
    const servers = [await start(host, 'ours'), await start(host, 'usual')]
    try {
      for (const method of Object.keys(REQUESTS)) {
        const [ours, theirs, ratio] = await race(...servers, method)
        const verdict = `${TARGET}${ratio > TARGET ? ', missed' : ''}`
        row(
          `${host}, ${method}`,
          ours.toFixed(1),
          USUAL_WAYS[host],
          theirs.toFixed(1),
          ratio.toFixed(2),
          verdict,
        )
      }
    } finally {
      for (const server of servers) server.stop()
    }
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  await printSocketRows(process.argv.length > 2 ? process.argv.slice(2) : undefined)
