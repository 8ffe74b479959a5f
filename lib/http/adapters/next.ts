// The route handlers of Next.js: a Fetch `Request` of its own kind, and `{ params }`.

import { FETCH } from './fetch.js'
import { extend } from './adapter.js'

/** Next.js. It writes the query anew before a handler sees it, so `?flag` arrives as `?flag=`. */
export const NEXT = /* @__PURE__ */ extend(FETCH, {
  recognises: (args) => FETCH.recognises(args) && 'nextUrl' in args[0],
  blursBareKeys: true,
})
