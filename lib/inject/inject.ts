import { stepWith } from '../builders/traits.js'
import {
  DecorationError,
  deferred,
  isPlainObject,
  layerLabel,
  refuseUnknownKeys,
  type AnyFunction,
} from '../index.js'
import { createLayer, createStep, type Step } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import { findSlot } from '../signature/place.js'
import { asSoleSupplier } from '../targets/suppliers.js'
import { wrap } from '../targets/wrapper.js'
import { isAsync, tagOf } from '../values.js'
import { INJECT } from './kind.js'
import { misuse, NEEDS_ASYNC, type Memo } from './layer.js'
import { replacing } from './lazy.js'
import { SCOPE } from './scoped.js'
import type { Inject, InjectConfig, Providers } from './types.js'

const isGeneratorFunction = (tag: unknown): boolean => String(tag).endsWith('GeneratorFunction')
const hasTeardown = (provider: unknown): boolean =>
  tagOf(provider) === SCOPE || isGeneratorFunction(tagOf(provider))
const waits = (provider: unknown): boolean => tagOf(provider) === SCOPE || isAsync(tagOf(provider))

function check(providers: unknown, config: unknown = {}): void {
  if (!isPlainObject(providers)) {
    throw new DecorationError('BAD_PARAMS', 'inject: give it a plain object of providers', {
      got: providers,
    })
  }
  for (const [name, provider] of Object.entries(providers)) {
    if (typeof provider === 'function') continue
    throw new DecorationError(
      'BAD_PARAMS',
      `inject: the provider of "${name}" must be a function, as in ${name}: () => value`,
      { got: provider },
    )
  }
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
    isLazy ||= startsLazily === 'GeneratorFunction' && hasTeardown(provider)
    if (isLazy && waits(provider)) throw misuse(slot, name, NEEDS_ASYNC)
    return createStep({
      kind: INJECT,
      traits: { ...INJECT.traits, listedAs: hasTeardown(provider) ? 'co' : 'pre' },
      apply: (step, inner) => addProvider(step, inner, { slot, untilDone, startsLazily }),
      name: 'inject',
      hook: provider.bind(providers),
      params: [name],
      supplies: [name],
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

function addProvider(step: Step, target: AnyFunction, memo: Memo): AnyFunction {
  const inner = stackOf(target)
  return wrap(asSoleSupplier(createLayer(step, inner, inner.subject, memo)), target)
}

/**
 * Fills arguments by name on each call, unless the caller gave them. A provider may be async, or a
 * generator that yields its value and cleans up after the call.
 * @example inject({ now: () => new Date() })((id: string, { now }) => stamp(id, now))
 */
export const inject = /* @__PURE__ */ deferred(injecting, {
  name: 'inject',
  params: 'required',
  check,
}) as unknown as Inject // The types follow from the providers, which a hook's own type cannot say.
