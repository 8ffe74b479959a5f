// Stands in for API Gateway, after the two payload formats that AWS documents.

function eventFor(version, { url, method, headers }) {
  const [path, rawQueryString = ''] = url.split(/\?(.*)/)
  if (version === 2) {
    const requestContext = { http: { method, path, sourceIp: '127.0.0.1' } }
    return { version: '2.0', rawPath: path, rawQueryString, headers, requestContext }
  }
  const query = new URLSearchParams(rawQueryString)
  const lists = Object.fromEntries([...query.keys()].map((key) => [key, query.getAll(key)]))
  return {
    path,
    httpMethod: method,
    headers,
    queryStringParameters: query.size > 0 ? Object.fromEntries(query) : null,
    multiValueQueryStringParameters: query.size > 0 ? lists : null,
    requestContext: {},
  }
}

/** A request listener that calls a Lambda handler. Like Lambda, it needs a promise of the result. */
export function behindGateway(version, handler) {
  return (req, res) =>
    handler(eventFor(version, req), { awsRequestId: '1' }).then(
      ({ statusCode, headers, multiValueHeaders, cookies, body, isBase64Encoded }) => {
        const all = { ...headers, ...multiValueHeaders, ...(cookies && { 'set-cookie': cookies }) }
        res.writeHead(statusCode, all).end(Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8'))
      },
    )
}
