// The status and the headers that are set on the framework's own objects, outside a reply.

import type { Adapter, HandlerArgs, HeaderStore } from '../adapter.js'
import type { HeaderLines } from '../reply.js'
import { linesOf } from './merge.js'

export const CHALLENGE = 'www-authenticate'

function storeOf(adapter: Adapter, args: HandlerArgs): HeaderStore | undefined {
  return adapter.responder!.headers?.(args) ?? adapter.nodeResponse?.(args)
}

/** Whether these headers, or those on the framework, tell the client how to authenticate. */
export function hasChallenge(adapter: Adapter, args: HandlerArgs, headers: HeaderLines): boolean {
  const names = Object.keys(storeOf(adapter, args)?.getHeaders() ?? {})
  return [...names, ...headers.map(([name]) => name)].some(
    (name) => name.toLowerCase() === CHALLENGE,
  )
}

/** Sets a challenge for a 401 that the framework is going to build, and tells whether it had none. */
export function setChallenge(adapter: Adapter, args: HandlerArgs, challenge: string): boolean {
  if (adapter.nodeResponse?.(args)?.headersSent || hasChallenge(adapter, args, [])) return false
  storeOf(adapter, args)?.setHeader(CHALLENGE, challenge)
  return true
}

/** Returns a function that puts the framework's status, headers and cookies back as they are now. */
export function saveHead(adapter: Adapter, args: HandlerArgs): () => void {
  const res = adapter.nodeResponse?.(args)
  const status: number = res?.statusCode
  const store = storeOf(adapter, args)
  const headers = Object.entries(store?.getHeaders() ?? {}).map(
    ([name, value]) => [name, linesOf(value)] as const,
  )
  const restoreRest = adapter.responder!.save?.(args)
  return () => {
    if (res?.headersSent) return
    restoreRest?.()
    if (res) res.statusCode = status
    for (const name of Object.keys(store?.getHeaders() ?? {})) store!.removeHeader(name)
    for (const [name, lines] of headers) store!.setHeader(name, lines[1] ? [...lines] : lines[0]!)
  }
}
