import { type } from 'arktype'
import { expect } from 'chai'
import { endpoint } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { expectMisuse, raise, rejectionOf } from '../support/errors.js'

const Note = z.object({ id: z.number() })
const Hint = v.object({ hint: v.string() })
const both = { id: 1, hint: 'a', secret: 'b' }

/** An endpoint that returns a result, having set a status if there is one. */
const giving = (config, status, result) =>
  endpoint(config)(({ response }) => {
    if (status) response.status = status
    return result
  })

async function responseOf(...given) {
  const response = await giving(...given)(new Request('http://localhost/'))
  return [response.status, await response.text()]
}

async function expectBadResult(given, words) {
  for (const call of [responseOf(...given), giving(...given).direct()]) {
    const error = await rejectionOf(call)
    expectMisuse(() => raise(error), 'BAD_RESULT', words)
  }
}

describe('returns with a schema for each status', () => {
  const config = { returns: { 200: Note, 202: null, 204: null, 404: Hint } }

  it('sends the output of the schema that response.status chooses', async () => {
    expect(await responseOf(config, undefined, both)).to.eql([200, '{"id":1}'])
    expect(await responseOf(config, 404, both)).to.eql([404, '{"hint":"a"}'])
    expect(await giving(config, 404, both).direct()).to.eql({ hint: 'a' })
    expect(await responseOf({ returns: { 200: type('string') } }, 200, 'a')).to.eql([200, '"a"'])
    await expectBadResult([config, 404, { id: 1 }], 'does not fit returns')
  })

  it('sends no body for null', async () => {
    expect(await responseOf(config, undefined, undefined)).to.eql([204, ''])
    expect(await responseOf(config, 202, undefined)).to.eql([202, ''])
    expect(await responseOf(config, 202, null)).to.eql([202, ''])
    expect(await responseOf(config, 204, both)).to.eql([204, ''])
    expect(await giving(config, 204, both).direct()).to.equal(undefined)
    expect(await responseOf({ returns: { 200: null } })).to.eql([200, ''])
  })

  it('begins with its only status of success, unless one is declared', async () => {
    const returns = { 201: Note, 409: Hint }
    expect(await responseOf({ returns }, undefined, both)).to.eql([201, '{"id":1}'])
    const declared = { returns: { ...returns, 303: null }, status: 303 }
    expect(await responseOf(declared)).to.eql([303, ''])
    await expectBadResult([{ returns: { 201: Note, 202: Note } }, undefined, both], 'is 200')
  })

  it('takes a status that it does not list for a server error', async () => {
    await expectBadResult([config, 201, both], 'is 201, but returns lists only 200, 202, 204, 404')
    await expectBadResult([config, '200', both], 'from 200 to 599')
    await expectBadResult([config, 202, both], 'has null for 202')
    await expectBadResult([{ returns: { 200: Note.optional() } }], 'list 204: null')
    await expectBadResult([{ returns: { 200: Note } }], 'does not fit returns')
  })

  it('sends a Response as it is, and bytes with a listed status', async () => {
    const teapot = new Response('tea', { status: 418 })
    expect(await responseOf({ returns: { 204: null } }, undefined, teapot)).to.eql([418, 'tea'])
    expect(await responseOf(config, 404, Uint8Array.of(97))).to.eql([404, 'a'])
    await expectBadResult([config, 201, Uint8Array.of(97)], 'is 201')
  })

  it('ends a generator that has set a status which is not listed', async () => {
    let isEnded = false
    const lines = endpoint(config)(async function* ({ response }) {
      try {
        response.status = 206
        for (;;) yield 'line'
      } finally {
        isEnded = true
      }
    })
    const error = await rejectionOf(lines(new Request('http://localhost/')))
    await new Promise(setImmediate)
    expect([error.code, isEnded]).to.eql(['BAD_RESULT', true])
  })

  const rejected = {
    'no status': [{ returns: {} }, 'lists no status'],
    'a key that is no status': [{ returns: { id: z.number() } }, 'not the string "id"'],
    'a range of statuses': [{ returns: { '2XX': Note } }, 'from 200 to 599'],
    'a value that is no schema': [{ returns: { 200: undefined } }, '200 must be a Standard Schema'],
    'a schema where no body can be': [{ returns: { 304: Note } }, 'write 304: null'],
    'a status of success that it lacks': [{ returns: { 200: Note }, status: 201 }, 'must list it'],
  }
  for (const [title, [given, words]] of Object.entries(rejected))
    it(`rejects ${title}`, () => expectMisuse(() => endpoint(given), 'BAD_PARAMS', words))
})

describe('returns with one schema', () => {
  const config = { returns: Note }

  it('is skipped by a status that has no body, and by a redirect with no result', async () => {
    for (const status of [204, 205, 304, 302, 308]) {
      for (const result of [undefined, null]) {
        expect(await responseOf(config, status, result)).to.eql([status, ''])
        expect(await giving(config, status, result).direct()).to.equal(undefined)
      }
    }
    expect(await responseOf(config, 304, { stale: true })).to.eql([304, ''])
  })

  it('holds for every other response', async () => {
    expect(await responseOf(config, 303, both)).to.eql([303, '{"id":1}'])
    expect(await giving(config, 304, both).direct()).to.eql({ id: 1 })
    for (const status of [undefined, 201, 404])
      await expectBadResult([config, status], 'does not fit')
  })
})
