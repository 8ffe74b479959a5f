import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import { expect } from 'chai'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { pipeline } from 'predecorate'
import { acceptsGET, QueryError } from 'predecorate/http'
import { inject } from 'predecorate/inject'
import sinon from 'sinon'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod3'
import { expectMisuse, rejectionOf } from '../support/errors.js'
import { captureWarnings } from './warnings.js'

const at = (query) => ({ url: `/?${query}` })
const bound = (x, query) => acceptsGET({ x })((request, options) => options.x)(at(query))
const split = (value) => (typeof value === 'string' ? value.split(',') : value)
const inOrder = ({ from, to }) => from <= to
/** As TypeScript compiles `enum Level { Low = 1, High }`. */
const Level = { 1: 'Low', 2: 'High', Low: 1, High: 2 }

const classic = (z) => ({
  text: z.string(),
  number: z.number(),
  atLeast10: z.number().min(10),
  bigint: z.bigint(),
  boolean: z.boolean(),
  date: z.date(),
  color: z.enum(['red', 'blue']),
  level: z.nativeEnum(Level),
  allOrNumber: z.literal('all').or(z.number()).or(z.null()),
  textOrNumber: z.number().or(z.string()),
  longOrNumber: z.string().min(3).or(z.number()),
  optional: z.lazy(() => z.number().brand('id').nullish()),
  both: z.number().and(z.number()),
  numbers: z.array(z.number()),
  texts: z.array(z.string()),
  oneOrMany: z.number().or(z.array(z.number())),
  pair: z.tuple([z.number(), z.boolean()]),
  set: z.set(z.number()),
  doubled: z.number().transform((n) => n * 2),
  parsed: z.array(z.string().transform(Number).pipe(z.number())),
  caught: z.number().catch(1),
  caughtTexts: z.array(z.string()).catch([]),
  splitting: z.preprocess(split, z.array(z.string()).max(2)),
  spelledFlag: z.preprocess((text) => text === 'true', z.boolean()),
  passedOn: z.preprocess((value) => value, z.number()),
  coercedFlag: z.coerce.boolean(),
  pipedFlag: z.string().pipe(z.coerce.boolean()),
  wrapping: z.preprocess((value) => [value].flat(), z.array(z.number())),
  coercedNumber: z.coerce.number(),
  coercedNumbers: z.array(z.coerce.number()),
  coercedFlags: z.array(z.coerce.boolean()),
  coercedDate: z.coerce.date(),
  anything: z.any(),
  range: z
    .object({ from: z.number(), to: z.number().default(9), tags: z.array(z.string()).optional() })
    .refine(inOrder, 'in order'),
  strict: z.object({ from: z.number() }).strict(),
  loose: z.object({ from: z.number() }).passthrough(),
  record: z.record(z.string(), z.number()),
  rest: z.object({}).catchall(z.number()),
  renaming: z.object({ from: z.number() }).transform(({ from }) => ({ start: from })),
  variant: z.discriminatedUnion('by', [
    z.object({ by: z.literal('name'), key: z.string() }),
    z.object({ by: z.literal('id'), key: z.number() }),
  ]),
})

