// React Router, SvelteKit, Astro and Cloudflare Pages: one object, with a `request` and `params`.

import { FETCH_ANSWERS, isRequest, messageOf } from './fetch.js'
import { extend, isFunction, queryIn, type Adapter } from './adapter.js'

/** What React Router's `data()` returns: a value with its own status and headers. */
const isRouterData = (result: any): boolean => result?.type === 'DataWithResponseInit'

/** A framework whose handlers get an event that holds a Fetch `Request`. */
export const EVENT: Adapter = {
  recognises: (args) => isRequest(args[0].request),
  adds: isFunction,
  query: ([event]) => queryIn(event.request.url),
  params: ([event]) => event.params,
  message: ([event]) => messageOf(event.request),
  extras: {
    env: ([event]) => event.env ?? event.platform?.env,
    context: ([event]) => event.context,
    next: ([event, next]) => next ?? event.next,
  },
  answers: /* @__PURE__ */ extend(FETCH_ANSWERS, {
    watch: () => isRouterData,
    status: (_, result) => result?.init?.status,
  }),
}
