// Text leaves as the function wrote it.

import { type } from 'arktype'
import { expect } from 'chai'
import fc from 'fast-check'
import OpenAI from 'openai'
import { _iterSSEMessages as parseEvents } from 'openai/core/streaming'
import { endpoint, respondsJSON } from 'predecorate/http'
import { inject, provider } from 'predecorate/inject'
import { mapEach, ResultError, returns } from 'predecorate/results'
import { z } from 'zod'
import { rejectionOf, thrownBy } from '../support/errors.js'

const request = () => new Request('http://localhost/')
const SEEDED = { seed: 26, numRuns: 200 }

const sentAs = (type, result, config) =>
  endpoint(config)(({ response }) => {
    response.headers.set('content-type', type)
    return result
  })(request())

function* yielding(...items) {
  yield* items
}

const textOf = async (...given) => (await sentAs(...given)).text()
const eventsOf = (...items) => sentAs('text/event-stream', yielding(...items))

describe('a stream of strings', () => {
  it('is the same text wherever it is cut', () => {
    const unit = fc.constantFrom('a', 'é', '😀', '\ud83d', '\ude00')
    const cuts = fc.array(fc.nat(3), { maxLength: 12 })
    const property = fc.asyncProperty(fc.string({ unit }), cuts, async (text, lengths) => {
      let at = 0
      const chunks = [...lengths.map((length) => text.slice(at, (at += length))), text.slice(at)]
      expect(await textOf('text/plain', yielding(...chunks))).to.equal(text.toWellFormed())
    })
    return fc.assert(property, SEEDED)
  })

  it('keeps its order where bytes follow half an emoji', async () => {
    expect(await textOf('text/plain', yielding('a\ud83d', Buffer.from('b')))).to.equal('a\ufffdb')
  })
})

describe('a string result', () => {
  it('is sent as it is under a type for lines of JSON', async () => {
    for (const type of ['application/x-ndjson', 'application/jsonl', 'application/json-seq'])
      expect(await textOf(type, '{"a":1}\n'), type).to.equal('{"a":1}\n')
  })

  it('is quoted under a type for one JSON value', async () => {
    for (const type of ['application/json', 'Application/LD+JSON ; charset=utf-8'])
      expect(await textOf(type, 'a'), type).to.equal('"a"')
  })
})

describe('server-sent events', () => {
  it('are written field by field, beside strings that are sent as they are', async () => {
    const response = await eventsOf(
      ': open\n\n',
      { data: 'one\n two\r\n', event: 'post', id: 7 },
      { data: { a: 'b\n' }, id: null },
      { retry: 500 },
    )
    expect(await response.text()).to.equal(
      ': open\n\nevent: post\nid: 7\ndata: one\ndata:  two\ndata: \n\ndata: {"a":"b\\n"}\n\nretry: 500\n\n',
    )
  })

  it("reach another library's parser as one event each, whatever their data", () => {
    const unit = fc.constantFrom('\n', '\r', ' ', ':', 'a', 'event: forged', 'data:', '\u2028')
    const property = fc.asyncProperty(fc.array(fc.string({ unit })), async (texts) => {
      const response = await eventsOf(...texts.map((data) => ({ data, event: 'post' })))
      const parsed = []
      for await (const { event, data } of parseEvents(response, new AbortController()))
        parsed.push([event, data])
      expect(parsed).to.eql(texts.map((text) => ['post', text.replace(/\r\n?/g, '\n')]))
    })
    return fc.assert(property, SEEDED)
  })

  it('reject a field that could end its line, and an unknown one', async () => {
    const wrong = [
      [{ event: 'a\ndata: b' }, 'event must be one line'],
      [{ event: 'a\n' }, 'event must be one line'],
      [{ id: 'a\rb' }, 'id must be one line'],
      [{ id: 'a\0' }, 'id must be one line'],
      [{ id: ['a'] }, 'id must be one line'],
      [{ retry: '1\n\ndata: b' }, 'retry must be a whole number'],
      [{ retry: -1 }, 'retry must be a whole number'],
      [{ title: 'a' }, '"title"'],
    ]
    for (const [fields, words] of wrong) {
      const error = await rejectionOf(eventsOf({ data: 'a', ...fields }))
      expect(error.code).to.equal('BAD_RESULT')
      expect(error.message).to.include(words)
    }
  })
})