const libraries = {
  'zod 4': { ...classic(z), stringbool: z.stringbool(), json: z.json() },
  'zod 3': classic(z3),
  'zod/mini': {
    text: mini.string(),
    number: mini.number(),
    atLeast10: mini.number().check(mini.minimum(10)),
    bigint: mini.bigint(),
    boolean: mini.boolean(),
    date: mini.date(),
    color: mini.enum(['red', 'blue']),
    level: mini.enum(Level),
    allOrNumber: mini.union([mini.literal('all'), mini.number()]),
    optional: mini.optional(mini.number()),
    numbers: mini.array(mini.number()),
    texts: mini.array(mini.string()),
    pair: mini.tuple([mini.number(), mini.boolean()]),
    caught: mini.catch(mini.number(), 1),
    caughtTexts: mini.catch(mini.array(mini.string()), []),
    splitting: mini.pipe(mini.transform(split), mini.array(mini.string()).check(mini.maxLength(2))),
    coercedFlag: mini.coerce.boolean(),
    coercedNumbers: mini.array(mini.coerce.number()),
    range: mini
      .object({
        from: mini.number(),
        to: mini._default(mini.number(), 9),
        tags: mini.optional(mini.array(mini.string())),
      })
      .check(mini.refine(inOrder, 'in order')),
  },
  valibot: {
    text: v.string(),
    number: v.number(),
    atLeast10: v.pipe(v.number(), v.minValue(10)),
    bigint: v.bigint(),
    boolean: v.boolean(),
    date: v.date(),
    color: v.picklist(['red', 'blue']),
    level: v.enum(Level),
    allOrNumber: v.union([v.literal('all'), v.number(), v.null()]),
    textOrNumber: v.union([v.number(), v.string()]),
    longOrNumber: v.union([v.pipe(v.string(), v.minLength(3)), v.number()]),
    optional: v.lazy(() => v.nullish(v.pipe(v.number(), v.brand('id')))),
    both: v.intersect([v.number(), v.number()]),
    numbers: v.array(v.number()),
    texts: v.array(v.string()),
    oneOrMany: v.union([v.number(), v.array(v.number())]),
    pair: v.strictTuple([v.number(), v.boolean()]),
    set: v.set(v.number()),
    doubled: v.pipe(
      v.number(),
      v.transform((n) => n * 2),
    ),
    parsed: v.array(v.pipe(v.string(), v.transform(Number))),
    caught: v.fallback(v.number(), 1),
    caughtTexts: v.fallback(v.array(v.string()), []),
    splitting: v.pipe(v.unknown(), v.transform(split), v.array(v.string()), v.maxLength(2)),
    passedOn: v.pipe(v.unknown(), v.number()),
    anything: v.lazy((input) => v.any()),
    range: v.pipe(
      v.object({
        from: v.number(),
        to: v.optional(v.number(), 9),
        tags: v.optional(v.array(v.string())),
      }),
      v.check(inOrder, 'in order'),
    ),
    strict: v.strictObject({ from: v.number() }),
    loose: v.looseObject({ from: v.number() }),
    record: v.record(v.string(), v.number()),
    rest: v.objectWithRest({}, v.number()),
    renaming: v.pipe(
      v.object({ from: v.number() }),
      v.transform(({ from }) => ({ start: from })),
    ),
    variant: v.variant('by', [
      v.object({ by: v.literal('name'), key: v.string() }),
      v.object({ by: v.literal('id'), key: v.number() }),
    ]),
  },
  ArkType: {
    text: type('string'),
    number: type('number'),
    atLeast10: type('number >= 10'),
    bigint: type('bigint'),
    boolean: type('boolean'),
    date: type('Date'),
    color: type('"red" | "blue"'),
    level: type('1 | 2'),
    allOrNumber: type('"all" | number | null').describe('all or a number'),
    textOrNumber: type('number | string'),
    longOrNumber: type('string >= 3 | number'),
    optional: type('number | undefined'),
    numbers: type('number[]'),
    texts: type('string[]'),
    oneOrMany: type('number | number[]'),
    pair: type(['number', 'boolean']),
    doubled: type('number').pipe((n) => n * 2),
    parsed: type('string.integer.parse[]'),
    splitting: type('unknown').pipe(split, type('string[] <= 2')),
    anything: type('unknown'),
    range: type({ from: 'number', to: 'number = 9', 'tags?': 'string[]' }).narrow(
      (range, context) => inOrder(range) || context.mustBe('in order'),
    ),
    strict: type({ '+': 'reject', from: 'number' }),
    record: type({ '[string]': 'number' }),
    renaming: type({ from: 'number' }).pipe(({ from }) => ({ start: from })),
    variant: type({ by: '"name"', key: 'string' }).or({ by: '"id"', key: 'number' }),
  },
}
const DESCRIBED = [
  'text',
  'number',
  'atLeast10',
  'boolean',
  'color',
  'allOrNumber',
  'numbers',
  'pair',
  'caught',
  'range',
  'strict',
  'record',
]
libraries['a Standard JSON Schema'] = Object.fromEntries(
  DESCRIBED.map((name) => [name, toStandardJsonSchema(libraries.valibot[name])]),
)

