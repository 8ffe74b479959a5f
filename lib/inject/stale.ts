// Within one call a provider is resolved once, unless what it was built from changes on the way in.

import { definitionOf, transitiveDependencies } from './definition.js'
import type { AnyFunction } from '../values.js'
import type { Dependency, Override, Resolved } from './model.js'

/** The values of a call, without those that depend on an override which a hook has opened since. */
export function withoutOverridden(
  values: Resolved | undefined,
  overrides: readonly Override[],
): Resolved | undefined {
  if (overrides.length === 0) return values
  let last = values
  while (last && !last.overrides) last = last.earlier
  const opened = overrides.filter((override) => !last?.overrides!.includes(override))
  return without(values, (provider) => opened.some((one) => dependsOn(provider, one.provider)))
}

/**
 * The values for a second transaction: none that depends on the first, and none of the dependencies
 * that were built for the first alone, such as a connection.
 */
export function withoutTransaction(
  values: Resolved | undefined,
  target: Dependency,
  asked: Dependency,
): Resolved | undefined {
  const own = transitiveDependencies(target.definition.dependencies, ({ definition }) =>
    definition.lifetime === 'call' ? definition.dependencies : [],
  )
  return without(
    values,
    (provider) => own.has(provider) || dependsOn(provider, asked.definition.provider),
  )
}

function dependsOn(provider: object, other: object): boolean {
  if (typeof provider !== 'function') return false
  const definition = definitionOf(provider as AnyFunction)
  return transitiveDependencies([{ name: '', definition }]).has(other)
}

function without(
  values: Resolved | undefined,
  isStale: (provider: object) => boolean,
): Resolved | undefined {
  let kept = values
  for (let one = values; one; one = one.earlier) {
    const { provider } = one
    if (isStale(provider)) kept = { provider, value: undefined, earlier: kept, isVoid: true }
  }
  return kept
}