describe('an async iterable that is no generator', () => {
  class Lines {
    lines = ['a', 'b']
    async *[Symbol.asyncIterator]() {
      yield* this.lines
    }
  }

  it('is sent as a stream', async () => {
    for (const decorator of [endpoint(), respondsJSON])
      expect(await (await decorator(async () => new Lines())(request())).text()).to.equal('ab')
  })

  it('is filtered and sent as JSON if returns describes it', async () => {
    const Page = z.object({ lines: z.array(z.string()) })
    const page = () => Object.assign(new Lines(), { password: 'secret' })
    function* db() {
      yield 'db'
    }
    for (const base of [endpoint, endpoint.use(inject({ db }, { untilDone: true }))])
      for (const schema of [Page, { 200: Page }, type({ lines: 'string[]', '+': 'delete' })]) {
        const handler = base({ returns: schema })(page)
        expect(await (await handler(request())).json()).to.eql({ lines: ['a', 'b'] })
        expect({ ...(await handler.direct()) }).to.eql({ lines: ['a', 'b'] })
      }
  })

  it('is sent with what a teardown has changed in it', async () => {
    function* page() {
      const lines = new Lines()
      yield lines
      lines.lines = ['c']
    }
    const base = endpoint.use(inject({ page: provider(page) }))
    const handler = base({ returns: z.object({ lines: z.array(z.string()) }) })(({ page }) => page)
    expect(await (await handler(request())).json()).to.eql({ lines: ['c'] })
  })

  it('is sent as a stream if returns describes its text', async () => {
    expect(await textOf('text/plain', new Lines(), { returns: z.string() })).to.equal('ab')
  })

  it('is sent as JSON if it has toJSON', async () => {
    const lines = Object.assign(new Lines(), { toJSON: () => 2 })
    expect(await textOf('application/json', lines)).to.equal('2')
  })

  it("is sent as JSON if it is a page of an API's client", async () => {
    const data = [{ id: 'small' }]
    const client = new OpenAI({ apiKey: 'none', fetch: async () => Response.json({ data }) })
    const Page = z.object({ data: z.array(z.object({ id: z.string() })) })
    const models = endpoint({ returns: Page })(() => client.models.list())
    expect(await (await models(request())).json()).to.eql({ data })
  })
})

describe('returns on a generator', () => {
  const Row = z.object({ id: z.number().optional() })
  const rows = () => yielding({ id: 1, secret: 2 })

  it('points to mapEach, whether or not the schema accepts the generator', () => {
    const accepted = thrownBy(returns(Row)(rows))
    const rejected = thrownBy(returns(Row.required())(rows))
    expect(accepted.code).to.equal('BAD_RESULT')
    expect(rejected).to.be.instanceOf(ResultError)
    for (const { message } of [accepted, rejected]) expect(message).to.include('mapEach')
  })

  it('points to mapEach for any other async iterable', () => {
    const cursor = () => ({ size: 1, [Symbol.asyncIterator]: rows })
    for (const schema of [Row, Row.required(), z.object({ id: z.number().default(0) })])
      expect(returns(schema)(cursor)).to.throw('mapEach')
  })

  it("checks an async iterable's own fields, where the schema describes those", () => {
    const page = () => ({ id: 1, next: 'b', [Symbol.asyncIterator]: rows })
    expect(returns(Row)(page)()).to.eql({ id: 1 })
    expect(returns(Row.transform(({ id }) => ({ key: id })))(page)()).to.eql({ key: 1 })
  })

  it('checks each item in the way that the message suggests', () => {
    expect([...mapEach(returns(Row)((item) => item))(rows)()]).to.eql([{ id: 1 }])
  })

  it('still accepts a schema that is meant for the generator itself', () => {
    expect([...returns(z.any())(rows)()]).to.have.length(1)
    expect(returns(z.any().transform((all) => [...all]))(rows)()).to.have.length(1)
  })
})