/** For each schema, the value of each query. A pattern is the message of a validation error. */
const ofOneKey = {
  text: { 'x=5': '5', 'x=a&x=b': 'b', 'x[]=a': 'a', 'x=': /required/, 'x[a]=1': /nested key/ },
  number: {
    'x=2.5': 2.5,
    'x=bad&x=2': 2,
    'x=0x10': /a number, in decimal digits/,
    'x=1234567890123456789': /all its digits/,
    x: /required/,
  },
  atLeast10: { 'x=10': 10, 'x=5': /^x: (?!.*(?:string|decimal))(?:.*10|Invalid input)/ },
  bigint: { 'x=9007199254740993': 9007199254740993n, 'x=1.5': /whole number/ },
  boolean: {
    'x=false': false,
    'x=ON': true,
    x: true,
    'x=0&x=on': true,
    'x=2': /true or false/,
    'x=': /required/,
  },
  date: { 'x=2024-02-29': new Date('2024-02-29'), 'x=2024-02-30': /existing/ },
  color: { 'x=red': 'red', 'x=red&x=blue': 'blue', 'x=green': /^x: / },
  level: { 'x=2': 2, 'x=3': /^x: /, 'x=High': /^x: / },
  allOrNumber: { 'x=all': 'all', 'x=5': 5, 'x=some': /^x: (?!must be a number)/ },
  textOrNumber: { 'x=5': '5' },
  longOrNumber: { 'x=500': '500', 'x=5': 5, 'x=a': /^x: / },
  optional: { 'x=5': 5, 'x=': undefined, '': undefined },
  both: { 'x=5': 5 },
  numbers: {
    'x=1': [1],
    'x=1&x=&x=2': [1, 2],
    'x[1]=2&x[0]=1': [1, 2],
    'x=1&x=a': /item 2: must be a number/,
    'x=&x=': /required/,
  },
  texts: { 'x=1': ['1'], 'x=a&x=': ['a', ''], 'x[]': /required/ },
  oneOrMany: { 'x=1': 1, 'x[]=1': [1], 'x=1&x=2': [1, 2] },
  pair: { 'x=1&x=no': [1, false], 'x=1&x': [1, true], 'x=&x=1': /^x: 0: / },
  set: { 'x=1&x=2&x=1': new Set([1, 2]) },
  doubled: { 'x=2': 4 },
  parsed: { 'x=1&x=&x=2': [1, 2], 'x=1&x=a': /^x: / },
  caught: { 'x=5': 5, 'x=a': 1, '': 1 },
  caughtTexts: { 'x=a': ['a'], '': [] },
  splitting: {
    'x=a,b': ['a', 'b'],
    'x=a&x=b': ['a', 'b'],
    'x=a,b,c': /^x: /,
    'x=a&x=b&x=c': /^x: /,
  },
  spelledFlag: { 'x=true': true, 'x=false': false },
  json: { 'x=5': '5' },
  pipedFlag: { 'x=false': false, 'x=1': true, x: true, 'x=maybe': /true or false/ },
  wrapping: { 'x=1': [1], 'x=1&x=2': [1, 2], 'x=a': /^x: 0: / },
  stringbool: { 'x=enabled': true, x: true },
  passedOn: { 'x=5': 5, 'x=4&x=5': 5, 'x=a': /number/ },
  coercedFlag: {
    'x=false': false,
    'x=0': false,
    'x=yes': true,
    x: true,
    'x=maybe': /true or false/,
  },
  coercedNumber: { 'x=5': 5, 'x=0x10': 16, 'x=1234567890123456789': /all its digits/ },
  coercedNumbers: { 'x=1&x=&x=2': [1, 2] },
  coercedFlags: { 'x=false&x=1': [false, true], 'x=1&x=maybe': /item 2: must be true or false/ },
  coercedDate: {
    'x=March 4, 2025': new Date('March 4, 2025'),
    'x=2025-03-04T05:06': new Date('2025-03-04T05:06'),
    'x=2025-03-04T05:06+01:00': new Date('2025-03-04T04:06Z'),
    'x=2024-02-30': /existing/,
  },
  anything: { 'x=5': '5', 'x=5&x': ['5', ''] },
}
const ofTheQuery = {
  range: {
    'from=1&to=&other=a': { from: 1, to: 9 },
    'from=1&to=2&tags=a': { from: 1, to: 2, tags: ['a'] },
    'from=3&to=2': /^the query: .*in order/,
    'to=a&tags[b]=1': /^from: is required.*to: must be a number/,
    'from=1&tags[b]=1': /^tags: .*nested key/,
  },
  strict: { 'from=1': { from: 1 }, 'from=1&other=2': /other/ },
  loose: { 'from=1&a=2&b=3&b=4&__proto__=5': { from: 1, a: '2', b: ['3', '4'] } },
  record: { 'a=1&b=2': { a: 1, b: 2 }, '': {}, 'a=x': /^a: must be a number/ },
  rest: { 'a=1': { a: 1 } },
  renaming: { 'from=1': { start: 1 } },
  variant: { 'by=name&key=7': { by: 'name', key: '7' }, 'by=id&key=7': { by: 'id', key: 7 } },
}

