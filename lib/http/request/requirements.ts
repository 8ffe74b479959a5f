// What the providers of an endpoint require of its request.

import type { Dependency } from '../../inject/context.js'
import type { Requirement } from './types.js'

export function requirementOf({ definition }: Dependency): Requirement | undefined {
  return definition.input as Requirement | undefined
}
