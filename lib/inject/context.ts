// The one interface for a caller that has more to offer to a function's providers than arguments:
// inputs, fakes, and a say before each teardown.

import type { Call } from '../runner/types.js'
import type { AnyFunction } from '../values.js'
import type { Fake, Providers } from './context-types.js'
import { defineProvider } from './definition.js'
import type { CallContext, Dependency, Halt } from './model.js'
import { registry } from './registry.js'

export type { CallContext, Dependency, Fake, Halt, Providers }
export type { MadeProvider } from './provider-types.js'
export type { AskedIn, Withheld } from './types.js'

/**
 * Defines a provider whose value comes from the context. `read` also gets the name that is being
 * filled, which a guard lacks.
 */
export function inputProvider(
  input: object,
  read: (context: CallContext | undefined, call: Call, name: string | undefined) => unknown,
): AnyFunction {
  return defineProvider({ factory: read, input })
}

/**
 * Returns the way to get a plan for the providers of a function. The plan is made now, and again
 * when an override or a registry has changed them.
 */
export function planProviders<Plan>(
  fn: AnyFunction,
  planFor: (providers: Providers) => Plan,
): () => Plan {
  let planned = registry.planInContext?.(fn, planFor)
  if (planned) return planned

  // Until the program has a provider layer, there is nothing to supply, and no shared value to hide.
  const run: Providers['run'] = (_, self, values) => fn.call(self, values)
  const alone = planFor({ injected: [], inputs: [], layers: new Map(), run })
  return () => (planned ??= registry.planInContext?.(fn, planFor))?.() ?? alone
}
