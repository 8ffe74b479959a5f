import { DecorationError } from '../errors.js'
import { DEFERRED } from '../kinds/deferred.js'
import { createLayer, createStep, type Named, type Step } from '../runner/layer.js'
import { ParameterList } from '../runner/parameters.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import type { Traits } from '../runner/traits.js'
import type { Signature } from '../signature/types.js'
import { wrap } from '../targets/wrapper.js'
import type { AnyFunction } from '../values.js'
import { applied } from './decorator.js'
import type { Transparent } from './forms.js'

/**
 * States a function's parameter names by position, for the decorators above it. Use it where a
 * minifier renames them, or the source does not show them.
 * @example acceptsGET(parameters('request', 'q')((r, s) => find(s)))
 */
export function parameters(...names: string[]): Transparent {
  names.forEach((name, index) => {
    if (typeof name === 'string' && name && names.indexOf(name) === index) return
    throw new DecorationError('BAD_PARAMS', `parameters: name ${index + 1} must be a new string`, {
      got: name,
    })
  })

  const step: Step = { ...namingStep({ listedAs: 'deferred', statesNames: true }), params: names }
  return applied('parameters', [step]) as Transparent
}

/** A function that has this signature for the layers above it, and lists no layer for that. */
export function withSignature(target: AnyFunction, signature: Signature): AnyFunction {
  return addSignature(namingStep({ listedAs: undefined }), target, signature)
}

function namingStep(traits: Pick<Traits, 'listedAs' | 'statesNames'>): Step {
  const step = { kind: DEFERRED, apply: stateNames, name: 'parameters', hook: parameters }
  return createStep({ ...step, traits: { ...traits, replacesResult: 'never' } })
}

function stateNames(step: Step, target: AnyFunction, member?: Named): AnyFunction {
  const { signature = [] } = stackOf(target).subject.parameters
  return addSignature(step, target, renamed(signature, step.params as string[]), member)
}

/** The layer does nothing when it runs. Its subject has the signature. */
function addSignature(
  step: Step,
  target: AnyFunction,
  signature: Signature,
  member?: Named,
): AnyFunction {
  const inner = stackOf(target)
  const below = subjectOn(inner, member)
  const subject = { ...below, parameters: new ParameterList(below.parameters.fn, signature) }
  return wrap(createLayer(step, inner, subject, inner), target)
}

/**
 * Defaults and keys survive a minifier, so they are kept. The names replace a rest parameter.
 */
function renamed(signature: Signature, names: string[]): Signature {
  const stated = names.map((name, index) => {
    const found = signature[index]
    return found && !found.rest ? { ...found, name } : { name, optional: false }
  })
  return [...stated, ...signature.slice(names.length)]
}
