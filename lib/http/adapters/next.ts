// The route handlers of Next.js: a Fetch `Request` of its own kind, and `{ params }`.

import { extend } from '../adapter.js'
import { FETCH } from './fetch.js'

/** Next.js. It writes the query anew before a handler sees it, so `?flag` arrives as `?flag=`. */
export const NEXT = /* @__PURE__ */ extend(FETCH, {
  recognizes: (args) => FETCH.recognizes(args) && 'nextUrl' in args[0],
  blursBareKeys: true,
})
