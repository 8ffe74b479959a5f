// One client for HTTP/1 and HTTP/2, which may stall or leave.

import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { connect, constants } from 'node:http2'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { ORIGIN } from './setups.js'

const BROWSER = { origin: ORIGIN, 'accept-encoding': 'gzip' }

function overHttp1(origin) {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 })
  return {
    close: () => agent.destroy(),
    open(path, method, headers) {
      const outgoing = request(origin + path, { agent, method, headers })
      const head = once(outgoing, 'response').then(([stream]) => ({
        status: stream.statusCode,
        headers: stream.headers,
        stream,
      }))
      return { outgoing, head, leave: () => outgoing.destroy() }
    },
  }
}

function overHttp2(origin) {
  const session = connect(origin)
  return {
    close: () => session.destroy(),
    open(path, method, sent) {
      const left = new AbortController()
      const stream = session.request(
        { ':path': path, ':method': method, ...sent },
        { signal: left.signal },
      )
      const head = once(stream, 'response').then(([headers]) => ({
        status: headers[':status'],
        headers,
        stream,
      }))
      return { outgoing: stream, head, leave: () => left.abort(constants.NGHTTP2_CANCEL) }
    },
  }
}

/** A client with one connection. */
export function clientOf(origin, isHttp2) {
  const connection = (isHttp2 ? overHttp2 : overHttp1)(origin)

  /** Begins a request. One that may have a body is left open. */
  function open(path, { method = 'GET', headers } = {}) {
    const exchange = connection.open(path, method, { ...BROWSER, ...headers })
    // A request that is left fails, and nobody waits for it.
    exchange.outgoing.on('error', () => {})
    exchange.head.catch(() => {})
    if (method !== 'POST') exchange.outgoing.end()
    return exchange
  }

  /** Gets a whole response. A body is sent in chunks, unless the headers state its length. */
  async function ask(path, { body, method = body ? 'POST' : 'GET', headers: sent } = {}) {
    const { outgoing, head } = open(path, { method, headers: sent })
    if (body) outgoing.write(body, () => outgoing.end())
    const { status, headers, stream } = await head
    const bytes = await buffer(stream)
    const isPacked = bytes.length > 0 && headers['content-encoding'] === 'gzip'
    return { status, headers, text: String(isPacked ? gunzipSync(bytes) : bytes) }
  }

  return { open, ask, close: connection.close }
}
