import { queryIn, type Adapter } from './adapter.js'

/** Any object with a `url`, such as a test's stand-in for a request. It offers no way to answer. */
export const BARE: Adapter = {
  recognises: (args) => typeof args[0].url === 'string',
  adds: () => false,
  query: (args) => queryIn(args[0].url),
  // Next.js passes them beside the request, and most other hosts on it.
  params: ([request, context]) => context?.params ?? request.params,
  message: ([request]) => ({
    method: request.method,
    headers: request.headers,
    source: request,
    kept: () => request.body,
  }),
}
