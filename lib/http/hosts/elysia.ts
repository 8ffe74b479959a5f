// Elysia: one context, on whose `set` a handler puts its status and headers.

import { isPlainObject } from '../../index.js'
import { EVENT } from './event.js'
import { isBodiless, messageOf, responseFor } from './fetch.js'
import type { Host } from './host.js'
import { contentOf, objectIn } from './reply.js'

/** What Elysia's `status()` and `file()` give. Elysia itself knows them by these names. */
const OWN_RESULTS = ['ElysiaCustomStatusResponse', 'ElysiaFile']

/** Elysia keeps a header under the name that the handler wrote. */
function contentTypeKeyIn(headers: object): string {
  return Object.keys(headers).find((name) => /^content-type$/i.test(name)) ?? 'content-type'
}

/** Elysia sends an instance of a class as text, so it gets the data that JSON would hold. */
function asData(object: object): unknown {
  return isPlainObject(object) || Array.isArray(object)
    ? object
    : JSON.parse(JSON.stringify(object))
}

/** Elysia. */
export const ELYSIA: Host = {
  ...EVENT,
  recognises: (args) => args[0].set?.headers !== undefined && EVENT.recognises(args),
  message: ([context]) => messageOf(context.request, () => context.body),

  answers: {
    watch: () => (result) => OWN_RESULTS.includes(result?.constructor?.name),
    contentType: ([{ set }]) => set.headers[contentTypeKeyIn(set.headers)],
    takesResponse: true,
    send([{ set }], reply) {
      const { status, headers, body } = reply
      if (status) set.status = status
      delete set.headers[contentTypeKeyIn(set.headers)]
      // Elysia ignores `set` unless a handler's source seems to use it, so a status goes with the
      // body.
      if (status) return responseFor(reply)

      for (const [name, value] of headers) {
        set.headers[name] = name === 'set-cookie' ? [set.headers[name] ?? [], value].flat() : value
      }
      if (isBodiless(set.status)) return new Response(null, { status: set.status })

      // Elysia encodes an object itself, so that the route's response schema still filters it.
      const object = objectIn(body)
      const data = object && asData(object)
      if (typeof data === 'object' && data !== null) return data
      return new Response(contentOf(body), {
        headers: headers.filter(([name]) => name === 'content-type') as [string, string][],
      })
    },
  },
}
