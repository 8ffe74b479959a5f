// What the providers of an endpoint require of its request.

import type { Dependency } from '../../inject/context.js'
import { qualifiedKey } from './declared.js'
import type { Credential, Requirement } from './types.js'

export function requirementOf({ definition }: Dependency): Requirement | undefined {
  return definition.input as Requirement | undefined
}

/** Whether a credential is sent under a key, whose value must then stay out of all messages. */
export function isSecret(credentials: readonly Credential[], where: string, key: string): boolean {
  return credentials.some((one) => qualifiedKey(one.in, one.key) === qualifiedKey(where, key))
}
