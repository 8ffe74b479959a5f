// The Fetch handler that Bun, Deno and workerd each serve.

import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import { isCompiled } from './hot.js'
import { runSpecs } from './portable.js'

// `port` and `url` are also properties of the object that Bun passes beside the request.
const search = respondsJSON(
  acceptsGET({ port: Integer })((request, q, port = 80, exact = false, url = '') => ({
    q,
    port,
    exact,
    url,
  })),
)
const specs = respondsJSON(async () => ({ ...(await runSpecs()), compiled: isCompiled() }))

export default {
  fetch: (request, ...added) =>
    (request.url.endsWith('/specs') ? specs : search)(request, ...added),
}
