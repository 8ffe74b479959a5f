// The functions of Cloudflare Pages: an event that also names the function's file.

import { EVENT } from './event.js'
import type { Adapter } from './adapter.js'

/** Cloudflare Pages. */
export const PAGES: Adapter = {
  ...EVENT,
  recognises: (args) => typeof args[0].functionPath === 'string' && EVENT.recognises(args),
  leavesParamsEscaped: true,
}
