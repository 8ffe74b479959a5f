import { DecorationError, layerLabel } from '../errors.js'
import type { MethodSelector, Step } from '../runner/layer.js'
import { isPredicate, nameOf, type AnyFunction } from '../values.js'
import { applyStep, nameOfKey } from './steps.js'
import { isClass } from './wrapper.js'

/** A method as it was before a step replaced it. */
type Replaced = [owner: object, key: PropertyKey, descriptor: PropertyDescriptor]

/** Applies steps to a function or a class. If one fails, a class is put back as it was. */
export function decorate(steps: readonly Step[], target: AnyFunction): AnyFunction {
  const replaced: Replaced[] = []
  try {
    return steps.reduceRight((inner, step) => {
      if (step.methods === undefined || !hasMethods(inner)) return applyStep(step, inner)
      decorateMethods(step, step.methods, inner, replaced)
      return inner
    }, target)
  } catch (error) {
    for (const method of replaced.reverse()) Object.defineProperty(...method)
    throw error
  }
}

/** A class compiled for ES5 is a function with methods on its prototype. */
function hasMethods(fn: AnyFunction): boolean {
  return isClass(fn) || Reflect.ownKeys(fn.prototype ?? {}).length > 1
}

function decorateMethods(
  step: Step,
  selector: MethodSelector,
  target: AnyFunction,
  replaced: Replaced[],
): void {
  for (const owner of [target.prototype as object, target]) {
    for (const key of Reflect.ownKeys(owner)) {
      const descriptor = Object.getOwnPropertyDescriptor(owner, key)!
      const method: AnyFunction = descriptor.value
      // An enumerable static is a field, which only one of the protocols has set by now.
      const other = owner === target ? descriptor.enumerable : key === 'constructor'
      if (typeof method !== 'function' || other || !selects(selector, key, method)) continue

      const name = nameOfKey(key)
      if (!Reflect.defineProperty(owner, key, { value: applyStep(step, method, name) })) {
        throw new DecorationError(
          'BAD_TARGET',
          `${layerLabel(step.name, nameOf(target))}: the method ${name} is frozen; decorate before freezing`,
        )
      }
      replaced.push([owner, key, descriptor])
    }
  }
}

function selects(selector: MethodSelector, key: string | symbol, method: AnyFunction): boolean {
  const name = nameOfKey(key)
  if (typeof selector === 'boolean') return selector && !name.startsWith('_')
  if (typeof selector === 'string') return name.startsWith(selector)
  if (typeof selector === 'function') return selector(name, method)
  // Unlike `test`, `search` keeps no position between uses of a global pattern.
  return 'exec' in selector ? name.search(selector) >= 0 : selector.includes(key)
}

/** Checks a selector, and copies a list so that later changes to it do not count. */
export function toSelector(selector: unknown, who: string): MethodSelector {
  const isKey = (key: unknown): boolean => typeof key === 'string' || typeof key === 'symbol'
  if (Array.isArray(selector) && selector.every(isKey)) return [...selector]
  const isPattern = typeof (selector as RegExp | null)?.exec === 'function'
  if (isPattern || isPredicate(selector) || /^(boolean|string)$/.test(typeof selector)) {
    return selector as MethodSelector
  }
  throw new DecorationError(
    'BAD_CONFIG',
    `${who}: methods must be a boolean, a prefix, a RegExp, a list of names or a predicate that is not async`,
    { got: selector },
  )
}
