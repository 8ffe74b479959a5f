// hapi: `(request, h)`.

import { isFunction, queryIn, type Adapter } from '../adapter.js'
import { contentOf, isEventStream, objectIn, type HeaderLines } from '../reply.js'
import { cookieNamed, merged } from '../response/merge.js'
import { toNodeBody } from '../response/writer.js'
import { saveJar } from './headers.js'

/**
 * What `h.response()` returns, a signal such as `h.continue`, or an error, which hapi takes as
 * thrown.
 */
function isOwnResult(request: unknown, result: any): boolean {
  return (
    typeof result === 'symbol' ||
    result instanceof Error ||
    (result?.request === request && isFunction(result.code))
  )
}

/** hapi sends 500 for every error, unless it has the fields that Boom gives one. */
function asBoom(error: any): unknown {
  if (error?.expose !== true || error.isBoom) return error
  const payload = { statusCode: error.status, message: error.message }
  return Object.assign(error, {
    isBoom: true,
    output: { statusCode: error.status, headers: { ...error.headers }, payload },
  })
}

/** hapi sends the cookies of `h.state()` last, so an earlier one would win over the reply's. */
function dropReplacedCookies({ _states: jar = {} }: any, headers: HeaderLines): void {
  for (const name of Object.keys(jar)) if (cookieNamed(name, headers)) delete jar[name]
}

/** hapi compresses any text by default, even under `no-transform`, and so would hold events back. */
function skipCompression(request: any): void {
  request.info.acceptEncoding = 'identity'
}

/** hapi. */
export const HAPI: Adapter = {
  recognizes: (args) => args[1]?.request === args[0] && isFunction(args[1].response),
  adds: (arg, [, h]) => arg === h,
  query: ([request]) => queryIn(request.url.search),
  params: ([request]) => request.params,
  message: ([{ headers, raw, payload }]) => ({
    method: raw.req.method,
    headers,
    source: isFunction(payload?.pipe) ? payload : raw.req,
    kept: () => payload,
  }),
  responseName: 'h',
  nodeResponse: ([request]) => request.raw.res,

  responder: {
    watch:
      ([request]) =>
      (result) =>
        isOwnResult(request, result),
    status: (_, result) => result?.statusCode ?? undefined,
    save: ([request]) => saveJar(request._states),
    serialize([{ route }], value) {
      const { replacer, space } = route.settings.json
      return typeof value === 'object'
        ? JSON.stringify(value, replacer, space)
        : JSON.stringify(value)
    },
    takesValue: () => true,
    send([request, h], reply) {
      const { status, headers, body } = reply
      if (isEventStream(reply)) skipCompression(request)
      // hapi encodes an object itself, so that the route's `json` settings still apply.
      const response = h.response(objectIn(body) ?? toNodeBody(contentOf(body), request.raw.req))
      for (const [name, value] of merged(headers, (earlier) => request.raw.res.getHeader(earlier)))
        response.header(name, value)
      dropReplacedCookies(request, headers)
      return status ? response.code(status) : response
    },
  },

  fail(_, error) {
    throw asBoom(error)
  },
}
