import { expect } from 'chai'
import { endpoint } from 'predecorate/http'
import { z } from 'zod'
import { captureWarnings } from './warnings.js'

describe("an endpoint's warning at request time", () => {
  const warnings = captureWarnings()
  const request = (query) => new Request(`http://localhost/notes?token=secret&${query}`)

  it('names the method and the path of a near miss, and comes once', async () => {
    const listNotes = () => []
    const config = { query: { pageSize: { default: 20 } }, nearMisses: 'warn' }
    const handler = endpoint(config)(listNotes)
    await handler(request('page_size=5'))
    await handler(new Request('http://localhost/other?page_size=5'))
    expect(warnings()).to.have.length(1)
    expect(warnings()[0])
      .to.include('endpoint on listNotes (GET /notes): a value was sent as "page_size"')
      .and.not.include('secret')
  })

  it('names them where a schema has thrown', async () => {
    const filter = z.string().transform((text) => JSON.parse(text))
    await endpoint({ query: { filter } })(() => [])(request('filter=x'))
    expect(warnings()[0]).to.include('endpoint on GET /notes: the schema of "filter" threw')
  })

  it('names them where the framework cannot tell a bare flag', async () => {
    const event = { httpMethod: 'GET', path: '/notes', queryStringParameters: { done: '' } }
    await endpoint({ query: { done: Boolean } })(() => [])(event)
    expect(warnings()[0]).to.include('endpoint on GET /notes: this framework cannot tell ?done')
  })
})
