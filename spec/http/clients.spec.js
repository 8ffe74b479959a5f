import axios from 'axios'
import { expect } from 'chai'
import fc from 'fast-check'
import { createFetch } from 'ofetch'
import { acceptsGET, Integer, QueryError } from 'predecorate/http'
import qs from 'qs'
import { z } from 'zod'
import { itHolds } from '../support/property.js'

const types = {
  text: String,
  number: Number,
  whole: Integer,
  big: BigInt,
  flag: Boolean,
  date: Date,
  texts: [String],
  numbers: [Number],
}
const handler = acceptsGET(types)((request, options) => options)

const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'grapheme' }),
  fc.string({ unit: 'binary' }),
)
const anyNumber = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0)
const anyValues = fc.record(
  {
    text: anyText,
    number: anyNumber,
    whole: fc.maxSafeInteger(),
    big: fc.bigInt(),
    flag: fc.boolean(),
    date: fc.date({ noInvalidDate: true }),
    texts: fc
      .array(anyText, { minLength: 1, maxLength: 30, size: 'max' })
      .filter((texts) => texts.join('').trim() !== ''),
    numbers: fc.array(anyNumber, { minLength: 1 }),
  },
  { noNullPrototype: true },
)

const pairsOf = (values) =>
  Object.entries(values).flatMap(([key, value]) =>
    [value].flat().map((item) => [key, item.toISOString?.() ?? item]),
  )

const clients = {
  'URLSearchParams and HTML forms': (values) => new URLSearchParams(pairsOf(values)).toString(),
  axios: (values) => axios.getUri({ url: '', params: values }).slice(1),
  'qs with indices': (values) => qs.stringify(values),
  'qs with brackets': (values) =>
    qs.stringify(values, { arrayFormat: 'brackets', format: 'RFC1738' }),
}

const PIECES = [
  '&',
  '&',
  '=',
  '=',
  '%',
  '+',
  '[',
  ']',
  '[]',
  '[0]',
  '%5B',
  '%C3',
  '%A9',
  '%FF',
  '%F0%9F',
  '%ED%A0%80',
  '%2',
  '?',
  ',',
  '1',
  '-',
  'e',
  'true',
  '2024-02-29',
  'T10:00',
  '__proto__',
  'x',
  'x',
  ...Object.keys(types),
]
const anyAscii = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 30, size: 'max' })
  .map((pieces) => pieces.join(''))

describe('a query', () => {
  for (const [client, encode] of Object.entries(clients)) {
    itHolds(
      `written by ${client} comes back as the same values`,
      fc.property(
        anyValues,
        (values) => void expect(handler({ url: `/?${encode(values)}` })).to.eql(values),
      ),
      200,
    )
  }

  const dateOf = acceptsGET({ date: Date })((request, date) => date)
  const anySecond = fc
    .date({ min: new Date('1980-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })
    .map((date) => new Date(date.setUTCMilliseconds(0)))
  const echo = createFetch({ fetch: async (url) => Response.json(url) })
  const dateWriters = {
    URLSearchParams: (date) => `/?${new URLSearchParams({ date })}`,
    'encodeURIComponent, as in jQuery': (date) => `/?date=${encodeURIComponent(date)}`,
    ofetch: (date) => echo('/', { query: { date } }),
    toUTCString: (date) => `/?date=${encodeURIComponent(date.toUTCString())}`,
  }
  for (const [client, write] of Object.entries(dateWriters)) {
    itHolds(
      `keeps a date that was written by ${client}`,
      fc.asyncProperty(anySecond, async (date) => {
        expect(dateOf({ url: await write(date) })).to.eql(date)
      }),
      200,
    )
  }

  it("written by Python's requests binds as a clean one does", () => {
    // As requests 2.34 encodes a str, floats, ints, True, an aware datetime and two arrays.
    const query =
      'text=%C3%A9+%26~&number=1e-07&whole=3&big=1180591620717411303424&flag=True&date=2024-02-29+13%3A30%3A05.123456%2B01%3A00&texts=a&texts=b&numbers=1.0&numbers=1e%2B22'
    expect(handler({ url: `/?${query}` })).to.eql({
      text: 'é &~',
      number: 1e-7,
      whole: 3,
      big: 2n ** 70n,
      flag: true,
      date: new Date('2024-02-29T12:30:05.123Z'),
      texts: ['a', 'b'],
      numbers: [1, 1e22],
    })
  })

  const optional = Object.entries({ ...types, x: z.array(z.coerce.number()) }).map(
    ([name, type]) => [name, { type, required: false }],
  )
  const lenient = acceptsGET(Object.fromEntries(optional), { nearMisses: 'ignore' })(
    (request, options) => options,
  )
  itHolds(
    'of any text gives values or a QueryError, and nothing else',
    fc.property(fc.array(fc.oneof(anyAscii, anyText, fc.constant('\ud800%'))), (parts) => {
      let values
      try {
        values = lenient({ url: `/?${parts.join('')}` })
      } catch (error) {
        return void expect(error).to.be.instanceOf(QueryError).and.have.property('errors').not.empty
      }
      expect(Object.getPrototypeOf(values)).to.equal(Object.prototype)
      for (const value of Object.values(values).flat()) expect(value.valueOf()).not.to.be.NaN
    }),
    3000,
  )

  const numberOf = acceptsGET((request, x = 0) => x)
  itHolds(
    'has its decimals read as JavaScript reads them',
    fc.property(fc.stringMatching(/^\d{1,9}(\.\d{0,9})?$/), (text) => {
      expect(numberOf({ url: `/?x=${text}` })).to.equal(Number(text))
    }),
    3000,
  )

  const lastX = acceptsGET((request, x = 'none') => x)
  itHolds(
    'is decoded as URLSearchParams decodes it',
    fc.property(anyAscii, (text) => {
      const query = `x=${text.replaceAll('&', '')}`
      expect(lastX({ url: `/?${query}` })).to.equal(new URLSearchParams(query).get('x'))
    }),
    3000,
  )
})
