import { type } from 'arktype'
import { expect } from 'chai'
import { existsSync, readFileSync } from 'node:fs'
import { acceptsGET, Integer, QueryError } from 'predecorate/http'
import * as v from 'valibot'
import { z } from 'zod'
import { raise, rejectionOf, thrownBy } from '../support/errors.js'
import { captureWarnings } from './warnings.js'

const handlerOf = (declared, config) =>
  acceptsGET({ x: declared }, config)((request, options) => options.x)
const bound = (declared, query, config) => handlerOf(declared, config)({ url: `/?${query}` })

function issueOf(declared, query, config) {
  const error = thrownBy(() => bound(declared, query, config))
  expect(error, error.stack).to.be.instanceOf(QueryError).and.include({ status: 400 })
  return error.message
}

const utc = (text) => new Date(`${text}Z`)
const scalars = [
  [
    'Number',
    Number,
    {
      0: 0,
      '-1.5': -1.5,
      '.5': 0.5,
      '5.': 5,
      '+7+': 7,
      '%2B7': 7,
      '1e3': 1000,
      '007': 7,
      '%C2%A01': 1,
    },
    [
      '0x10',
      'NaN',
      'Infinity',
      '1e999',
      '1,5',
      '1+000',
      '1_000',
      '12px',
      '-',
      '.',
      '1.2.3',
      '１',
      'null',
    ],
  ],
  [
    'Integer',
    Integer,
    { 0: 0, '-0': 0, '-12': -12, 9007199254740991: 2 ** 53 - 1 },
    ['1.5', '1.0', '1e3', '9007199254740992', 'undefined'],
  ],
  [
    'BigInt',
    BigInt,
    { '9007199254740993': 9007199254740993n, '-1': -1n },
    ['0x10', '1.5', '1n', '9'.repeat(5000)],
  ],
  [
    'Boolean',
    Boolean,
    {
      1: true,
      True: true,
      t: true,
      YES: true,
      y: true,
      on: true,
      0: false,
      False: false,
      F: false,
      no: false,
      n: false,
      Off: false,
    },
    ['2', 'nope', 'null'],
  ],
  [
    'Date',
    Date,
    {
      '2024-02-29': utc('2024-02-29T00:00'),
      '0050-01-01': utc('0050-01-01T00:00'),
      '2024-02-29T13:30': utc('2024-02-29T13:30'),
      '2024-02-29+13:30:05.123456': utc('2024-02-29T13:30:05.123'),
      '2024-02-29t13:30:05,5z': utc('2024-02-29T13:30:05.500'),
      '2024-02-29T00:30+01:00': utc('2024-02-28T23:30'),
      '2024-02-29T00:30%2B0530': utc('2024-02-28T19:00'),
      '2024-02-29T00:30:00-08': utc('2024-02-29T08:30'),
    },
    [
      '2023-02-29',
      '2024-04-31',
      '2024-13-01',
      '2024-01-01T24:00',
      '2024-01-01T10:60',
      '2024-01-01T10:00-24:00',
      '01/02/2024',
      '2024',
      '1700000000',
      '%2B275760-09-13T00:00-01:00',
    ],
  ],
]

