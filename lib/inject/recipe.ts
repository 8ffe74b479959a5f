// What is known of a provider: what it needs, how it makes its value, and how long that lives.

import { DecorationError } from '../errors.js'
import type { LayerCall } from '../runner/layer.js'
import { isAsync, put, tagOf, type AnyFunction } from '../values.js'
import type { Lives, Made, Storage } from './kept.js'
import type { Lifetime } from './provider-types.js'

export interface Recipe {
  /** What its value is kept under: the provider itself. */
  readonly provider: object
  /** Whether `provider` has made it. Any other function is a plain provider. */
  readonly isMade: boolean
  readonly lifetime: Lifetime
  readonly needs: readonly Need[]
  readonly make: AnyFunction
  /** Whether `make` gets the values of the needs before the call. */
  readonly takesNeeds: boolean
  /** Whether it, or something that it needs, is written with `async`. */
  readonly waits: boolean
  /** What it asks of an endpoint, whose request is the source of its value. */
  readonly asks?: unknown
  /** Set where its value was given to `direct`, and so wins over one that is shared. */
  readonly isFake: boolean
  /** What `override` has put in its place. The first is in force. */
  standIns: readonly Need[] | undefined
  /** The values of an app provider. */
  lives?: Lives | undefined
}

/** A provider under the name by which it is asked for. */
export interface Need {
  readonly name: string
  readonly recipe: Recipe
}

/** For some providers, the recipe that takes their place in one call. */
export type Fakes = ReadonlyMap<object, Recipe>

interface Known {
  readonly recipes: WeakMap<object, Recipe>
  /** Set once an endpoint's `direct` has been given a fake. Until then no call looks for one. */
  hasFakes?: true
  /** Counts the events after which another provider, or another app value, may be the right one. */
  changes: number
  storage?: Storage
}

/** The ESM and CommonJS builds may both be loaded, and must know each other's providers. */
function knownInRealm(): Known {
  const realm = globalThis as Record<symbol, Known | undefined>
  const key = Symbol.for('predecorate.providers.1')
  return (realm[key] ??= { recipes: new WeakMap(), changes: 0 })
}

export const known: Known = /* @__PURE__ */ knownInRealm()

/** A recipe with the defaults of a plain provider. */
export function createRecipe(parts: Pick<Recipe, 'provider' | 'make'> & Partial<Recipe>): Recipe {
  const { provider, make, needs = [], asks, lifetime = 'call' } = parts
  const { isMade = false, takesNeeds = false, isFake = false } = parts
  const waits = isAsync(tagOf(make)) || needs.some(({ recipe }) => recipe.waits)
  // With a spread, V8 would give each recipe a shape of its own, and read all four times as slowly.
  return {
    provider,
    isMade,
    lifetime,
    needs,
    make,
    takesNeeds,
    waits,
    asks,
    isFake,
    standIns: undefined,
    lives: undefined,
  }
}

/** The recipe of any provider, made or plain. */
export function recipeOf(provider: AnyFunction): Recipe {
  return known.recipes.get(provider) ?? createRecipe({ provider, make: provider })
}

/** Throws unless each value is a provider. */
export function checkProviders(who: string, providers: Record<string, unknown>): void {
  for (const [name, got] of Object.entries(providers)) {
    if (typeof got === 'function') continue
    const fault = `${who}: the provider of "${name}"`
    throw got === undefined
      ? new DecorationError(
          'BAD_PARAMS',
          `${fault} is undefined; where two modules import each other, move it to a third`,
        )
      : new DecorationError(
          'BAD_PARAMS',
          `${fault} must be a function, as in ${name}: () => value`,
          { got },
        )
  }
}

/** A need, with whatever stands in for its provider at this moment. */
export function inForce(need: Need): Need {
  const standIn = need.recipe.standIns?.[0]
  return standIn ? inForce({ name: need.name, recipe: standIn.recipe }) : need
}

/** Calls a recipe's `make`, with one value for each of its needs. */
export function startMaking(recipe: Recipe, from: readonly Made[], call: LayerCall): unknown {
  const { needs, make, takesNeeds } = recipe
  if (!takesNeeds) return make(call)
  const values = {}
  for (let at = 0; at < needs.length; at++) put(values, needs[at]!.name, from[at]!.value)
  return make(values, call)
}

/** A made provider may be a guard, and one that returns its error must not let the call go on. */
export function refuseError({ isMade }: Recipe, value: unknown): void {
  if (isMade && value instanceof Error) throw value
}

/** Some needs and all that `next` leads to from them, each provider once. */
export function reachedFrom(
  first: readonly Need[],
  next: (need: Need) => readonly Need[] = ({ recipe }) => recipe.needs,
): Map<object, Need> {
  const reached = new Map<object, Need>()
  const add = (need: Need): unknown =>
    reached.has(need.recipe.provider) || reached.set(need.recipe.provider, need)
  first.forEach(add)
  for (const need of reached.values()) next(need).forEach(add)
  return reached
}
