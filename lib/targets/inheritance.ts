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

/** Each definition of a key along that chain, nearest first. */
export function descriptorsOf(object: object, key: PropertyKey): PropertyDescriptor[] {
  return chainOf(object).flatMap((owner) => Object.getOwnPropertyDescriptor(owner, key) ?? [])
}

/** Whether a function has this step's layer. `requires('a')` does not count for `requires('b')`. */
export function hasLayerOf({ hook, enabled, params }: Step, fn: AnyFunction): boolean {
  return layersIn(stackOf(fn)).some(
    ({ step }) => step.hook === hook && step.enabled === enabled && areEqual(step.params, params),
  )
}

/** Compares arrays and plain objects by their entries. The depth ends a cycle. */
function areEqual(a: any, b: any, depth = 4): boolean {
  if (a === b) return true
  if (!depth || ![a, b].every((value) => Array.isArray(value) || isPlainObject(value))) return false
  return Reflect.ownKeys({ ...a, ...b }).every((key) => areEqual(a[key], b[key], depth - 1))
}
