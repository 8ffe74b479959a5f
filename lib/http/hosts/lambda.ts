// AWS Lambda behind API Gateway, a function URL or a load balancer: `(event, context, callback)`.

import { isContext, isFunction, type Answers, type Host } from './host.js'
import { contentOf, type Content, type Reply } from './reply.js'
import { bytesIfText, toBuffer } from './streams.js'

/** Lambda sends all at once, and bytes as base64. */
async function bodyFor(content: Content): Promise<{ body: string; isBase64Encoded?: true }> {
  if (content === null || typeof content === 'string') return { body: content ?? '' }
  const bytes: any = toBuffer(new Uint8Array(await new Response(content).arrayBuffer()))
  return { body: bytes.toString('base64'), isBase64Encoded: true }
}

/** `headersFor` gives the fields of the result that hold its headers. */
function answersWith(
  headersFor: (event: any, single: object, cookies: string[]) => object,
): Answers {
  return {
    watch: () => (result) => typeof result?.statusCode === 'number',
    // Async, since Lambda ignores a result that is no promise.
    async send([event], { status = 200, headers, body }: Reply) {
      const single = Object.fromEntries(headers.filter(([name]) => name !== 'set-cookie'))
      const cookies = headers.filter(([name]) => name === 'set-cookie').map(([, value]) => value)
      return {
        statusCode: status,
        ...headersFor(event, single, cookies),
        ...(await bodyFor(contentOf(body))),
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
export const LAMBDA_2: Host = {
  recognises: (args) => typeof args[0].rawQueryString === 'string',
  adds: (arg) => isContext(arg) || isFunction(arg),
  query: ([event]) => event.rawQueryString,
  params: ([event]) => event.pathParameters ?? {},
  message: ([event]) => ({
    headers: headersOf(event),
    kept: () => bytesIfText(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
  }),
  answers: answersWith((_, headers, cookies) =>
    cookies.length > 0 ? { headers, cookies } : { headers },
  ),
}

/** Payload 1.0 has no raw query. API Gateway has decoded its pairs, and a load balancer has not. */
function rebuiltQuery(event: any): string {
  const encode = event.requestContext?.elb ? String : encoded
  const sent = event.multiValueQueryStringParameters ?? event.queryStringParameters ?? {}
  const pairs = Object.entries<string | string[]>(sent).flatMap(([key, texts]) =>
    [texts].flat().map((text) => (text ? `${encode(key)}=${encode(text)}` : encode(key))),
  )
  return pairs.join('&')
}

/** `encodeURIComponent` would throw on half a surrogate pair. */
function encoded(text: string): string {
  return text.replace(/[%&=+]/g, encodeURIComponent)
}

/** A load balancer that sends `multiValueHeaders` reads no other headers in the answer. */
function headersForPayload1(event: any, headers: object, cookies: string[]): object {
  if (cookies.length === 0 && !(event.requestContext?.elb && event.multiValueHeaders))
    return { headers }
  const lists = Object.entries(headers).map(([name, value]) => [name, [value]])
  return { headers, multiValueHeaders: { ...Object.fromEntries(lists), 'set-cookie': cookies } }
}

/** Lambda with payload 1.0. */
export const LAMBDA_1: Host = {
  ...LAMBDA_2,
  recognises: (args) => typeof args[0].httpMethod === 'string',
  query: ([event]) => rebuiltQuery(event),
  blursBareKeys: true,
  answers: answersWith(headersForPayload1),
}
