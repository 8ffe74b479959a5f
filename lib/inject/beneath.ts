// What an endpoint does with the providers beneath it.

import { parameters, type Call } from '../index.js'
import type { Layer } from '../runner/layer.js'
import { layersIn, stackOf } from '../runner/stack.js'
import type { AnyFunction } from '../values.js'
import { inject } from './inject.js'
import type { InjectCall } from './layer.js'
import { madeOf } from './provider.js'
import { createRecipe, inForce, known, type Fakes, type Need, type Recipe } from './recipe.js'
import { providing } from './stacking.js'

/** The layers of `inject` on a function. */
export interface Beneath {
  /** Each name with its provider, outermost first. */
  readonly injected: readonly Need[]
  /**
   * For each of those layers, whether its result must be fit to send before its teardown. A hook
   * outside may replace that, and a plain provider's teardown may complete it, as a flush gives an id.
   */
  readonly isFinal: ReadonlyMap<object, boolean>
}

function beneathOf(layers: readonly Layer[]): Beneath {
  const replacer = layers.findIndex(({ step }) => step.traits.replacesResult !== 'never')
  const final = new Set(replacer < 0 ? layers : layers.slice(0, replacer))
  const all = providing(layers)
  return {
    injected: all.map(({ memo }) => memo.need),
    isFinal: new Map(
      all.map((layer) => [layer, final.has(layer) && layer.memo.need.recipe.isMade]),
    ),
  }
}

/**
 * Gives the way to get a plan for the providers of a function. The plan is made now,
 * and again once an override or a registry has changed the providers.
 */
export function planning<Plan>(fn: AnyFunction, planFor: (beneath: Beneath) => Plan): () => Plan {
  function planNow(): { plan: Plan; holds: () => boolean } {
    const { changes } = known
    const layers = layersIn(stackOf(fn))
    const expanding = layers.filter(({ step }) => step.kind.expand)
    const expanded = expanding.map((layer) => layer.step.kind.expand!(layer))
    const holds = (): boolean =>
      changes === known.changes &&
      expanding.every((layer, at) => layer.step.kind.expand!(layer) === expanded[at])
    return { plan: planFor(beneathOf(layers)), holds }
  }

  let latest = planNow()
  return () => (latest.holds() ? latest : (latest = planNow())).plan
}

/** The name that is being filled in a provider's call. */
export function injectedName(call: Call): string {
  return (call as Call & InjectCall).layer.memo.need.name
}

/** What a provider needs at this moment. */
export function needsInForce({ recipe }: Need): Need[] {
  return recipe.needs.map(inForce)
}

/** Gives the test of whether a provider, or one that it needs at any depth, is of some sort. */
export function leadingTo(isOfSort: (recipe: Recipe) => boolean): (need: Need) => boolean {
  const answers = new Map<Recipe, boolean>()
  return function leads(need): boolean {
    const { recipe } = need
    if (!answers.has(recipe))
      answers.set(recipe, isOfSort(recipe) || needsInForce(need).some(leads))
    return answers.get(recipe)!
  }
}

/** The recipes that put some values in the place of providers, for one call. */
export function fakesOf(given: readonly (readonly [Need, unknown])[]): Fakes {
  known.hasFakes = true
  const fakes = given.map(([need, value]): [object, Recipe] => {
    const { provider, lifetime } = inForce(need).recipe
    // Nested calls join a fake transaction too, but no fake outlives its call.
    const own = lifetime === 'app' ? 'call' : lifetime
    const fake = createRecipe({ provider, make: () => value, lifetime: own, isFake: true })
    return [need.recipe.provider, fake]
  })
  return new Map(fakes)
}

/** A function of this name that makes some values, and then fails, so that each is rolled back. */
export function failingAfter(needs: readonly Need[], error: unknown, name: string): AnyFunction {
  function fail(): never {
    throw error
  }
  const unreached = Object.defineProperty(() => {}, 'name', { value: name })
  return inject({ '~checks': madeOf({ needs, make: fail }) as AnyFunction })(
    parameters('options')(unreached),
  )
}
