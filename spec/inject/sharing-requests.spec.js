// Requests, `direct` calls and overrides inside each other, over values that are built from the user.

import { expect } from 'chai'
import fc from 'fast-check'
import { bearer, endpoint } from 'predecorate/http'
import { inject, override, provider } from 'predecorate/inject'
import { itHolds } from '../support/property.js'
import { tick } from './factory-forms.js'

const anyLink = fc.record({
  lifetime: fc.constantFrom('call', 'outermost', 'outermost'),
  through: fc.constantFrom('dependency', 'function'),
})

function anyActions(depth) {
  const action = fc.record({
    kind: fc.constantFrom('request', 'direct', 'override', 'call'),
    at: fc.nat(),
    inside: depth === 0 ? fc.constant([]) : anyActions(depth - 1),
  })
  return fc.array(action, { minLength: 1, maxLength: 2 })
}

/** Each provider passes on the value of the one before it, and the first is the user. */
function chainOf(links) {
  const chain = [provider({ token: bearer() }, ({ token }) => token, { lifetime: 'outermost' })]
  for (const { lifetime, through } of links) {
    const read = inject({ value: chain.at(-1) })(async ({ value }) => value)
    chain.push(
      through === 'function'
        ? provider(() => read(), { lifetime })
        : provider({ value: chain.at(-1) }, ({ value }) => value, { lifetime }),
    )
  }
  return chain
}

/** Runs the actions in a request. Returns the names that each function got, and should have got. */
async function namesIn(chain, actions) {
  const [user] = chain
  const seen = { got: [], wanted: [] }
  let count = 0

  function take({ kind, at, inside }, around) {
    const name = `user${count++}`
    const services = inject({ user, value: chain[at % chain.length] })
    const under =
      (place) =>
      async ({ user, value }) => {
        seen.got.push([user, value])
        seen.wanted.push([place.name, place.name])
        await tick()
        await Promise.all(inside.map((action) => take(action, place)))
      }

    if (kind === 'call') return services(under(around))()
    if (kind === 'override') {
      const place = { name, overriddenBy: name }
      return override(user, () => name, services(under(place)))
    }
    if (kind === 'direct')
      return endpoint
        .use(services)({})(under({ name, isFaked: true }))
        .direct({ user: name })
    if (around.isFaked) return undefined
    const handler = endpoint.use(services)({})(
      under({ ...around, name: around.overriddenBy ?? name }),
    )
    return handler(
      new Request('http://localhost/', { headers: { authorization: `Bearer ${name}` } }),
    )
  }

  await Promise.all(actions.map((action) => take({ ...action, kind: 'request' }, {})))
  return seen
}

describe('among nested requests, direct calls and overrides', () => {
  itHolds(
    "no function gets a value that was built from another's user",
    fc.asyncProperty(fc.array(anyLink, { maxLength: 3 }), anyActions(3), async (links, actions) => {
      const { got, wanted } = await namesIn(chainOf(links), actions)
      expect(got).to.eql(wanted).and.not.be.empty
    }),
    150,
  )
})
