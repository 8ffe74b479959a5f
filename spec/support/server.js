import { once } from 'node:events'
import { createServer } from 'node:http'

/** Serves a request listener on a free loopback port. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  return {
    origin,
    async get(path, headers) {
      const response = await fetch(origin + path, { headers })
      const type = response.headers.get('content-type')?.split(';')[0]
      const text = await response.text()
      return {
        status: response.status,
        type,
        body: type?.endsWith('json') ? JSON.parse(text) : text,
      }
    },
    close() {
      server.closeAllConnections()
      return once(server.close(), 'close')
    },
  }
}
