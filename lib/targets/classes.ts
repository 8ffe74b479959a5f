import { DecorationError, layerLabel } from '../errors.js'
import type { Selector, Step } from '../runner/layer.js'
import { isPredicate, nameOf, type AnyFunction } from '../values.js'
import { chainOf, inheritsLayer } from './inheritance.js'
import { decorateParts, methodIn, nameOfKey } from './members.js'
import { applyStep, kindOf } from './steps.js'

/** A method as it was. An inherited one had no descriptor on this class. */
type Replaced = [owner: object, key: PropertyKey, PropertyDescriptor | undefined]

/** Applies steps to a function or a class. If one fails, a class is put back as it was. */
export function decorate(steps: readonly Step[], who: string, target: AnyFunction): AnyFunction {
  const replaced: Replaced[] = []
  const skipped = new Set<PropertyKey>()
  try {
    const decorated = steps.reduceRight(
      (inner, step) =>
        step.methods && kindOf(inner) === 'class'
          ? decorateMethods(step, inner, replaced, skipped)
          : applyStep(step, inner),
      target,
    )
    for (const key of skipped) {
      console.warn(
        `${layerLabel(who, nameOf(target))}: the method ${nameOfKey(key)} is inherited; to decorate it, write .methods(…, { inherited: true })`,
      )
    }
    return decorated
  } catch (error) {
    for (const [owner, key, descriptor] of replaced.reverse()) {
      if (descriptor) Object.defineProperty(owner, key, descriptor)
      else Reflect.deleteProperty(owner, key)
    }
    throw error
  }
}

/** It adds to `skipped` the listed names that it passes over, since they are only inherited. */
function decorateMethods(
  step: Step,
  target: AnyFunction,
  replaced: Replaced[],
  skipped: Set<PropertyKey>,
): AnyFunction {
  const selector = step.methods!
  const owners = [target.prototype as object, target]

  for (const owner of owners) {
    const parents = chainOf(Object.getPrototypeOf(owner))
    const sources = (step.inherited ?? Array.isArray(selector)) ? parents : []
    for (const key of new Set([owner, ...sources].flatMap(Reflect.ownKeys))) {
      const own = Object.getOwnPropertyDescriptor(owner, key)
      const [inherited] = parents.flatMap(
        (parent) => Object.getOwnPropertyDescriptor(parent, key) ?? [],
      )
      const descriptor = own ? { ...own } : { ...inherited, configurable: true }
      const method = methodIn(descriptor)
      // An enumerable static is a field, which only one of the standards has set by now.
      const other = owner === target ? descriptor.enumerable : key === 'constructor'
      if (!method || other) continue
      const isChosen = Array.isArray(selector)
        ? selector.includes(key)
        : selector(nameOfKey(key), method)
      if (!isChosen) continue
      if ((step.inherited || !own) && inheritsLayer(step, method, methodIn(inherited))) continue

      if (!own && !step.inherited) {
        if (!owners.some((either) => Object.hasOwn(either, key))) skipped.add(key)
        continue
      }
      Object.assign(descriptor, decorateParts([step], step.name, key, descriptor))
      if (!Reflect.defineProperty(owner, key, descriptor)) {
        throw new DecorationError(
          'BAD_TARGET',
          `${layerLabel(step.name, nameOf(target))}: the method ${nameOfKey(key)} is frozen; decorate it first`,
        )
      }
      replaced.push([owner, key, own])
    }
  }
  return target
}

/** Checks a `MethodSelector`, and copies an array so that later changes to it do not count. */
export function toSelector(selector: any, who: string): Selector {
  if (
    Array.isArray(selector) &&
    selector.every((key) => typeof key === 'string' || typeof key === 'symbol')
  )
    return [...selector]
  if (typeof selector === 'boolean') return (name) => selector && !name.startsWith('_')
  if (typeof selector === 'string') return (name) => name.startsWith(selector)
  if (isPredicate(selector)) return selector
  // Unlike `test`, `search` keeps no position between uses of a global pattern.
  if (typeof selector?.exec === 'function') return (name) => name.search(selector) >= 0
  throw new DecorationError(
    'BAD_CONFIG',
    `${who}: methods must be a boolean, a prefix, a RegExp, an array of names or a function that is not async`,
    { got: selector },
  )
}
