// React Router, SvelteKit, Astro and Cloudflare Pages: one object, with a `request` and `params`.

import { extend, isFunction, queryIn, type Adapter } from '../adapter.js'
import { FETCH_RESPONDER, isRequest, messageOf } from './fetch.js'

/** What React Router's `data()` returns: a value with its own status and headers. */
const isRouterData = (result: any): boolean => result?.type === 'DataWithResponseInit'

/** A framework whose handlers get an event that holds a Fetch `Request`. */
export const EVENT: Adapter = {
  recognizes: (args) => isRequest(args[0].request),
  adds: isFunction,
  query: ([event]) => queryIn(event.request.url),
  params: ([event]) => event.params,
  message: ([event]) => messageOf(event.request),
  responder: /* @__PURE__ */ extend(FETCH_RESPONDER, {
    watch: () => isRouterData,
    status: (_, result) => result?.init?.status,
  }),
}

/** Cloudflare Pages, whose event also names the function's file. */
export const PAGES = /* @__PURE__ */ extend(EVENT, {
  recognizes: (args) => typeof args[0].functionPath === 'string' && EVENT.recognizes(args),
  leavesParamsEscaped: true,
})
