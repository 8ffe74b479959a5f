// Elysia: one context, on whose `set` a handler puts its status and headers.

import { isPlainObject } from '../../index.js'
import { extend } from '../adapter.js'
import { contentOf, isBodiless, objectIn, type HeaderLines, type Reply } from '../reply.js'
import { responseFor } from '../response/fetch.js'
import { linesOf, merged } from '../response/merge.js'
import { isRaw } from '../response/results.js'
import { EVENT } from './event.js'
import { messageOf } from './fetch.js'
import { saveJar } from './headers.js'

/** Whether a result is from Elysia's `status()`. A minifier renames its class, so a sample shows it. */
function isStatusResult(context: any, result: any): boolean {
  return result?.code !== undefined && result.constructor === context.status?.(200).constructor
}

/** Whether a result is from Elysia's `file()`. */
function isFileResult(result: any): boolean {
  return typeof result?.path === 'string' && 'length' in result && isRaw(result.value)
}

/** Elysia keeps a header under the name that the handler wrote. */
function keyIn(headers: object, name: string): string {
  return Object.keys(headers).find((key) => key.toLowerCase() === name) ?? name
}

/** Elysia sends an instance of a class as text, so it gets the data that JSON would hold. */
function asData(object: object): unknown {
  return isPlainObject(object) || Array.isArray(object)
    ? object
    : JSON.parse(JSON.stringify(object))
}

/** A reply's headers, merged with the earlier ones of their names, which are taken off `set`. */
function takeOver(set: any, { headers }: Reply): HeaderLines {
  const all = merged(headers, (name) => set.headers[keyIn(set.headers, name)])
  for (const name of ['content-type', ...all.map(([own]) => own)])
    delete set.headers[keyIn(set.headers, name)]
  return all.flatMap(([name, value]) => {
    if (name !== 'set-cookie' || !set.cookie)
      return linesOf(value).map((line) => [name, line] as const)
    putAfterJar(set.headers, linesOf(value))
    return []
  })
}

/**
 * Later, Elysia assigns the cookies of its jar to this header. It would then send them after those
 * of a `Response`, or not at all.
 */
function putAfterJar(headers: object, cookies: string[]): void {
  let ofJar: string[] = []
  Object.defineProperty(headers, 'set-cookie', {
    enumerable: true,
    configurable: true,
    get: () => [...ofJar.filter((cookie) => !cookies.includes(cookie)), ...cookies],
    set(assigned) {
      ofJar = linesOf(assigned)
    },
  })
}

/** Elysia. */
export const ELYSIA = /* @__PURE__ */ extend(EVENT, {
  recognizes: (args) => args[0].set?.headers !== undefined && EVENT.recognizes(args),
  message: ([context]) => messageOf(context.request, () => context.body),

  responder: {
    watch:
      ([context]) =>
      (result) =>
        isStatusResult(context, result) || isFileResult(result),
    // `set.status` may be a name such as 'Not Found', which `status()` turns into its number.
    status: ([{ set, status }], result) => result?.code ?? status?.(set.status).code ?? set.status,
    headers: ([{ set }]) => ({
      getHeaders: () => set.headers,
      setHeader: (name, value) => (set.headers[name] = value),
      removeHeader: (name) => delete set.headers[name],
    }),
    save([{ set }]) {
      const { status } = set
      const restoreJar = saveJar(set.cookie)
      return () => ((set.status = status), restoreJar())
    },
    bodyHeader: ([{ set }], name) => set.headers[keyIn(set.headers, name)],
    takesResponse: true,
    hasHeaders: ([{ set }]) => Object.keys({ ...set.headers, ...set.cookie }).length > 0,
    send([{ set }], reply) {
      const headers = takeOver(set, reply)
      const { status, body } = reply
      // Elysia ignores `set` unless a handler's source seems to use it, so a status goes with the
      // body.
      if (status) {
        set.status = status
        return responseFor({ ...reply, headers })
      }
      if (isBodiless(set.status)) return new Response(null, { status: set.status })

      // Elysia encodes an object itself, so that the route's response schema still filters it.
      const object = objectIn(body)
      const data = object && asData(object)
      if (typeof data !== 'object' || data === null)
        return new Response(contentOf(body), { headers: headers as [string, string][] })
      Object.assign(set.headers, Object.fromEntries(headers))
      return data
    },
  },
})
