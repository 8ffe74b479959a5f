// A minifier renames the classes of a framework too. endpoint-frameworks.spec.js has the endpoints of every
// framework in a minified bundle.

import { expect } from 'chai'
import sinon from 'sinon'
import { evaluates } from '../support/property.js'
import { importMinified } from './minified.js'

describe('an app that is minified together with its framework', () => {
  let apps
  before(async () => ({ apps } = await importMinified('minified-apps.js')))
  // Elysia prints a note about a minified handler whose source it cannot read.
  beforeEach(() => sinon.stub(console, 'log'))
  afterEach(() => sinon.restore())

  for (const name of [...(evaluates ? ['Elysia'] : []), 'Elysia without aot', 'h3 2', 'Hono']) {
    const get = (path) => apps[name]()(new Request(`http://localhost${path}`))

    for (const sender of ['endpoint', 'respondsJSON']) {
      it(`${sender} tells the results of ${name} from data`, async () => {
        const forbidden = await get(`/${sender}/forbidden`)
        expect([forbidden.status, await forbidden.text()]).to.eql([403, 'No'])
        const moved = await get(`/${sender}/moved`)
        expect([moved.status, moved.headers.get('location')]).to.eql([302, 'http://localhost/new'])
        const data = await get(`/${sender}/data`)
        expect([data.status, (await data.json()).code]).to.eql([200, 403])
      })
    }

    // When Elysia compiles a route, it ignores `set` unless the handler's source seems to use it.
    if (name === 'Elysia') continue
    it(`adds the challenge to a 401 that is a result of ${name}`, async () => {
      const { status, headers } = await get('/unauthorized')
      expect([status, headers.get('www-authenticate')]).to.eql([401, 'Bearer'])
    })
  }
})
