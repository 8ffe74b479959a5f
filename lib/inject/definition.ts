// The definitions of providers, and the graph that their dependencies form.

import { DecorationError } from '../errors.js'
import { isAsync, tagOf, type AnyFunction } from '../values.js'
import type { Dependency, Lifetime, ProviderDefinition } from './model.js'
import { registry } from './registry.js'

export type DefinitionParts = Pick<ProviderDefinition, 'factory'> & Partial<ProviderDefinition>

/** A definition with defaults for what is not given. */
export function createDefinition(parts: DefinitionParts): ProviderDefinition {
  const { provider = {}, factory, dependencies = [], lifetime = 'call' } = parts
  const inherits = (trait: 'waits' | 'leadsToOutermost'): boolean =>
    dependencies.some(({ definition }) => definition[trait])
  // With a spread, V8 would give each definition a shape of its own, and read them all more slowly.
  return {
    provider,
    isPlain: parts.isPlain ?? false,
    lifetime,
    dependencies,
    factory,
    takesDependencies: parts.takesDependencies ?? false,
    waits: parts.waits || isAsync(tagOf(factory)) || inherits('waits'),
    leadsToOutermost: lifetime === 'outermost' || inherits('leadsToOutermost'),
    drain: parts.drain ?? false,
    input: parts.input,
    transaction: parts.transaction,
    overrides: undefined,
    owner: undefined,
    singletons: undefined,
  }
}

/** Registers a definition, and returns the provider that stands for it. */
export function defineProvider(parts: DefinitionParts): AnyFunction {
  const provider = (): never => {
    throw new DecorationError(
      'BAD_CALL',
      'provider: a provider is not called by hand; name it in inject({ … }), or among the dependencies of another provider',
    )
  }
  registry.definitions.set(provider, createDefinition({ ...parts, provider }))
  return provider
}

/** The definition of a provider or of a provider function. */
export function definitionOf(provider: AnyFunction): ProviderDefinition {
  return (
    registry.definitions.get(provider) ??
    createDefinition({ provider, factory: provider, isPlain: true })
  )
}

/** The dependencies in an object of providers. It throws unless each can be injected. */
export function dependenciesIn(who: string, providers: Record<string, unknown>): Dependency[] {
  return Object.entries(providers).map(([name, got]) => {
    const misuse = (issue: string, wrong?: { got: unknown }): DecorationError =>
      new DecorationError('BAD_PARAMS', `${who}: the provider of "${name}" ${issue}`, wrong)
    if (got === undefined)
      throw misuse('is undefined; where two modules import each other, move it to a third')
    if (typeof got !== 'function')
      throw misuse(`must be a function, as in ${name}: () => value`, { got })
    const definition = definitionOf(got as AnyFunction)
    if (definition.transaction?.unusable) throw misuse(definition.transaction.unusable)
    return { name, definition }
  })
}

/** Some dependencies and all that `next` leads to from them, by their providers. */
export function transitiveDependencies(
  first: readonly Dependency[],
  next: (one: Dependency) => readonly Dependency[] = ({ definition }) => definition.dependencies,
): Map<object, Dependency> {
  const reached = new Map<object, Dependency>()
  const add = (one: Dependency): unknown =>
    reached.has(one.definition.provider) || reached.set(one.definition.provider, one)
  first.forEach(add)
  for (const one of reached.values()) next(one).forEach(add)
  return reached
}

/** From the shortest to the longest. */
export const LIFETIMES: readonly Lifetime[] = ['call', 'outermost', 'app']

/** A singleton would go on using a dependency that has been torn down. */
export function assertLongLived(
  who: string,
  lifetime: Lifetime,
  dependencies: readonly Dependency[],
): void {
  const shorter =
    lifetime === 'app' && dependencies.find(({ definition }) => definition.lifetime !== 'app')
  if (!shorter) return
  throw new DecorationError(
    'BAD_PARAMS',
    `${who}: a singleton (an app value) cannot depend on "${shorter.name}", which lives for a call; define that with provider(…, { lifetime: 'app' }) too`,
  )
}
