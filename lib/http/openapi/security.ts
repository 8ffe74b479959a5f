// The credentials of a document: a security scheme for each, and what each operation requires.

import { DecorationError } from '../../index.js'
import type { Credential } from '../handlers/credential.js'
import type { Route } from './routes.js'

type Schemes = Record<string, object>

/** The schemes of all routes, by name. One that the user has `given` takes the place of ours. */
export function schemesOf(routes: readonly Route[], given: Schemes = {}): Schemes {
  const schemes = new Map<string, object>()
  for (const { who, demands } of routes) {
    for (const { name, scheme } of demands.credentials) {
      if (JSON.stringify(schemes.get(name) ?? scheme) !== JSON.stringify(scheme)) {
        throw new DecorationError(
          'BAD_PARAMS',
          `${who}: two different credentials have the name "${name}"; give one another name`,
        )
      }
      schemes.set(name, scheme)
    }
  }
  return { ...Object.fromEntries(schemes), ...given }
}

/** The ways to sign in: the required credentials with each optional one, and then alone. */
export function securityOf(credentials: readonly Credential[]): Record<string, string[]>[] {
  const required = credentials.filter((one) => one.required).map(({ name }) => name)
  const optional = new Set(
    credentials.map(({ name }) => name).filter((name) => !required.includes(name)),
  )
  const ways = [...[...optional].map((name) => [...required, name]), required]
  return ways.map((names) => Object.fromEntries(names.map((name) => [name, []])))
}
