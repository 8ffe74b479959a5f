// The `response` that a function gets. Few functions read its headers or its signal, so each is
// created when it is first read.

import type { ResponseHead } from './types.js'

/** What a function has set on its `response` so far. */
export interface ResponseState {
  status: number
  headers: Headers | undefined
  signal: AbortSignal | undefined
}

/**
 * The `response` over a state. It is a proxy, because `{ ...response }` would lose the getters of a
 * class, and those of an object take ten times as long to create.
 */
export function responseOver(state: ResponseState, newSignal: () => AbortSignal): ResponseHead {
  return new Proxy(state, {
    get(_, key: keyof ResponseState) {
      if (key === 'headers') return (state.headers ??= new Headers())
      return key === 'signal' ? (state.signal ??= newSignal()) : state[key]
    },
  }) as ResponseHead
}

/** The `response` of a direct call: the caller's own, if any, with whatever it lacks. */
export function directResponse(given: object | undefined, status: number): ResponseHead {
  const own: Record<string, any> = responseOver(
    { status, headers: undefined, signal: undefined },
    () => new AbortController().signal,
  )
  if (!given) return own as ResponseHead
  for (const key of Object.keys(own).filter((name) => !(name in given))) {
    Reflect.defineProperty(given, key, {
      get: () => own[key],
      set(value) {
        own[key] = value
      },
    })
  }
  return given as ResponseHead
}

/** Returns a function that puts the status and the headers of a response back as they are now. */
export function saveResponse(state: Omit<ResponseState, 'signal'>): () => void {
  const { status, headers } = state
  const lines = [...(headers ?? [])]
  return () => {
    state.status = status
    if (state.headers !== headers) state.headers = headers
    if (!headers) return
    // A hook outside the retry may hold this very object.
    for (const name of new Set(headers.keys())) headers.delete(name)
    for (const [name, value] of lines) headers.append(name, value)
  }
}
