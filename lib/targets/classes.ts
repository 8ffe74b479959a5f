import { DecorationError, layerLabel } from '../errors.js'
import type { MethodSelector, Step } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import { isPredicate, nameOf, type AnyFunction } from '../values.js'
import { chainOf, descriptorsOf, hasLayerOf } from './inheritance.js'
import { decorateParts, methodIn, nameOfKey } from './members.js'
import { applyStep, kindOf } from './steps.js'

/** What one decoration has done to a class so far. */
interface Changes {
  /** Each method as it was. An inherited one had no descriptor on this class. */
  readonly replaced: [owner: object, key: PropertyKey, PropertyDescriptor | undefined][]
  /** The listed names that were passed over, since they are only inherited. */
  readonly skipped: Set<string | symbol>
}

/** Applies steps to a function or a class. If one fails, a class is put back as it was. */
export function decorate(steps: readonly Step[], who: string, target: AnyFunction): AnyFunction {
  const changes: Changes = { replaced: [], skipped: new Set() }
  try {
    const decorated = steps.reduceRight((inner, step) => {
      if (step.methods === undefined || kindOf(inner) !== 'class') return applyStep(step, inner)
      decorateMethods(step, step.methods, inner, changes)
      return inner
    }, target)
    for (const key of changes.skipped) {
      console.warn(
        `${layerLabel(who, nameOf(target))}: the method ${nameOfKey(key)} is inherited, and was not decorated; write .methods(…, { inherited: true })`,
      )
    }
    return decorated
  } catch (error) {
    for (const [owner, key, descriptor] of changes.replaced.reverse()) {
      if (descriptor) Object.defineProperty(owner, key, descriptor)
      else Reflect.deleteProperty(owner, key)
    }
    throw error
  }
}

function decorateMethods(
  step: Step,
  selector: MethodSelector,
  target: AnyFunction,
  { replaced, skipped }: Changes,
): void {
  const owners = [target.prototype as object, target]
  const warns = step.inherited === undefined && Array.isArray(selector)

  for (const owner of owners) {
    const sources = step.inherited || warns ? chainOf(owner) : []
    for (const key of new Set([owner, ...sources].flatMap(Reflect.ownKeys))) {
      const own = Object.getOwnPropertyDescriptor(owner, key)
      const [inherited] = descriptorsOf(Object.getPrototypeOf(owner), key)
      const descriptor = own ? { ...own } : { ...inherited, configurable: true }
      const method = methodIn(descriptor)
      // An enumerable static is a field, which only one of the standards has set by now.
      const other = owner === target ? descriptor.enumerable : key === 'constructor'
      if (!method || other || !selects(selector, key, method)) continue
      if ((step.inherited || !own) && inheritsLayer(step, method, methodIn(inherited))) continue

      if (!own && !step.inherited) {
        if (!owners.some((either) => Object.hasOwn(either, key))) skipped.add(key)
        continue
      }
      Object.assign(descriptor, decorateParts([step], step.name, key, descriptor))
      if (!Reflect.defineProperty(owner, key, descriptor)) {
        throw new DecorationError(
          'BAD_TARGET',
          `${layerLabel(step.name, nameOf(target))}: the method ${nameOfKey(key)} is frozen; decorate before freezing`,
        )
      }
      replaced.push([owner, key, own])
    }
  }
}

/** The method may be another decorator's wrapper around the inherited one. */
function inheritsLayer(step: Step, method: AnyFunction, inherited?: AnyFunction): boolean {
  if (!inherited || stackOf(method).subject.fn !== stackOf(inherited).subject.fn) return false
  return hasLayerOf(step, method)
}

function selects(selector: MethodSelector, key: string | symbol, method: AnyFunction): boolean {
  const name = nameOfKey(key)
  if (typeof selector === 'boolean') return selector && !name.startsWith('_')
  if (typeof selector === 'string') return name.startsWith(selector)
  if (typeof selector === 'function') return selector(name, method)
  // Unlike `test`, `search` keeps no position between uses of a global pattern.
  return 'exec' in selector ? name.search(selector) >= 0 : selector.includes(key)
}

/** Checks a selector, and copies an array so that later changes to it do not count. */
export function toSelector(selector: unknown, who: string): MethodSelector {
  const isKey = (key: unknown): boolean => typeof key === 'string' || typeof key === 'symbol'
  if (Array.isArray(selector) && selector.every(isKey)) return [...selector]
  const isPattern = typeof (selector as RegExp | null)?.exec === 'function'
  if (isPattern || isPredicate(selector) || /^(boolean|string)$/.test(typeof selector)) {
    return selector as MethodSelector
  }
  throw new DecorationError(
    'BAD_CONFIG',
    `${who}: methods must be a boolean, a prefix, a RegExp, an array of names or a predicate that is not async`,
    { got: selector },
  )
}
