import { DecorationError } from '../errors.js'
import { withoutWaiting } from '../follow/ending.js'
import type { AnyFunction } from '../values.js'
import { closeValuesOf } from './app.js'
import type { Override } from './provider-types.js'
import { LIFETIMES, refuseShorterNeeds } from './provider.js'
import { createRecipe, known, reachedFrom, recipeOf, type Need, type Recipe } from './recipe.js'

const misuse = (fault: string, wrong?: { got: unknown }): DecorationError =>
  new DecorationError('BAD_PARAMS', `override: ${fault}`, wrong)

/**
 * Puts another provider in the place of a made one, everywhere, and gives the undo.
 * @example using _ = override(db, () => testDatabase)
 */
export const override = function override(made: AnyFunction, replacement: AnyFunction): unknown {
  if (typeof made !== 'function') throw misuse('give it a made provider first', { got: made })
  const real = known.recipes.get(made)
  if (!real) throw misuse('a plain function cannot be overridden; wrap it in provider(…)')
  if (typeof replacement !== 'function')
    throw misuse('the replacement must be a provider, as in () => fake', { got: replacement })

  const given = recipeOf(replacement)
  refuseCircle(real, given)
  const standIn: Need = { name: 'replacement', recipe: livingAsLongAs(real, given) }
  putInPlace(real, [standIn, ...(real.standIns ?? [])])

  const undo = (): void => {
    if (!real.standIns?.includes(standIn)) return
    putInPlace(
      real,
      real.standIns.filter((other) => other !== standIn),
    )
    // Nobody else could close the values of a copy.
    if (standIn.recipe !== given) withoutWaiting(closeValuesOf(standIn.recipe))
  }
  // Compilers that rewrite `using` for a runtime without that symbol look under this one.
  const { dispose = Symbol.for('Symbol.dispose') } = Symbol as { dispose?: symbol }
  return Object.assign(undo, { [dispose]: undo })
} as Override // That the two have one type shows in the types alone.

function putInPlace(real: Recipe, standIns: readonly Need[]): void {
  real.standIns = standIns.length > 0 ? standIns : undefined
  known.changes++
}

/** A fake database is one for all calls, as the real one is. So it may have to be a copy. */
function livingAsLongAs({ lifetime }: Recipe, given: Recipe): Recipe {
  if (given.isMade && LIFETIMES.indexOf(given.lifetime) >= LIFETIMES.indexOf(lifetime)) return given
  refuseShorterNeeds('override', lifetime, given.needs)
  return createRecipe({ ...given, provider: {}, isMade: true, lifetime })
}

/** Any override may be undone first, so every way counts: by a need, and by a stand-in. */
function refuseCircle(real: Recipe, given: Recipe): void {
  const ways = ({ recipe }: Need): Need[] => [...recipe.needs, ...(recipe.standIns ?? [])]
  if (!reachedFrom([{ name: 'replacement', recipe: given }], ways).has(real.provider)) return
  throw misuse('the replacement needs the provider that it replaces; make its value without that')
}
