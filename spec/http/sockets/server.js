// The process of sockets.load.spec.js. It serves each setup that its arguments name, bare and behind its
// middleware.

import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import { gzipSync } from 'node:zlib'
import '../../support/eager.js'
import { listeners } from '../frameworks.js'
import { routesWith, runs } from './routes.js'
import { chain, PAGE, setups } from './setups.js'

async function originOf(listener, protocol = http) {
  const server = protocol.createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return `http://127.0.0.1:${server.address().port}`
}

const packed = gzipSync(JSON.stringify(PAGE))
const upstream = await originOf((req, res) => {
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' }
  res.writeHead(200, { ...headers, 'content-length': packed.length }).end(packed)
})

const behindChain = (listener) =>
  chain.reduceRight((next, use) => (req, res) => use(req, res, () => next(req, res)), listener)

const origins = {}
for (const name of process.argv.slice(2)) {
  const { framework = name, native, prepare, cors, setStatus, options: own } = setups[name]
  const protocol = setups[name].http2 ? http2 : http
  const routes = { ...routesWith(upstream, setStatus), ...(native && { '/native': native }) }
  const listener = (options) => listeners[framework](routes, { ...own, ...options })

  origins[name] = { bare: await originOf(await listener(), protocol) }
  if (!native) continue
  const behind = prepare ? await listener({ prepare, cors }) : behindChain(listener())
  origins[name].behind = await originOf(behind, protocol)
}

process.on('message', (id) => process.send({ id, run: runs[id] ?? {} }))
process.on('disconnect', () => process.exit())
process.send(origins)
