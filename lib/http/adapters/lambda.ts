// AWS Lambda behind API Gateway, a function URL or a load balancer: `(event, context, callback)`.

import { mapValues } from '../../schema/json-schema.js'
import { extend, isContext, isFunction, type Adapter, type Responder } from '../adapter.js'
import { contentOf, type Content, type Reply } from '../reply.js'
import { bytesIfString, toBuffer } from '../response/bytes.js'

const TEXT_TYPE = /^text\/|[/+](?:json|xml|javascript)\s*(?:;|$)/i

/** Lambda sends all at once. A REST API decodes base64 only if it is set up to, so text goes as text. */
async function bodyFor(
  content: Content,
  type = '',
): Promise<{ body: string; isBase64Encoded?: true }> {
  if (content === null || typeof content === 'string') return { body: content ?? '' }
  const bytes: any = toBuffer(new Uint8Array(await new Response(content).arrayBuffer()))
  const text = TEXT_TYPE.test(type) ? bytes.toString() : undefined
  if (text !== undefined && bytes.equals(bytesIfString(text))) return { body: text }
  return { body: bytes.toString('base64'), isBase64Encoded: true }
}

/** `headersFor` returns the fields of the result that hold its headers. */
function responderWith(
  headersFor: (event: any, single: object, cookies: string[]) => object,
): Responder {
  return {
    watch: () => (result) => typeof result?.statusCode === 'number',
    status: (_, result) => result?.statusCode,
    // Async, since Lambda ignores a result that is no promise.
    async send([event], { status = 200, headers, body }: Reply) {
      const single = Object.fromEntries(headers.filter(([name]) => name !== 'set-cookie'))
      const cookies = headers.filter(([name]) => name === 'set-cookie').map(([, value]) => value)
      return {
        statusCode: status,
        ...headersFor(event, single, cookies),
        ...(await bodyFor(contentOf(body), single['content-type'])),
      }
    },
  }
}

/** Payload 1.0 keeps the case of names, and 2.0 has the cookies apart. */
function headersOf({ headers, multiValueHeaders, cookies }: any): object {
  const sent = Object.entries({
    ...headers,
    ...multiValueHeaders,
    ...(cookies && { cookie: cookies }),
  })
  return Object.fromEntries(sent.map(([name, value]) => [name.toLowerCase(), value]))
}

/** Lambda with payload 2.0. */
export const LAMBDA_2: Adapter = {
  recognizes: (args) => typeof args[0].rawQueryString === 'string',
  adds: (arg) => isContext(arg) || isFunction(arg),
  query: ([event]) => event.rawQueryString,
  params: ([event]) => event.pathParameters ?? {},
  message: ([event]) => ({
    method: event.httpMethod ?? event.requestContext?.http?.method,
    headers: headersOf(event),
    kept: () => bytesIfString(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
  }),
  responder: /* @__PURE__ */ responderWith((_, headers, cookies) =>
    cookies.length > 0 ? { headers, cookies } : { headers },
  ),
}

/** Payload 1.0 has no raw query. API Gateway has decoded its pairs, and a load balancer has not. */
function rebuiltQuery(event: any): string {
  const encode = event.requestContext?.elb ? String : encoded
  const sent = event.multiValueQueryStringParameters ?? event.queryStringParameters ?? {}
  const pairs = Object.entries<string | string[]>(sent).flatMap(([key, strings]) =>
    [strings].flat().map((text) => (text ? `${encode(key)}=${encode(text)}` : encode(key))),
  )
  return pairs.join('&')
}

/** `encodeURIComponent` would throw on half a surrogate pair. */
function encoded(text: string): string {
  return text.replace(/[%&=+]/g, encodeURIComponent)
}

/** One name holds one value, but a load balancer sends each spelling of it: `Set-cookie`, `sEt-cookie`. */
function spelling(index: number): string {
  let letter = 0
  return 'set-cookie'.replace(/\w/g, (one) => ((index >> letter++) & 1 ? one.toUpperCase() : one))
}

/** A load balancer reads `multiValueHeaders` if its event had them, and else only `headers`. */
function headersForPayload1(event: any, headers: object, cookies: string[]): object {
  const isBalancer = Boolean(event.requestContext?.elb)
  if (isBalancer ? !event.multiValueHeaders : cookies.length === 0) {
    const spelt = cookies.map((cookie, index) => [spelling(index), cookie])
    return { headers: { ...headers, ...Object.fromEntries(spelt) } }
  }
  const arrays = mapValues(headers, (value) => [value])
  return { headers, multiValueHeaders: { ...arrays, 'set-cookie': cookies } }
}

/** Lambda with payload 1.0. */
export const LAMBDA_1 = /* @__PURE__ */ extend(LAMBDA_2, {
  recognizes: (args) => typeof args[0].httpMethod === 'string',
  query: ([event]) => rebuiltQuery(event),
  blursBareKeys: true,
  responder: /* @__PURE__ */ responderWith(headersForPayload1),
})

/** Lambda behind a REST API. An HTTP API states a version, and a load balancer names no resource. */
export const LAMBDA_REST = /* @__PURE__ */ extend(LAMBDA_1, {
  recognizes: (args) =>
    typeof args[0].resource === 'string' && !args[0].version && LAMBDA_1.recognizes(args),
  leavesParamsEscaped: true,
})
