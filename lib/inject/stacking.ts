// Puts the layer of one provider on a function, and works out what it shares with the layers inside.

import { DecorationError, layerLabel } from '../errors.js'
import { createLayer, type Layer, type Step } from '../runner/layer.js'
import { layersIn, stackOf, subjectOn } from '../runner/stack.js'
import { memberHolding } from '../targets/steps.js'
import { asSoleSupplier } from '../targets/suppliers.js'
import { wrap } from '../targets/wrapper.js'
import type { AnyFunction } from '../values.js'
import { transitiveDependencies } from './definition.js'
import { planInContext } from './in-context.js'
import { findReplacer } from './lazy.js'
import type { Dependency, ProviderLayerData, ProviderDefinition } from './model.js'
import { providerLayers } from './own-layers.js'
import { registry } from './registry.js'

export const isGeneratorFunction = (tag: unknown): boolean =>
  String(tag).endsWith('GeneratorFunction')

/** When the providers of a function start and end. */
export function timingOf(
  fn: AnyFunction,
  untilDone = false,
): Pick<ProviderLayerData, 'untilDone' | 'startsLazily'> {
  const stack = stackOf(fn)
  const { tag } = stack.subject
  const startsLazily = isGeneratorFunction(tag) && !findReplacer('always', stack) && tag
  return { untilDone: untilDone || isGeneratorFunction(tag), startsLazily }
}

export function addProviderLayer(
  step: Step,
  target: AnyFunction,
  own: Pick<ProviderLayerData, 'slot' | 'dependency' | 'untilDone' | 'startsLazily'>,
): AnyFunction {
  registry.planInContext ??= planInContext
  const { slot, dependency, startsLazily } = own
  const inner = stackOf(target)
  const inside = providerLayers(layersIn(inner))
  const streaming = inside.filter(({ data }) => data.untilDone)
  const data: ProviderLayerData = {
    slot,
    dependency,
    isNeededInside: dependency.definition.isPlain && sharedWith(dependency, inside) !== undefined,
    sharedInputs: sharedInputsOf([dependency, ...inside.map(({ data }) => data.dependency)]),
    // The layer that builds a value tears it down, and must wait for all that use it.
    untilDone: own.untilDone || sharedWith(dependency, streaming) !== undefined,
    startsLazily,
    isBehindWrapper: false,
  }
  return wrap(
    asSoleSupplier(createLayer(step, inner, subjectOn(inner, memberHolding(target)), data)),
    target,
  )
}

function sharedInputsOf(dependencies: readonly Dependency[]): Set<object> | undefined {
  const leading = dependencies.filter(({ definition }) => definition.leadsToOutermost)
  if (leading.length === 0) return undefined
  const all = [...transitiveDependencies(leading).values()]
  const outermost = all.filter(({ definition }) => definition.lifetime === 'outermost')
  return new Set(transitiveDependencies(outermost).keys())
}

/** A singleton and a context's input are there for any layer to take, without being passed on. */
const isPassedOn = ({ lifetime, input }: ProviderDefinition): boolean =>
  lifetime !== 'app' && input === undefined

/**
 * Something that a dependency leads to, and that some layers need too. `isFound` tells which of the
 * dependency's values those layers would find for themselves.
 */
function sharedWith(
  own: Dependency,
  layers: readonly Layer<ProviderLayerData>[],
  isFound: (definition: ProviderDefinition) => boolean = () => false,
): Dependency | undefined {
  // Two layers of one provider function share nothing.
  const theirs = layers
    .map(({ data }) => data.dependency)
    .filter(({ definition }) => !definition.isPlain || !own.definition.isPlain)
  if (theirs.length === 0) return undefined

  const ours = transitiveDependencies([own])
  const isBuiltThere = ({ definition }: Dependency): boolean =>
    isPassedOn(definition) && !(ours.has(definition.provider) && isFound(definition))
  const built = transitiveDependencies(theirs.filter(isBuiltThere), ({ definition }) =>
    definition.dependencies.filter(isBuiltThere),
  )
  return [...built.values()].find(({ definition }) => ours.has(definition.provider))
}

/** Throws if a value would have to pass a wrapper that takes nothing but the arguments. */
export function assertOneValue({ inner, data, step, subject }: Layer<ProviderLayerData>): void {
  const layers = layersIn(inner)
  const at = layers.findIndex((layer) => layer.step.traits.dropsResolved)
  if (at < 0) return

  const { slot, dependency } = data
  const beyond = providerLayers(layers.slice(at))
  const twice = beyond.some((layer) => slot && layer.data.slot?.name === slot.name)
    ? dependency
    : sharedWith(dependency, beyond, ({ lifetime }) => lifetime === 'outermost')
  if (!twice) return
  const wrapper = layers[at]!.step.name
  throw new DecorationError(
    'SECOND_SUPPLIER',
    `${layerLabel(step.name, subject.name)}: "${twice.name}" is needed on both sides of the wrapper ${wrapper}, which cannot pass its value on; put both on one side`,
  )
}