function expectOutcomes(outcomes, read) {
  for (const [query, outcome] of Object.entries(outcomes)) {
    if (outcome instanceof RegExp) expect(() => read(query), query).to.throw(QueryError, outcome)
    else expect(read(query), query).to.eql(outcome)
  }
}

for (const [library, schemas] of Object.entries(libraries)) {
  describe(`with ${library}`, () => {
    for (const [name, schema] of Object.entries(schemas)) {
      it(`the schema ${name} returns the values of the table`, () => {
        if (name in ofOneKey) return expectOutcomes(ofOneKey[name], (query) => bound(schema, query))
        const handler = acceptsGET(schema)((request, query) => query)
        expectOutcomes(ofTheQuery[name], (query) => handler(at(query)))
      })
    }
  })
}

describe('a schema of another library', () => {
  const foreign = (schema, ...shown) => ({
    '~standard': {
      vendor: 'other',
      ...Object.fromEntries(['validate', ...shown].map((key) => [key, schema['~standard'][key]])),
    },
  })

  it('gets the string, and then an array of one', () => {
    expect([
      bound(foreign(z.coerce.number()), 'x=1'),
      bound(foreign(z.array(z.string())), 'x=1'),
    ]).to.eql([1, ['1']])
    expect(() => bound(foreign(z.string().min(2)), 'x=1')).to.throw(/2 characters/)
  })

  it('gets a converted value too, if it describes itself', () => {
    expect(bound(foreign(z.array(z.int()), 'jsonSchema'), 'x=1&x=2')).to.eql([1, 2])
    for (const schema of [
      foreign(z.object({ x: z.int() }), 'jsonSchema'),
      foreign(z.object({ x: z.coerce.number() })),
    ])
      expect(acceptsGET(schema)((request, { x }) => x)(at('x=1'))).to.equal(1)
  })

  it('has failed if its array of issues is empty', () => {
    expect(() => bound({ '~standard': { validate: () => ({ issues: [] }) } }, 'x=1')).to.throw(
      'x: is not valid',
    )
  })
})

describe('a schema for one value', () => {
  it('rejects the items of a split, and does not take the last', () => {
    expect(() => bound({ type: z.string(), split: ',' }, 'x=a,b')).to.throw(QueryError)
    expect(bound({ type: z.string(), split: ',' }, 'x=a,')).to.equal('a')
  })

  it('converts each item of an array', () => {
    expect([bound([z.number()], 'x=1&x=&x=2'), bound([z.boolean()], 'x=no&x')]).to.eql([
      [1, 2],
      [false, true],
    ])
  })
})

