// The notes API gets requests that are generated from its own OpenAPI document.

import { expect } from 'chai'
import fc from 'fast-check'
import { operationsOf } from '../http/documented-requests.js'
import { evaluates, itHolds } from '../support/property.js'
import { compileNotes, serveNotes } from './notes.js'

const TOKEN = 'ada-token'

if (evaluates) {
  describe('the notes API, called by its document,', () => {
    const succeeded = new Set()
    let server, operations

    before(async function () {
      this.timeout(120_000)
      compileNotes()
      server = await serveNotes()
      const document = await (await fetch(`${server.origin}/openapi.json`)).json()
      operations = operationsOf(document).map((one) => ({ ...one, check: one.checker() }))
    })
    after(() => server?.close())

    function requestsFor(operation) {
      const { good, breaks } = operation
      return fc.record({
        operationId: fc.constant(operation.operationId),
        values: good,
        broken: breaks.length > 0 ? fc.option(fc.oneof(...breaks), { freq: 2 }) : fc.constant(null),
        // A random id names no note, so most requests get a small one.
        id: fc.option(fc.integer({ min: 1, max: 9 })),
        token: fc.oneof({ arbitrary: fc.constant(TOKEN), weight: 5 }, fc.constantFrom('', 'wrong')),
      })
    }

    async function send({ operationId, values, broken, id, token }) {
      const { places, requestFor, security, check } = operations.find(
        (one) => one.operationId === operationId,
      )
      const valid = values.map((value, at) => (places[at].name === 'id' && id) || value)
      const [path, init] = requestFor(broken ? valid.with(...broken) : valid)
      if (token) init.headers.set('authorization', `Bearer ${token}`)
      const response = await fetch(server.origin + path, init)
      const label = `${init.method} ${path}: ${await response.clone().text()}`

      const isPublic = security.length === 0 || security.some((one) => !Object.keys(one).length)
      if (!isPublic && token !== TOKEN) expect(response.status, label).to.equal(401)
      else if (broken) expect(response.status, label).to.be.oneOf([400, 401, 403])
      else expect(response.status, label).not.to.equal(400)
      await check(response)
      if (response.ok) succeeded.add(operationId)
    }

    itHolds(
      'rejects what breaks a rule, and sends only responses that are described',
      fc.asyncProperty(
        fc.constant().chain(() => fc.oneof(...operations.map(requestsFor))),
        send,
      ),
      400,
    )

    it('responds with 400 to a NUL, which the database cannot store', async () => {
      const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' }
      expect((await fetch(`${server.origin}/notes?tag=%00`)).status).to.equal(400)
      for (const draft of [{ title: 'a\0' }, { title: 'a', tags: ['\0'] }]) {
        const init = { method: 'POST', headers, body: JSON.stringify(draft) }
        expect((await fetch(`${server.origin}/notes`, init)).status).to.equal(400)
      }
    })

    it('has let several of those operations succeed', () => {
      expect([...succeeded]).to.include.members(['getNotes', 'postNotes', 'getNotesById'])
    })
  })
}
