// The Fetch handler that Bun, Deno and workerd each serve.

import { acceptsGET, Integer, respondsJSON } from 'predecorate/http'
import { isCompiled } from './hot.js'
import { lifetimes } from './lifetimes.js'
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
const routes = { '/': search, '/specs': specs, '/lifetimes': respondsJSON(lifetimes) }

export default {
  fetch: (request, ...added) => routes[new URL(request.url).pathname](request, ...added),
}