describe('a query value', () => {
  for (const [name, declared, good, bad] of scalars) {
    it(`is read as ${name}, or rejected with what it should be`, () => {
      for (const [text, value] of Object.entries(good))
        expect(bound(declared, `x=${text}`), text).to.eql(value)
      for (const text of bad)
        expect(issueOf(declared, `x=${text}`), text).to.match(/^x: must be .{1,170}$/)
    })

    it(`is absent as ${name} when it is blank`, () => {
      for (const query of ['x=', 'x=+']) {
        expect(bound({ type: declared, default: 'none' }, query)).to.equal('none')
        expect(issueOf(declared, query)).to.include('x: is required, and must be')
      }
    })
  }

  it('is true for a bare flag, and empty for a bare string', () => {
    expect([bound(Boolean, 'x'), bound(String, 'x'), bound(String, 'x=')]).to.eql([true, '', ''])
    expect(issueOf(Number, 'x')).to.include('required')
  })

  it('is the last of a repeated key, as with a hidden field before a checkbox', () => {
    expect([bound(Boolean, 'x=0&x=on'), bound(Number, 'x=bad&x=2'), bound(String, 'x[]=a')]).to.eql(
      [true, 2, 'a'],
    )
  })

  it('is read from the first ? to any #', () => {
    const handler = handlerOf({ default: 'none' })
    const urls = ['//?x=a?b', '/?x=a#&x=b', '/#?x=a', '/x=a', 'http://localhost/?x=é%zz%41']
    expect(urls.map((url) => handler({ url }))).to.eql(['a?b', 'a', 'none', 'none', 'é%zzA'])
  })

  it('takes its type from a literal default', () => {
    const handler = acceptsGET(
      (request, { a = -1, b = true, c = 1n, d = [], e = [1], f = null, g = Infinity }) => [
        a,
        b,
        c,
        d,
        e,
        f,
        g,
      ],
    )
    expect(handler({ url: '?a=2&b=0&c=3&d=4&e=5&f=6&g=7' })).to.eql([
      2,
      false,
      3n,
      ['4'],
      [5],
      '6',
      7,
    ])
    expect(acceptsGET((request, { a, b } = { a: 1, b: 2 }) => [a, b])({ url: '?a=3' })).to.eql([
      3, 2,
    ])
    expect(bound({ default: new Date(0) }, 'x=2024-01-01')).to.eql(utc('2024-01-01T00:00'))
  })

  it('has an alias, a default or neither need', () => {
    expect(bound({ alias: 'page-size', type: Number }, 'x=1&page-size=2')).to.equal(2)
    expect(
      bound({ alias: 'filter[tag]', type: [String] }, 'filter[tag][]=a&filter[other]=b'),
    ).to.eql(['a'])
    expect(issueOf({ alias: 'page-size' }, 'x=1')).to.match(/^page-size: is required/)
    expect(bound({ required: false }, '')).to.equal(undefined)
    expect(() =>
      acceptsGET({ x: { required: true } })((request, x = 1) => x)({ url: '/' }),
    ).to.throw(QueryError)
  })

  it('gets a copy of its default on each request', () => {
    const fallback = { tags: [], since: new Date(0) }
    const value = bound({ default: fallback }, '')
    expect(value).to.eql(fallback)
    for (const key of ['tags', 'since']) expect(value[key]).not.to.equal(fallback[key])
  })
})

describe('a date', () => {
  const moment = utc('2025-03-04T05:06:07')
  const forms = {
    'Tue Mar 04 2025 06:06:07 GMT+0100 (Central European Standard Time)': moment,
    'Mon Mar 03 2025 21:06:07 GMT-0800 (Pacific Standard Time)': moment,
    'Tue, 04 Mar 2025 05:06:07 GMT': moment,
    '4 Mar 2025 06:06:07 +0100': moment,
    '"2025-03-04T05:06:07.000Z"': moment,
    '2025-03-04 06:06:07 +0100': moment,
    '2025-03-04 06:06:07 +0100 CET': moment,
    '2025-03-04 05:06:07 UTC': moment,
    '2025-03-04T06:06:07+01:00[Europe/Paris]': moment,
    '20250304T050607Z': moment,
    '20250304T060607+0100': moment,
    'Tue Mar 04 2025': utc('2025-03-04T00:00'),
    '2025-03': utc('2025-03-01T00:00'),
    '2025-W01': utc('2024-12-30T00:00'),
    '2020-W53': utc('2020-12-28T00:00'),
  }
  for (const [text, date] of Object.entries(forms)) {
    it(`is read from ${text}, encoded or not`, () => {
      expect([encodeURIComponent(text), text].map((sent) => bound(Date, `x=${sent}`))).to.eql([
        date,
        date,
      ])
    })
  }

  it('is rejected where it does not exist, or could mean two things', () => {
    const texts = [
      'Wed Mar 04 2025',
      'Sun, 30 Feb 2025 00:00:00 GMT',
      '4 Foo 2025',
      '4 Mar 25',
      '2025-03-00',
      '2025-W53',
      '2025-W00',
      '20250304',
      '2025-03-04 05:06 CST',
      '2025-03-04 05:06 pm',
      '2025-03-04T05:06:60',
    ]
    for (const text of texts)
      expect(issueOf(Date, `x=${text}`), text).to.include('must be an existing')
  })
})

