// Requests are made from the OpenAPI document alone, as any client would make them.

import { expect } from 'chai'
import fc from 'fast-check'
import { Hono } from 'hono'
import { openapi } from 'predecorate/http'
import { evaluates, itHolds } from '../support/property.js'
import { operationsOf } from './documented-requests.js'
import { allSorts, shopRoutes, toJsonSchema } from './documented-routes.js'

const routes = { ...allSorts, ...shopRoutes }

const app = new Hono()
for (const [path, methods] of Object.entries(routes))
  for (const [method, handler] of Object.entries(methods)) app.on(method, path, handler)
const info = { title: 'All sorts', version: '1' }

for (const operation of operationsOf(openapi(routes, { info, toJsonSchema }))) {
  const { template, method, places, good, breaks, responses } = operation
  const send = (values) => app.request(...operation.requestFor(values))

  describe(`${method.toUpperCase()} ${template}, by its document,`, () => {
    const badInput = 422 in responses ? 422 : 400
    if (evaluates) {
      const check = operation.checker()
      itHolds(
        'rejects a request only if it breaks a rule, and sends a response that is described',
        fc.asyncProperty(
          good,
          fc.option(fc.oneof(...breaks), { freq: 2 }),
          async (values, broken) => {
            const response = await send(broken ? values.with(...broken) : values)
            expect(response.status === badInput, await response.clone().text()).to.equal(
              Boolean(broken),
            )
            await check(response)
          },
        ),
        150,
      )
    }
    if (!(template.replace('{id}', ':id') in allSorts)) return

    itHolds(
      'accepts each request that is allowed',
      fc.asyncProperty(good, async (values) => {
        expect(await (await send(values)).json()).to.equal('accepted')
      }),
      150,
    )

    itHolds(
      'responds with 400 to each that breaks one rule, and names the place',
      fc.asyncProperty(good, fc.oneof(...breaks), async (values, [at, value]) => {
        const response = await send(values.with(at, value))
        expect(response.status).to.equal(400)
        const { errors } = await response.json()
        const isThere = (error) =>
          places[at].media ? /body|form/.test(error.in) : error.parameter === places[at].name
        expect(errors.filter(isThere)).to.eql(errors).and.not.be.empty
      }),
      250,
    )
  })
}
