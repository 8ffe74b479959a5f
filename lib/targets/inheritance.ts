// What a class inherits, and whether a decorator already wraps it.

import type { Step } from '../runner/layer.js'
import { layersIn, stackOf } from '../runner/stack.js'
import { isPlainObject, type AnyFunction } from '../values.js'

/** An object and its prototypes, short of `Object`'s and `Function`'s, of whatever realm. */
export function chainOf(object: object | null): object[] {
  const isBuiltIn = (key: string): boolean => Object.hasOwn(object!, key)
  if (!object || isBuiltIn('isPrototypeOf') || ['apply', 'caller'].every(isBuiltIn)) return []
  return [object, ...chainOf(Object.getPrototypeOf(object))]
}

/**
 * Whether a method has this step's layer from the inherited one, around which it may be another
 * decorator's wrapper. `requires('a')` does not count for `requires('b')`.
 */
export function inheritsLayer(own: Step, method: AnyFunction, inherited?: AnyFunction): boolean {
  const stack = stackOf(method)
  if (!inherited || stack.subject.fn !== stackOf(inherited).subject.fn) return false
  return layersIn(stack).some(
    ({ step }) =>
      step.hook === own.hook && step.enabled === own.enabled && areEqual(step.params, own.params),
  )
}

/** Compares arrays and plain objects by their entries. The depth ends a cycle. */
function areEqual(a: any, b: any, depth = 4): boolean {
  if (a === b) return true
  if (!depth || ![a, b].every((value) => Array.isArray(value) || isPlainObject(value))) return false
  return Reflect.ownKeys({ ...a, ...b }).every((key) => areEqual(a[key], b[key], depth - 1))
}