describe('a long number', () => {
  it('is rejected where it would be rounded to another', () => {
    for (const text of ['1234567890123456789', '-9007199254740993', '9007199254740993.0'])
      expect(issueOf({ default: 0 }, `x=${text}`)).to.include('keep all its digits')
    for (const number of [1e20, -(2 ** 53), 1.5e300])
      expect(bound(Number, `x=${encodeURIComponent(number)}`)).to.equal(number)
    expect(bound(Number, `x=${2n ** 70n}`)).to.equal(2 ** 70)
  })
})

describe('an array', () => {
  it('is absent when every item is blank, as clients send an empty one', () => {
    for (const query of ['x=', 'x[]', 'x[]=', 'x=&x=+'])
      expect(bound({ type: [String], default: ['none'] }, query), query).to.eql(['none'])
  })

  it('has its split items trimmed, and the blank ones dropped', () => {
    expect(bound({ type: [String], split: ',' }, 'x=a,+b,')).to.eql(['a', 'b'])
  })

  it('says to repeat the key where its items were joined with commas', () => {
    for (const declared of [[Integer], [z.number()], z.array(z.number())])
      expect(issueOf(declared, 'x=1,2')).to.include('repeat the key')
    expect(issueOf(Integer, 'x=1,2')).not.to.include('repeat')
  })

  it('comes repeated, bracketed, indexed or alone', () => {
    const queries = [
      'x=1&x=2',
      'x[]=1&x%5B%5D=2',
      'x[10]=2&x[9]=1',
      'x=2&x[99999999]=1',
      'x=1&x=&x=2',
    ]
    for (const query of queries) expect(bound([Number], query), query).to.eql([1, 2])
    expect(bound([String], 'x=a,b')).to.eql(['a,b'])
    expect(bound([String], 'x=a&x=')).to.eql(['a', ''])
  })

  it('is split only on request, and after decoding', () => {
    expect(bound({ type: [Number], split: ',' }, 'x=1%2C+2&x=3,')).to.eql([1, 2, 3])
    expect(issueOf({ type: [String], split: ',' }, 'x=')).to.include(
      'is required, and must be a list',
    )
  })

  it('names each invalid item, and a key that is nested', () => {
    expect(issueOf([Number], 'x=1&x=1,2&x=y')).to.match(
      /^x: item 2: must be a decimal number.*"1,2"; x: item 3: .*"y"$/,
    )
    expect(issueOf([Number], 'x[0][a]=1&x[b]=2')).to.include('nested key "x[0][a]"')
  })
})

