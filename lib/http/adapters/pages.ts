// The functions of Cloudflare Pages: an event that also names the function's file.

import { extend } from '../adapter.js'
import { EVENT } from './event.js'

/** Cloudflare Pages. */
export const PAGES = /* @__PURE__ */ extend(EVENT, {
  recognizes: (args) => typeof args[0].functionPath === 'string' && EVENT.recognizes(args),
  leavesParamsEscaped: true,
})