describe('an async check that rejects', () => {
  captureWarnings()
  const parsing = async (text) => JSON.parse(text)
  const schemas = {
    'zod 4': z.string().refine(parsing),
    'zod 4, in a plain function': z.string().superRefine((text) => parsing(text)),
    'zod/mini': mini.string().check(mini.refine(parsing)),
    'zod/mini, in a transform': mini.lazy(() => mini.pipe(mini.string(), mini.transform(parsing))),
    'zod 3': z3.lazy(() => z3.string().refine(parsing)),
    'zod 3, in a transform of an item': z3.array(z3.string().transform(parsing)),
    valibot: v.pipeAsync(v.string(), v.checkAsync(parsing)),
  }
  for (const [name, schema] of Object.entries(schemas)) {
    it(`rejects the value, and leaves no rejection unhandled, with ${name}`, async () => {
      const unhandled = sinon.spy()
      process.on('unhandledRejection', unhandled)
      const error = await rejectionOf(bound(schema, 'x={'))
      await nextTurn()
      process.off('unhandledRejection', unhandled)
      expect([error.message, error.cause.name, unhandled.callCount]).to.eql([
        'x: is not valid',
        'SyntaxError',
        0,
      ])
    })
  }

  it('may be a plain function that returns a promise, in a transform of zod/mini', async () => {
    const schema = mini.pipe(
      mini.string(),
      mini.transform((text) => Promise.resolve(text.length)),
    )
    expect(await bound(schema, 'x=abc')).to.equal(3)
  })

  it('runs once with zod 4, whether it passes or not', async () => {
    const check = sinon.spy(async (text) => text === 'a')
    const schema = z.string().refine(check, 'is unknown')
    expect(await bound(schema, 'x=a')).to.equal('a')
    expect((await rejectionOf(bound(schema, 'x=b'))).message).to.equal('x: is unknown')
    expect(check.callCount).to.equal(2)
  })
})

describe('one object schema', () => {
  const warnings = captureWarnings()
  const range = z.object({ from: z.number(), to: z.number().optional() })
  const withUser = inject({ user: () => 'ada' })

  it('fills keys, positions or one object', () => {
    const handlers = [
      (request, { from, to = 9 }) => [from, to],
      (request, to = 9, from) => [from, to],
      (request, res, query) => [query.from, 9],
      (request, { from, to } = { to: 9 }) => [from, to],
    ]
    for (const handler of handlers) expect(acceptsGET(range)(handler)(at('from=1'))).to.eql([1, 9])
    expect(
      acceptsGET(libraries.valibot.renaming)((request, { start }) => start)(at('from=1&start=2')),
    ).to.equal(1)
    expect(warnings()).to.eql([])
  })

  it('leaves a direct call alone', () => {
    expect(
      acceptsGET(range)((request, query) => query)(new Request('http://localhost/?from=1'), {
        from: 2,
      }),
    ).to.eql({ from: 2 })
  })

  it("may be ArkType's, in a pipeline and with a config", () => {
    const schema = type({ from: 'number' })
    for (const decorator of [
      pipeline(acceptsGET(schema)),
      acceptsGET(schema, {}),
      acceptsGET.with(schema),
    ])
      expect(decorator((request, { from }) => from)(at('from=1'))).to.equal(1)
  })

  it('may be async', async () => {
    const handler = acceptsGET(range.refine(async ({ from }) => from > 0, 'is too low'))(
      (request, { from }) => from,
    )
    expect([
      await handler(at('from=1')),
      (await rejectionOf(handler(at('from=0')))).message,
    ]).to.eql([1, 'the query: is too low'])
  })

  it('never makes the string "undefined" of a missing key', () => {
    expect(() =>
      acceptsGET(z3.object({ q: z3.coerce.string() }))((request, { q }) => q)(at('')),
    ).to.throw('q: is required')
  })

  it('warns of a name that it does not have', () => {
    expect(acceptsGET(range)((request, { from, sort }) => sort)(at('from=1&sort=a'))).to.equal(
      undefined,
    )
    expect(warnings()[0]).to.include('the schema has no "sort"')
  })

  it('lets no client set what an inner decorator supplies', () => {
    const handler = acceptsGET(range.loose())(withUser((request, { user, sort }) => [user, sort]))
    expect(handler(at('from=1&user=root&sort=a'))).to.eql(['ada', 'a'])
    expectMisuse(
      () => acceptsGET(range.loose())(withUser((request, options) => {})),
      'BAD_TARGET',
      'destructure',
    )
    expectMisuse(
      () => acceptsGET(z.object({ user: z.string() }))(withUser((request, { user }) => {})),
      'SECOND_SUPPLIER',
    )
  })

  it('must be of an object, and have a place for each key', () => {
    for (const schema of [z.string(), type('number')])
      expectMisuse(() => acceptsGET(schema), 'BAD_PARAMS', 'the schema of an object')
    expectMisuse(() => acceptsGET(range)((request, from) => {}), 'NO_PLACE', '"to"')
  })
})