describe('a Standard Schema', () => {
  captureWarnings()

  const libraries = {
    zod: [z.enum(['a', 'b']), z.array(z.enum(['a', 'b']))],
    valibot: [v.picklist(['a', 'b']), v.array(v.picklist(['a', 'b']))],
    ArkType: [type('"a" | "b"'), type('("a" | "b")[]')],
  }
  for (const [name, [one, many]] of Object.entries(libraries)) {
    it(`of ${name} gets a string, an array of one or an array`, () => {
      expect(bound(one, 'x=a')).to.equal('a')
      expect([bound(many, 'x=a'), bound(many, 'x[]=a'), bound([one], 'x=a&x')]).to.eql([
        ['a'],
        ['a'],
        ['a'],
      ])
      expect([bound(many, 'x=a&x=b'), bound({ type: many, split: '|' }, 'x=a|b')]).to.eql([
        ['a', 'b'],
        ['a', 'b'],
      ])
      expect(issueOf(one, 'x=c')).to.match(/^x: [^0].*"b"/)
      expect(issueOf(many, 'x=c')).to.match(/^x: 0: .*"b"/)
      expect(issueOf(many, 'x=c&'.repeat(8) + 'x')).to.include('and 4 more')
      expect(issueOf(one, 'x=')).to.match(/^x: is required \(.*"b"/)
    })
  }

  it('makes a value optional by accepting undefined', () => {
    expect(bound(z.string().optional(), '')).to.equal(undefined)
    expect(bound(z.coerce.number().default(5), 'x=')).to.equal(5)
    expect(bound({ type: z.string(), required: false }, '')).to.equal(undefined)
    expect(acceptsGET({ x: z.coerce.boolean() })((request, x = true) => x)({ url: '/' })).to.equal(
      true,
    )
  })

  it('never makes a value of nothing, nor NaN of a string', () => {
    for (const schema of [z.coerce.string(), z.coerce.number(), z.coerce.date()]) {
      expect(issueOf(schema, '')).to.include('is required')
    }
    expect(issueOf(v.pipe(v.string(), v.transform(Number)), 'x=a')).to.include('must be a number')
    expect(
      issueOf(
        v.pipe(
          v.string(),
          v.transform((text) => new Date(text)),
        ),
        'x=a',
      ),
    ).to.include('must be a date')
  })

  it('may be async, for the items of an array too', async () => {
    const known = z.string().refine(async (text) => text === 'a', 'is unknown')
    expect(await bound([known], 'x=a&x=a')).to.eql(['a', 'a'])
    expect(await rejectionOf(bound([known], 'x=a&x=b'))).to.include({
      message: 'x: item 2: is unknown',
    })
  })

  it('rejects a value on which it throws, and keeps the error as the cause', () => {
    const cause = new Error('secret')
    const error = thrownBy(() =>
      bound(
        v.pipe(
          v.string(),
          v.transform(() => raise(cause)),
        ),
        'x=a',
      ),
    )
    expect(error).to.be.instanceOf(QueryError).and.include({ message: 'x: is not valid', cause })
  })
})

describe('a hostile query', () => {
  it('is rejected over 1 MB or 10,000 pairs, unless the limits are moved', () => {
    const long = `x=${'a'.repeat(2 ** 20 - 2)}`
    const many = 'x=1&'.repeat(10_000)
    expect([bound(String, long).length, bound([Number], many).length]).to.eql([2 ** 20 - 2, 10_000])
    expect(issueOf(String, `${long}a`)).to.equal(
      'the query: must be at most 1048576 characters long',
    )
    expect(issueOf(String, `${many}y`)).to.equal('the query: must have at most 10000 pairs')
    expect(bound(Number, `${many}y`, { limits: { pairs: Infinity } })).to.equal(1)
    expect(issueOf(String, 'x=12', { limits: { length: 3 } })).to.include('at most 3')
  })

  it('touches no prototype, even through names that the handler asks for', () => {
    const handler = acceptsGET({ ['__proto__']: [String] })(
      (request, { constructor = 'none', ...rest }) => [constructor, rest],
    )
    const [constructor, rest] = handler({
      url: '?__proto__=a&toString=b&constructor_[prototype][x]=1',
    })
    expect([constructor, Object.entries(rest)]).to.eql(['none', [['__proto__', ['a']]]])
    expect({}).not.to.have.property('x')
  })
})

describe('the form-urlencoded cases of web-platform-tests', () => {
  const file = new URL('../../../shared/data/urlencoded-parser.json', import.meta.url)

  it('each bind to their listed values', function () {
    if (!existsSync(file)) this.skip()
    const cases = JSON.parse(readFileSync(file, 'utf8'))
    expect(cases).to.have.length(35)
    for (const { input, output } of cases) {
      for (const alias of ['', ...output.map(([key]) => key)]) {
        const listed = output.filter(([key]) => key === alias).map(([, value]) => value)
        const list = listed.join('').trim() === '' ? [] : listed
        expect(bound({ type: [String], alias, default: [] }, input), input).to.eql(list)
      }
    }
  })
})
