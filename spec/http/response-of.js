/** Sends a handler a Fetch request. `json` is its body, and `params` are the router's. */
export async function responseOf(handler, path = '/', { json, params, ...init } = {}) {
  const sent = json !== undefined && {
    method: 'POST',
    body: JSON.stringify(json),
    headers: { 'content-type': 'application/json', ...init.headers },
  }
  const request = new Request(`http://localhost${path}`, { ...init, ...sent })
  const response = await handler(Object.assign(request, { params }))
  const text = await response.text()
  return {
    status: response.status,
    headers: response.headers,
    text,
    body: text && JSON.parse(text),
  }
}

/** The part and the key of each issue in a response. */
export const issuesIn = ({ body }) => body.errors.map((error) => `${error.in} ${error.parameter}`)
