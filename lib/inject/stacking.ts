// What a provider's layer has in common with those inside it, as far as decoration can tell.

import { DecorationError, layerLabel } from '../errors.js'
import type { Layer } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'
import type { Memo } from './layer.js'
import { reachedFrom, type Need, type Recipe } from './recipe.js'

/** The layers of `inject` among some layers. */
export function providing(layers: readonly Layer[]): Layer<Memo>[] {
  return layers.filter((layer): layer is Layer<Memo> => layer.step.traits.provides === true)
}

/** An app value and a request's value are there for any layer to take, without being carried. */
const isCarried = ({ lifetime, asks }: Recipe): boolean => lifetime !== 'app' && !asks

/**
 * Something that a need leads to, and some layers need too. `isFound` tells which of the need's
 * values those layers would find for themselves.
 */
export function sharedWith(
  own: Need,
  layers: readonly Layer<Memo>[],
  isFound: (recipe: Recipe) => boolean = () => false,
): Need | undefined {
  // Two layers of one plain provider share nothing.
  const theirs = layers
    .map(({ memo }) => memo.need)
    .filter(({ recipe }) => recipe.isMade || own.recipe.isMade)
  if (theirs.length === 0) return undefined

  const ours = reachedFrom([own])
  const isMadeThere = ({ recipe }: Need): boolean =>
    isCarried(recipe) && !(ours.has(recipe.provider) && isFound(recipe))
  const made = reachedFrom(theirs.filter(isMadeThere), ({ recipe }) =>
    recipe.needs.filter(isMadeThere),
  )
  return [...made.values()].find(({ recipe }) => ours.has(recipe.provider))
}

/** Throws if a value would have to pass a wrapper that takes nothing but the arguments. */
export function refuseSecondValue({ inner, memo: { need }, subject }: Layer<Memo>): void {
  const layers = layersIn(inner)
  const at = layers.findIndex(({ step }) => step.traits.dropsCarried)
  if (at < 0) return

  const beyond = providing(layers.slice(at))
  const twice = beyond.some(({ memo }) => memo.need.name === need.name)
    ? need
    : sharedWith(need, beyond, ({ lifetime }) => lifetime === 'outermost')
  if (!twice) return
  const wrapper = layers[at]!.step.name
  throw new DecorationError(
    'SECOND_SUPPLIER',
    `${layerLabel('inject', subject.name)}: "${twice.name}" is needed on both sides of the wrapper ${wrapper}, which cannot pass its value on; put both injects on one side`,
  )
}
