// The status and the headers that are set on the framework's own objects, outside a reply.

import type { HeaderStore } from '../adapter.js'
import type { RawRequest } from '../raw-request.js'
import type { HeaderLines } from '../reply.js'
import { linesOf } from './merge.js'

export const CHALLENGE = 'www-authenticate'

function storeOf(request: RawRequest): HeaderStore | undefined {
  return request.responder.headers?.(request.args) ?? request.nodeResponse
}

/** Whether these headers, or those on the framework, tell the client how to authenticate. */
export function hasChallenge(request: RawRequest, headers: HeaderLines): boolean {
  const names = Object.keys(storeOf(request)?.getHeaders() ?? {})
  return [...names, ...headers.map(([name]) => name)].some(
    (name) => name.toLowerCase() === CHALLENGE,
  )
}

/** Sets a challenge for a 401 that the framework is going to build, and tells whether it had none. */
export function setChallenge(request: RawRequest, challenge: string): boolean {
  if (request.nodeResponse?.headersSent || hasChallenge(request, [])) return false
  storeOf(request)?.setHeader(CHALLENGE, challenge)
  return true
}

/** Returns a function that puts the framework's status, headers and cookies back as they are now. */
export function saveHead(request: RawRequest): () => void {
  const res = request.nodeResponse
  const status: number = res?.statusCode
  const store = storeOf(request)
  const headers = Object.entries(store?.getHeaders() ?? {}).map(
    ([name, value]) => [name, linesOf(value)] as const,
  )
  const restoreRest = request.responder.save?.(request.args)
  return () => {
    if (res?.headersSent) return
    restoreRest?.()
    if (res) res.statusCode = status
    for (const name of Object.keys(store?.getHeaders() ?? {})) store!.removeHeader(name)
    for (const [name, lines] of headers) store!.setHeader(name, lines[1] ? [...lines] : lines[0]!)
  }
}
