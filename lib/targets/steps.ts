// Putting steps on a function, which is what every protocol comes down to.

import { DecorationError, layerLabel } from '../errors.js'
import type { Step } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'
import { PROMISIFIED } from './mirror.js'
import { passingFor } from './wrapper.js'

/** Decorates what a member holds. */
export type Decorate = (fn: unknown) => AnyFunction

/** Puts a step on a function. `name` is that of the member which holds the function. */
export function applyStep(step: Step, target: AnyFunction, name?: string): AnyFunction {
  return PROMISIFIED in target
    ? applyToBothForms(step, target, name)
    : step.apply(step, target, name)
}

/**
 * Node's `promisify` does not call a function that brings its own promise form, as `execFile` does.
 * So that form gets the step too, when it is first asked for.
 */
function applyToBothForms(given: Step, target: AnyFunction, name?: string): AnyFunction {
  const step = { states: new WeakMap(), ...given }
  const wrapper = step.apply(step, target, name)
  let promisified: AnyFunction | undefined
  const get = (): AnyFunction => {
    const form: AnyFunction = Reflect.get(target, PROMISIFIED)
    return (promisified ??= step.apply(step, form.length ? form : passingFor(target, form), name))
  }
  Reflect.defineProperty(wrapper, PROMISIFIED, { get, configurable: true })
  return wrapper
}

/** Gives the function that puts steps, outermost first, on what a member holds. */
export function memberDecorator(steps: readonly Step[], who: string, key: PropertyKey): Decorate {
  const name = nameOfKey(key)
  return (fn) => {
    if (typeof fn === 'function') {
      return steps.reduceRight((inner, step) => applyStep(step, inner, name), fn as AnyFunction)
    }
    throw new DecorationError('BAD_TARGET', `${layerLabel(who, name)}: it must hold a function`, {
      got: fn,
    })
  }
}

/** The method, getter and setter that a descriptor has, each decorated. */
export function decorateParts(
  descriptor: PropertyDescriptor,
  decorate: Decorate,
): PropertyDescriptor {
  const parts = (['value', 'get', 'set'] as const).filter(
    (part) => typeof descriptor[part] === 'function',
  )
  return Object.fromEntries(parts.map((part) => [part, decorate(descriptor[part])]))
}

/** A member's key as the language would name its function. */
export function nameOfKey(key: PropertyKey): string {
  return typeof key === 'symbol' ? `[${key.description ?? ''}]` : String(key)
}
