import { queryIn, type Adapter } from '../adapter.js'

/** Any object with a `url`, such as a test's fake request. It offers no way to respond. */
export const BARE: Adapter = {
  recognizes: (args) => typeof args[0].url === 'string',
  adds: () => false,
  query: (args) => queryIn(args[0].url),
  // Next.js passes them beside the request, and most other frameworks on it.
  params: ([request, context]) => context?.params ?? request.params,
  message: ([request]) => ({
    method: request.method,
    headers: request.headers,
    source: request,
    kept: () => request.body,
  }),
}
