import { DecorationError, refuseUnknownKeys } from '../errors.js'
import { isPlainObject, tagOf, type AnyFunction } from '../values.js'
import { closeValuesOf } from './app.js'
import type { Lifetime, MakeProvider } from './provider-types.js'
import { checkProviders, createRecipe, known, recipeOf, type Need, type Recipe } from './recipe.js'
import { SCOPE } from './scoped.js'

/** From the shortest to the longest. */
export const LIFETIMES: readonly Lifetime[] = ['call', 'outermost', 'app']

const misuse = (fault: string, wrong?: { got: unknown }): DecorationError =>
  new DecorationError('BAD_PARAMS', `provider: ${fault}`, wrong)

/**
 * Makes a provider that names what it needs. Its value is made once for each call, or for a longer
 * `lifetime`, and no caller can stand in for it.
 * @example const user = provider({ db, token: bearer() }, ({ db, token }) => db.userFor(token))
 */
export const provider = function provider(...args: unknown[]): AnyFunction {
  const hasNeeds = typeof args[0] !== 'function'
  const [given, make, config = {}, ...more] = hasNeeds ? args : [{}, ...args]
  const needs = needsIn(given)
  checkMake(make)
  if (more.length > 0 || !isPlainObject(config))
    throw misuse('write provider(needs, make, config), where the needs are an object, as { db }')
  const lifetime = lifetimeIn(config)
  refuseShorterNeeds('provider', lifetime, needs)
  // A scoped provider gets `use` in place of the needs.
  return madeOf({ needs, make, lifetime, takesNeeds: hasNeeds && tagOf(make) !== SCOPE })
} as MakeProvider // A value's type follows from the needs, which the logic has no need of.

/** The made provider of a recipe. */
export function madeOf(parts: Pick<Recipe, 'make'> & Partial<Recipe>): AnyFunction {
  const made = (): never => {
    throw new DecorationError(
      'BAD_CALL',
      'provider: a made provider is not called by hand; name it in inject({ … }), or among the needs of another provider',
    )
  }
  const recipe = createRecipe({ ...parts, provider: made, isMade: true })
  known.recipes.set(made, recipe)
  if (recipe.lifetime === 'app') made.close = (): Promise<void> => closeValuesOf(recipe)
  return made
}

function needsIn(given: unknown): Need[] {
  if (!isPlainObject(given))
    throw misuse('give it a function, or an object of needs and then a function', { got: given })
  checkProviders('provider', given)
  return Object.entries(given).map(([name, need]) => ({ name, recipe: recipeOf(need) }))
}

function checkMake(make: unknown): asserts make is AnyFunction {
  if (typeof make !== 'function')
    throw misuse('the needs must be followed by a function that makes the value', { got: make })
  if (known.recipes.has(make))
    throw misuse('it is given a made provider; write provider({ other }, ({ other }) => other)')
}

function lifetimeIn(config: Record<string, any>): Lifetime {
  refuseUnknownKeys(config, ['lifetime'], 'provider', 'UNKNOWN_OPTION')
  const { lifetime = 'call' } = config
  if (LIFETIMES.includes(lifetime)) return lifetime
  throw misuse('lifetime must be "call", "outermost" or "app"', { got: lifetime })
}

/** An app value would go on using a need that has been torn down. */
export function refuseShorterNeeds(who: string, lifetime: Lifetime, needs: readonly Need[]): void {
  const shorter = lifetime === 'app' && needs.find(({ recipe }) => recipe.lifetime !== 'app')
  if (!shorter) return
  throw new DecorationError(
    'BAD_PARAMS',
    `${who}: an app value cannot need "${shorter.name}", which lives for a call; make that with provider(…, { lifetime: 'app' }) too`,
  )
}
