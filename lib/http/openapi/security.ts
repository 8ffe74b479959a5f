// The credentials of a document: a security scheme for each, and what each operation requires.

import { badParams } from '../misuse.js'
import type { Credential } from '../request/types.js'

/** One security scheme, as an operation uses it. */
export type SchemeUse = Pick<Credential, 'name' | 'scheme' | 'required'>

/** OpenAPI ignores a parameter for this header, so a declared one is described as an API key. */
export function authorizationHeader(required: boolean): SchemeUse {
  const scheme = { type: 'apiKey', in: 'header', name: 'Authorization' }
  return { name: 'authorizationHeader', scheme, required }
}

/** The security schemes of one document, by name. */
export type Schemes = Map<string, object>

/**
 * The `security` of an operation: the required credentials with each optional one, and then alone.
 * Their schemes are added to `schemes`.
 */
export function securityOf(
  uses: readonly SchemeUse[],
  schemes: Schemes,
  who: string,
): Record<string, string[]>[] {
  for (const { name, scheme } of uses) {
    if (JSON.stringify(schemes.get(name) ?? scheme) !== JSON.stringify(scheme)) {
      throw badParams(
        `${who}: two different credentials have the name "${name}"; give one another name`,
      )
    }
    schemes.set(name, scheme)
  }
  const required = uses.filter((one) => one.required).map(({ name }) => name)
  const optional = new Set(uses.map(({ name }) => name).filter((name) => !required.includes(name)))
  const choices = [...[...optional].map((name) => [...required, name]), required]
  return choices.map((names) => Object.fromEntries(names.map((name) => [name, []])))
}
