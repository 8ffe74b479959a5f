import { DecorationError, refuseUnknownKeys } from '../errors.js'
import { isPlainObject, tagOf, type AnyFunction } from '../values.js'
import { closeAll } from './close.js'
import {
  assertLongLived,
  defineProvider,
  definitionOf,
  dependenciesIn,
  LIFETIMES,
  type DefinitionParts,
} from './definition.js'
import type { DefineProvider } from './provider-types.js'
import { registry } from './registry.js'
import { SCOPE } from './scoped.js'
import { rememberContext } from './singleton.js'

/**
 * Defines a provider that names its dependencies. Its value is built once for each call, or for a
 * longer `lifetime`, and no caller can pass a value in its place.
 * @example const user = provider({ db, token: bearer() }, ({ db, token }) => db.userFor(token))
 */
export const provider = function provider(...args: unknown[]): AnyFunction {
  const [parts, options] = readArguments('provider', args, ['lifetime', 'drain'])
  const { lifetime = 'call', drain = false } = options
  if (!LIFETIMES.includes(lifetime))
    throw misuse('provider', 'lifetime must be "call", "outermost" or "app"', { got: lifetime })
  if (typeof drain !== 'boolean')
    throw misuse('provider', 'drain must be a boolean', { got: drain })
  if (drain && lifetime !== 'app')
    throw misuse('provider', "drain is for a singleton; add lifetime: 'app'")
  assertLongLived('provider', lifetime, parts.dependencies!)

  const defined = defineProvider({ ...parts, lifetime, drain })
  if (lifetime !== 'app') return defined
  rememberContext()
  const close = async (): Promise<void> => {
    await closeAll(definitionOf(defined))
  }
  return Object.assign(defined, { close })
} as DefineProvider // A value's type follows from the dependencies, which the logic has no need of.

/** Reads `(dependencies?, factory, options?)`. */
export function readArguments(
  who: string,
  args: readonly unknown[],
  optionNames: readonly string[],
): [DefinitionParts, options: Record<string, any>] {
  const hasDependencies = typeof args[0] !== 'function'
  const [given, factory, options = {}, ...more] = hasDependencies ? args : [{}, ...args]
  if (!isPlainObject(given)) {
    throw misuse(
      who,
      'give it a function, or an object of needs (its dependencies) and then a function',
      {
        got: given,
      },
    )
  }
  const dependencies = dependenciesIn(who, given)
  if (typeof factory !== 'function')
    throw misuse(who, 'the dependencies must be followed by a function, the factory', {
      got: factory,
    })
  if (registry.definitions.has(factory))
    throw misuse(
      who,
      `the factory is a ready-made provider; write ${who}({ other }, ({ other }) => other)`,
    )
  if (more.length > 0 || !isPlainObject(options))
    throw misuse(
      who,
      `write ${who}(dependencies, factory, options), with dependencies such as { db }`,
    )
  refuseUnknownKeys(options, optionNames, who, 'UNKNOWN_OPTION')

  // A scoped provider gets `use` in place of the dependencies.
  const takesDependencies = hasDependencies && tagOf(factory) !== SCOPE
  return [{ dependencies, factory: factory as AnyFunction, takesDependencies }, options]
}

function misuse(who: string, issue: string, wrong?: { got: unknown }): DecorationError {
  return new DecorationError('BAD_PARAMS', `${who}: ${issue}`, wrong)
}
