import { expect } from 'chai'
import { typeErrorsIn, TYPESCRIPTS } from './typescripts.js'

const misspelt = (key) => new RegExp(`UnknownKey<"${key}">|'${key}' does not exist`)
const CLASH = /user\\" is both declared and injected/

const CASES = [
  ['endpoint({ query: { q: String }, retruns: z.string() })', misspelt('retruns')],
  ['endpoint({ query: { q: String }, staus: 201 })', misspelt('staus')],
  ['endpoint({ errors: { badInput: 422, bdy: () => 1 } })', misspelt('bdy')],
  ['endpoint({ limits: { pairs: 1, bdy: 1 } })', misspelt('bdy')],
  ["endpoint({ openapi: { tags: ['a'], sumary: 'A' } })", misspelt('sumary')],
  ["endpoint.defaults({ nearMisses: 'warn', erors: 'throw' })", misspelt('erors')],
  ['fromRequest({ query: { q: String }, hedaers: { h: String } })', misspelt('hedaers')],
  ['endpoint.use(inject({ user }))({ query: { user: String } })(({ user }) => 1)', CLASH],
  ['pipeline(endpoint({ query: { user: String } }), inject({ user }))(({ user }) => 1)', CLASH],
]

const SOURCE = `
import { pipeline } from 'predecorate'
import { endpoint, fromRequest } from 'predecorate/http'
import { inject, provider } from 'predecorate/inject'
import { z } from 'zod'

const user = provider(() => ({ name: 'Ada' }))
${CASES.map(([line]) => line).join('\n')}
`

describe("a wrong key in an endpoint's config", () => {
  for (const [name, tsc] of Object.entries(TYPESCRIPTS)) {
    it(`gets one error that names it, on ${name}`, () => {
      const errors = typeErrorsIn(tsc, 'wrong-keys', SOURCE)
      expect(errors).to.have.length(CASES.length)
      for (const [at, [line, expected]] of CASES.entries()) {
        expect(errors[at], line).to.match(expected)
        expect(errors[at].length, line).to.be.below(600)
      }
    })
  }
})
