import { stepWith } from '../builders/add-ons.js'
import {
  DecorationError,
  deferred,
  isPlainObject,
  layerLabel,
  refuseUnknownKeys,
  type AnyFunction,
} from '../index.js'
import { createStep, type Step } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import { findSlot } from '../signature/place.js'
import { tagOf } from '../values.js'
import { createDefinition, dependenciesIn } from './definition.js'
import { misuse, NEEDS_ASYNC, PROVIDING } from './layer.js'
import type { ProviderDefinition } from './model.js'
import { PLAIN } from './plain.js'
import { PROVIDER } from './provider-layer.js'
import { SCOPE } from './scoped.js'
import { addProviderLayer, isGeneratorFunction, timingOf } from './stacking.js'
import type { Inject, InjectConfig, Providers } from './types.js'

const isKnownToTearDown = ({ factory, lifetime, transaction }: ProviderDefinition): boolean =>
  lifetime !== 'app' &&
  (transaction !== undefined || tagOf(factory) === SCOPE || isGeneratorFunction(tagOf(factory)))
const waits = (definition: ProviderDefinition): boolean =>
  definition.waits || tagOf(definition.factory) === SCOPE

function check(providers: unknown, config: unknown = {}): void {
  if (!isPlainObject(providers)) {
    throw new DecorationError('BAD_PARAMS', 'inject: give it a plain object of providers', {
      got: providers,
    })
  }
  dependenciesIn('inject', providers)
  if (!isPlainObject(config) || typeof (config.untilDone ?? false) !== 'boolean') {
    throw new DecorationError(
      'BAD_PARAMS',
      'inject: the config must be { untilDone: true } or { untilDone: false }',
    )
  }
  refuseUnknownKeys(config, ['untilDone'], 'inject', 'UNKNOWN_OPTION')
}

/** One layer for each provider. Their order, and teardown in reverse, follow from the stack's laws. */
function addProviders(
  fn: AnyFunction,
  providers: Providers,
  config: InjectConfig = {},
): AnyFunction {
  assertValuesArrive(fn)
  const { name: target, parameters } = stackOf(fn).subject
  const timing = timingOf(fn, config.untilDone)

  let isLazy = false
  const steps = dependenciesIn('inject', providers).map(({ name, definition }): Step => {
    const slot = findSlot(parameters.signature, name, layerLabel('inject', target))
    isLazy ||= timing.startsLazily === 'GeneratorFunction' && isKnownToTearDown(definition)
    if (isLazy && waits(definition)) throw misuse(slot, name, NEEDS_ASYNC)

    const { isPlain } = definition
    const provider = providers[name]!
    const hook = isPlain ? provider.bind(providers) : provider
    const bound = isPlain ? createDefinition({ ...definition, factory: hook }) : definition
    const dependency = { name, definition: bound }
    return createStep({
      kind: isPlain ? PLAIN : PROVIDER,
      traits: { ...PROVIDING, listedAs: isKnownToTearDown(definition) ? 'co' : 'pre' },
      apply: (step, inner) => addProviderLayer(step, inner, { slot, dependency, ...timing }),
      name: 'inject',
      hook,
      params: [name],
      supplies: [name],
      supplier: isPlain ? undefined : provider,
    })
  })
  return steps.reduceRight((inner, step) => step.apply(step, inner), fn)
}

/** A step such as `endpoint` drops the arguments that it gets, and passes on an object of its own. */
function assertValuesArrive(fn: AnyFunction): void {
  const { name } = stepWith('passesOneObject', fn) ?? {}
  if (name === undefined) return
  throw new DecorationError(
    'BAD_TARGET',
    `${layerLabel('inject', fn.name)}: its values would not pass the ${name} inside it; write pipeline(${name}(…), inject(…))`,
  )
}

/**
 * Fills arguments by name on each call. A provider may be async, or a generator that yields its value
 * and cleans up after the call. A caller can pass the value of a provider function, and never that of
 * a `provider`.
 * @example inject({ now: () => new Date() })((id: string, { now }) => stamp(id, now))
 */
export const inject = /* @__PURE__ */ deferred(addProviders, {
  name: 'inject',
  params: 'required',
  check,
}) as unknown as Inject // The types follow from the providers, which a hook's own type cannot say.
