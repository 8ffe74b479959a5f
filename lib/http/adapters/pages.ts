// The functions of Cloudflare Pages: an event that also names the function's file.

import { EVENT } from './event.js'
import { extend } from './adapter.js'

/** Cloudflare Pages. */
export const PAGES = /* @__PURE__ */ extend(EVENT, {
  recognises: (args) => typeof args[0].functionPath === 'string' && EVENT.recognises(args),
  leavesParamsEscaped: true,
})
