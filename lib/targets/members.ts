// Putting steps on a member of a class, for every way in which compilers call a decorator.

import { DecorationError, layerLabel } from '../errors.js'
import type { Step } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'
import { accepts, applyStep } from './steps.js'
import type { BoundMethod, Member } from './types.js'

/** Decorates what a member holds. A field also passes its instance. */
export type Decorate = (fn: unknown, receiver?: object) => AnyFunction

/** Returns the function that puts steps, outermost first, on what a member holds. */
export function memberDecorator(given: readonly Step[], who: string, member: Member): Decorate {
  // A field is decorated anew for each instance, and still counts as one function.
  const steps = given
    .filter((step) => accepts(step, member))
    .map((step) => (step.per === 'function' ? { ...step, states: new WeakMap() } : step))

  return (fn, receiver) => {
    if (typeof fn !== 'function') {
      throw new DecorationError(
        'BAD_TARGET',
        `${layerLabel(who, member.name)}: it must hold a function`,
        { got: fn },
      )
    }
    const holder = receiver ? { ...member, receiver } : member
    return steps.reduceRight((inner, step) => applyStep(step, inner, holder), fn as AnyFunction)
  }
}

/** The getter of a `Binding` shows what stands behind it. */
export function boundMethodIn(descriptor: PropertyDescriptor | undefined): BoundMethod | undefined {
  return (descriptor?.get as { '~method'?: BoundMethod } | undefined)?.['~method']
}

/** The method that a descriptor stands for, if it does for one. */
export function methodIn(descriptor: PropertyDescriptor | undefined): AnyFunction | undefined {
  const value: unknown = descriptor?.value
  return typeof value === 'function' ? (value as AnyFunction) : boundMethodIn(descriptor)?.method
}

/**
 * Decorates the method, or the getter and setter, of a descriptor, and returns the keys that change.
 * What the descriptor leaves out is taken from the `existing` one.
 */
export function decorateParts(
  steps: readonly Step[],
  who: string,
  key: PropertyKey,
  descriptor: PropertyDescriptor,
  existing: PropertyDescriptor | undefined = descriptor,
): PropertyDescriptor {
  const name = nameOfKey(key)
  const method = methodIn(descriptor) ?? methodIn(existing)
  if (method) {
    const member: Member = { name, kind: 'method', binding: boundMethodIn(existing)?.binding }
    const value = memberDecorator(steps, who, member)(method)
    return member.binding?.toAccessor(descriptor, key, value) ?? { value }
  }

  const { get, set } = { ...existing, ...descriptor }
  const half = (kind: Member['kind'], otherHalf: Member['otherHalf']): Decorate =>
    memberDecorator(steps, who, { name, kind, otherHalf })
  return {
    ...(get && { get: half('getter', set && 'setter')(get) }),
    ...(set && { set: half('setter', get && 'getter')(set) }),
  }
}

/** A member's key as the language would name its function. */
export function nameOfKey(key: PropertyKey): string {
  return typeof key === 'symbol' ? `[${key.description ?? ''}]` : String(key)
}
