// The `response` that a function gets. Few functions read its headers or its signal, so each is
// made when it is first read.

import { SERVED, type Served } from '../../inject/served.js'
import type { ResponseHead } from './types.js'

/** What a function has made of its `response` so far. */
export interface Draft {
  status: number
  headers: Headers | undefined
  signal: AbortSignal | undefined
}

/** A draft of which nothing has been read. */
export function draftWith(status: number): Draft {
  return { status, headers: undefined, signal: undefined }
}

/**
 * The `response` over a draft. It is a proxy, because `{ ...response }` would lose the getters of a
 * class, and those of an object take ten times as long to make.
 */
export function responseOver(
  draft: Draft,
  newSignal: () => AbortSignal,
  served?: Served,
): ResponseHead {
  return new Proxy(draft, {
    get(_, key: keyof Draft | typeof SERVED) {
      if (key === SERVED) return served
      if (key === 'headers') return (draft.headers ??= new Headers())
      return key === 'signal' ? (draft.signal ??= newSignal()) : draft[key]
    },
  }) as ResponseHead
}

/** The `response` of a direct call: the caller's own, if any, with whatever it lacks. */
export function directResponse(given: object | undefined, status: number): ResponseHead {
  const own: Record<string, any> = responseOver(
    draftWith(status),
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

/** The same `response`, with what one call has for its providers. A caller may use one for many. */
export function withServed(response: ResponseHead, served: Served): ResponseHead {
  return new Proxy(response, {
    get: (_, key) => (key === SERVED ? served : Reflect.get(response, key)),
    set: (_, key, value) => Reflect.set(response, key, value),
  })
}
