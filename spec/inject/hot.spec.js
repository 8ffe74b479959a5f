// What the generated forms of providers must leave to their links, and what they must not.

import { expect } from 'chai'
import { pipeline } from 'predecorate'
import { endpoint } from 'predecorate/http'
import { inject, provider } from 'predecorate/inject'
import { expectMisuse } from '../support/errors.js'
import { heated, isCalledInLine, itRunsInLine } from '../support/hot.js'

for (const [kind, providerOf] of Object.entries({ plain: (make) => make, made: provider })) {
  describe(`a hot ${kind} provider`, () => {
    const giving = (name, value) => inject({ [name]: providerOf(() => value) })

    it('may return undefined or null', () => {
      for (const value of [undefined, null])
        expect(heated(giving('a', value)((options) => options))()).to.eql({ a: value })
    })

    it('has its array spread into a rest parameter', () => {
      expect(
        heated(
          giving('rest', [1, 2])((a, ...rest) => rest),
          0,
        )(0),
      ).to.eql([1, 2])
    })

    it('fills a key that every object inherits', () => {
      const fn = giving('valueOf', 5)((options) => options.valueOf)
      expect([heated(fn)(), heated(fn, {})({})]).to.eql([5, 5])
    })

    it("joins the parameter's default where the caller passes nothing", () => {
      const fn = giving('a', 1)((options = { b: 2 }) => options)
      expect(heated(fn)()).to.eql({ a: 1, b: 2 })
    })

    it('rejects an argument that cannot hold its key', () => {
      const fn = heated(
        giving('a', 1)((options) => options),
        {},
      )
      expectMisuse(() => fn('text'), 'BAD_ARGUMENT', 'must be an object')
    })

    itRunsInLine(
      'is followed by the function with no link between, though its value has a tag',
      giving('a', new Map())(({ a }) => isCalledInLine()),
    )
  })
}

describe('a hot provider that adds an argument', () => {
  it('still hands its value to the layers inside', () => {
    let made = 0
    const first = provider((call) => (call.args.push('added'), ++made))
    const second = provider({ first }, (values) => values.first)
    const fn = pipeline(
      inject({ first }),
      inject({ second }),
    )((word, { first: a, second: b }) => [word, a - b])
    expect(heated(fn)()).to.eql(['added', 0])
  })
})

describe('a hot provider inside an endpoint', () => {
  it('is replaced by the fake of a direct call, as a dependency too', async () => {
    const user = provider(() => 'real')
    const greeting = provider({ user }, (values) => `hello ${values.user}`)
    const { direct } = pipeline(
      endpoint(),
      inject({ greeting, user }),
    )((values) => [values.greeting, values.user])
    for (let count = 0; count < 1100; count++) await direct()
    expect(await direct({ user: 'fake' })).to.eql(['hello fake', 'fake'])
  })
})
