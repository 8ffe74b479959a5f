import { stepWith } from '../builders/add-ons.js'
import {
  DecorationError,
  deferred,
  isPlainObject,
  layerLabel,
  refuseUnknownKeys,
  type AnyFunction,
} from '../index.js'
import { createLayer, createStep, type Step } from '../runner/layer.js'
import { layersIn, stackOf } from '../runner/stack.js'
import { findSlot } from '../signature/place.js'
import { asSoleSupplier } from '../targets/suppliers.js'
import { wrap } from '../targets/wrapper.js'
import { tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC, PROVIDING, type Memo } from './layer.js'
import { replacing } from './lazy.js'
import { MADE } from './made.js'
import { PLAIN } from './plain.js'
import { checkProviders, createRecipe, recipeOf, type Recipe } from './recipe.js'
import { SCOPE } from './scoped.js'
import { providing, sharedWith } from './stacking.js'
import type { Inject, InjectConfig, Providers } from './types.js'

const isGeneratorFunction = (tag: unknown): boolean => String(tag).endsWith('GeneratorFunction')
const isKnownToTearDown = ({ make, lifetime }: Recipe): boolean =>
  lifetime !== 'app' && (tagOf(make) === SCOPE || isGeneratorFunction(tagOf(make)))
const waits = (recipe: Recipe): boolean => recipe.waits || tagOf(recipe.make) === SCOPE

function check(providers: unknown, config: unknown = {}): void {
  if (!isPlainObject(providers)) {
    throw new DecorationError('BAD_PARAMS', 'inject: give it a plain object of providers', {
      got: providers,
    })
  }
  checkProviders('inject', providers)
  if (!isPlainObject(config) || typeof (config.untilDone ?? false) !== 'boolean') {
    throw new DecorationError(
      'BAD_PARAMS',
      'inject: the config must be { untilDone: true } or { untilDone: false }',
    )
  }
  refuseUnknownKeys(config, ['untilDone'], 'inject', 'UNKNOWN_OPTION')
}

/**
 * One layer for each provider. Their order, and teardown in reverse, follow from the stack's laws.
 */
function injecting(fn: AnyFunction, providers: Providers, config: InjectConfig = {}): AnyFunction {
  refuseAboveEndpoint(fn)
  const stack = stackOf(fn)
  const { tag, name: target, parameters } = stack.subject
  const untilDone = isGeneratorFunction(tag) || config.untilDone === true
  const startsLazily = isGeneratorFunction(tag) && !replacing('always', stack) && tag

  let isLazy = false
  const steps = Object.entries(providers).map(([name, provider]): Step => {
    const slot = findSlot(parameters.signature, name, layerLabel('inject', target))
    const recipe = recipeOf(provider)
    isLazy ||= startsLazily === 'GeneratorFunction' && isKnownToTearDown(recipe)
    if (isLazy && waits(recipe)) throw misuse(slot, name, NEEDS_ASYNC)

    const { isMade } = recipe
    const hook = isMade ? provider : provider.bind(providers)
    const need = { name, recipe: isMade ? recipe : createRecipe({ ...recipe, make: hook }) }
    return createStep({
      kind: isMade ? MADE : PLAIN,
      traits: { ...PROVIDING, listedAs: isKnownToTearDown(recipe) ? 'co' : 'pre' },
      apply: (step, inner) => addProvider(step, inner, { slot, need, untilDone, startsLazily }),
      name: 'inject',
      hook,
      params: [name],
      supplies: [name],
      supplier: isMade ? provider : undefined,
    })
  })
  return steps.reduceRight((inner, step) => step.apply(step, inner), fn)
}

/** An endpoint gets a host's arguments, and makes the function's own from nothing. */
function refuseAboveEndpoint(fn: AnyFunction): void {
  if (!stepWith('givesOneObject', fn)) return
  throw new DecorationError(
    'BAD_TARGET',
    `${layerLabel('inject', fn.name)}: its values would not pass the endpoint beneath it; write pipeline(endpoint(…), inject(…))`,
  )
}

function addProvider(
  step: Step,
  target: AnyFunction,
  own: Omit<Memo, 'isNeededInside'>,
): AnyFunction {
  const inner = stackOf(target)
  const inside = providing(layersIn(inner))
  const streaming = inside.filter(({ memo }) => memo.untilDone)
  const memo: Memo = {
    ...own,
    isNeededInside: !own.need.recipe.isMade && sharedWith(own.need, inside) !== undefined,
    // The layer that makes a value tears it down, and must wait for all that use it.
    untilDone: own.untilDone || sharedWith(own.need, streaming) !== undefined,
  }
  return wrap(asSoleSupplier(createLayer(step, inner, inner.subject, memo)), target)
}

/**
 * Fills arguments by name on each call. A provider may be async, or a generator that yields its value
 * and cleans up after the call. A caller can stand in for a plain one, and never for a made one.
 * @example inject({ now: () => new Date() })((id: string, { now }) => stamp(id, now))
 */
export const inject = /* @__PURE__ */ deferred(injecting, {
  name: 'inject',
  params: 'required',
  check,
}) as unknown as Inject // The types follow from the providers, which a hook's own type cannot say.
