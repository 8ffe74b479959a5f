// A fake of API Gateway, after the two payload formats that AWS documents.

import { isUtf8 } from 'node:buffer'
import { buffer } from 'node:stream/consumers'

/** A body is text where it can be, and else base64. */
function bodyFields(bytes) {
  const isBase64Encoded = !isUtf8(bytes)
  return (
    bytes.length > 0 && {
      body: bytes.toString(isBase64Encoded ? 'base64' : 'utf8'),
      isBase64Encoded,
    }
  )
}

function eventFor(version, { url, method, headers, rawHeaders }) {
  const [path, rawQueryString = ''] = url.split(/\?(.*)/)
  if (version === 2) {
    const requestContext = { http: { method, path, sourceIp: '127.0.0.1' } }
    const { cookie, ...others } = headers
    const cookies = cookie?.split('; ')
    return {
      version: '2.0',
      rawPath: path,
      rawQueryString,
      headers: others,
      cookies,
      requestContext,
    }
  }
  const query = new URLSearchParams(rawQueryString)
  const lists = Object.fromEntries([...query.keys()].map((key) => [key, query.getAll(key)]))
  return {
    path,
    httpMethod: method,
    headers: Object.fromEntries(
      rawHeaders.flatMap((name, at) => (at % 2 ? [] : [[name, rawHeaders[at + 1]]])),
    ),
    body: null,
    queryStringParameters: query.size > 0 ? Object.fromEntries(query) : null,
    multiValueQueryStringParameters: query.size > 0 ? lists : null,
    requestContext: {},
  }
}

/** A request listener that calls a Lambda handler. Like Lambda, it needs a promise of the result. */
export function behindGateway(version, handler) {
  return async (req, res) =>
    handler(
      { ...eventFor(version, req), ...bodyFields(await buffer(req)) },
      { awsRequestId: '1' },
    ).then(
      ({ statusCode, headers, multiValueHeaders, cookies, body, isBase64Encoded }) => {
        const all = { ...headers, ...multiValueHeaders, ...(cookies && { 'set-cookie': cookies }) }
        res.writeHead(statusCode, all).end(Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8'))
      },
      () => res.writeHead(500).end(),
    )
}
