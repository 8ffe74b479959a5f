// What differs between the services in front of Lambda. The events are made after AWS's formats.

import { expect } from 'chai'
import { acceptsGET, endpoint, respondsJSON } from 'predecorate/http'

const EVENTS = {
  balancer: { httpMethod: 'GET', headers: {}, requestContext: { elb: {} } },
  multiValueBalancer: { httpMethod: 'GET', multiValueHeaders: {}, requestContext: { elb: {} } },
  rest: { httpMethod: 'GET', resource: '/users/{mail}', requestContext: {} },
  http1: { httpMethod: 'GET', resource: '/users/{mail}', version: '1.0', requestContext: {} },
  http2: { rawQueryString: '', version: '2.0', requestContext: { http: { method: 'GET' } } },
}

const senders = {
  endpoint: (make) => endpoint()(make),
  respondsJSON: (make) => respondsJSON(acceptsGET((event) => make())),
}

for (const [name, sending] of Object.entries(senders)) {
  describe(`${name} on Lambda`, () => {
    const cookies = ['session=1', 'theme=dark', 'seen=1']
    const settingCookies = sending(() =>
      Response.json(1, { headers: cookies.map((cookie) => ['set-cookie', cookie]) }),
    )

    it('puts every cookie in the headers, for a load balancer that reads only those', async () => {
      const { headers, multiValueHeaders } = await settingCookies(EVENTS.balancer, {})
      expect(new Headers(headers).getSetCookie()).to.eql(cookies)
      expect(multiValueHeaders).to.equal(undefined)
    })

    it('sends an array of cookies for any other service', async () => {
      for (const event of [EVENTS.multiValueBalancer, EVENTS.rest, EVENTS.http1])
        expect((await settingCookies(event, {})).multiValueHeaders['set-cookie']).to.eql(cookies)
      expect((await settingCookies(EVENTS.http2, {})).cookies).to.eql(cookies)
    })

    it('sends a JSON Response as text', async () => {
      const handler = sending(() => Response.json({ drink: 'thé' }))
      for (const event of Object.values(EVENTS)) {
        const { body, isBase64Encoded } = await handler(event, {})
        expect([body, isBase64Encoded]).to.eql(['{"drink":"thé"}', undefined])
      }
    })

    it('sends as base64 what is no text, or no UTF-8', async () => {
      for (const [type, bytes, body] of [
        ['image/png', [0x61], 'YQ=='],
        ['text/plain; charset=latin1', [0xe9], '6Q=='],
      ]) {
        const headers = { 'content-type': type }
        const handler = sending(() => new Response(Uint8Array.from(bytes), { headers }))
        expect(await handler(EVENTS.rest, {})).to.include({ body, isBase64Encoded: true })
      }
    })
  })
}

describe('a path value on Lambda', () => {
  const handler = endpoint({ path: { mail: String } })(({ mail }) => mail)
  const readOn = async (event, mail) =>
    JSON.parse((await handler({ ...event, pathParameters: { mail } }, {})).body)

  it('is decoded behind a REST API', async () => {
    expect(await readOn(EVENTS.rest, 'a%40b')).to.equal('a@b')
  })

  it('is not decoded twice behind an HTTP API', async () => {
    for (const event of [EVENTS.http1, EVENTS.http2])
      expect(await readOn(event, 'a%40b')).to.equal('a%40b')
  })
})
