// Putting a step on a function, which is what every form of a decorator comes down to.

import { DecorationError, layerLabel, listed } from '../errors.js'
import type { Step, TargetKind } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import { nameOf, type AnyFunction } from '../values.js'
import { PROMISIFIED } from './mirror.js'
import type { Member } from './types.js'
import { isClass, passingFor } from './wrapper.js'

/**
 * The member whose deferred hook is running, with its undecorated function. The hook gets only the
 * function, so this is how the decorators that it applies learn of the member.
 */
let current: [member: Member, original: AnyFunction] | undefined

/** That member, if this function is its own or a wrapper around that. */
export function memberHolding(fn: AnyFunction): Member | undefined {
  return current && current[1] === stackOf(fn).subject.fn ? current[0] : undefined
}

/** Runs a deferred hook on a target that a member may hold. */
export function whileDecorating<Result>(
  target: AnyFunction,
  member: Member | undefined,
  runHook: () => Result,
): Result {
  const outer = current
  current = member && [member, stackOf(target).subject.fn]
  try {
    return runHook()
  } finally {
    current = outer
  }
}

export function applyStep(
  step: Step,
  target: AnyFunction,
  member: Member | undefined = memberHolding(target),
): AnyFunction {
  if (step.on && !accepts(step, member ?? { name: nameOf(target), kind: kindOf(target) }))
    return target
  return (PROMISIFIED in target ? applyToBothForms : step.apply)(step, target, member)
}

/**
 * Node's `promisify` does not call a function that brings its own promise form, as `execFile` does.
 * So that form gets the step too, when it is first asked for.
 */
function applyToBothForms(given: Step, target: AnyFunction, member?: Member): AnyFunction {
  const step = { states: new WeakMap(), ...given }
  const wrapper = step.apply(step, target, member)
  let promisified: AnyFunction | undefined
  const get = (): AnyFunction => {
    const form: AnyFunction = (target as any)[PROMISIFIED]
    return (promisified ??= step.apply(step, form.length ? form : passingFor(target, form), member))
  }
  Reflect.defineProperty(wrapper, PROMISIFIED, { get, configurable: true })
  return wrapper
}

/** Checks a step's `on`. It returns false for the half of a legacy pair that is to be left alone. */
export function accepts({ on, name: who }: Step, { name, kind, otherHalf }: Member): boolean {
  if (!on || on.includes(kind)) return true
  if (on.includes(otherHalf!)) return false
  throw new DecorationError(
    'BAD_TARGET',
    `${layerLabel(who, name)}: it cannot decorate a ${kind}; its targets are ${listed(on)}`,
  )
}

/** A class compiled for ES5 is a function with methods on its prototype. */
export function kindOf(fn: AnyFunction): TargetKind {
  return isClass(fn) || Reflect.ownKeys(fn.prototype ?? {}).length > 1 ? 'class' : 'function'
}
