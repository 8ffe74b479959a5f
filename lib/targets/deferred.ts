import { DecorationError, layerLabel } from '../errors.js'
import type { Use } from '../runner/use.js'
import { shared } from '../runner/shared.js'
import { stackOf } from '../runner/subject.js'
import { isAsync, type AnyFunction } from '../values.js'
import { layerOn } from './layering.js'
import { isProperty, mirror, mirrorMetadata, withLength } from './mirror.js'
import { subjectAt, type Site } from './step.js'
import { isClass, wrap } from './wrapper.js'

const BUILT_IN: PropertyKey[] = ['name', 'length', 'prototype']

/** Runs a deferred hook, and makes the function that it returns pass for the target. */
export function addDeferred(use: Use, target: AnyFunction, site: Site): AnyFunction {
  const { hook, params, enabled } = use
  const inner = stackOf(target)
  const beneath = subjectAt(inner, site)

  const returned: unknown = hook(target, ...params)
  if (typeof returned !== 'function') {
    throw new DecorationError(
      'BAD_HOOK',
      `${layerLabel(use.name, beneath.name)}: the hook must return the function to use`,
      { got: returned },
    )
  }
  const fn = returned as AnyFunction
  if (isClass(target) && !enabled) return fn

  const made = stackOf(fn)
  // `(...args)` says nothing of the parameters, unless it is our own wrapper around the target.
  const shape = fn.length > 0 || made.subject.fn === beneath.fn ? fn : target
  const { source, signature } = stackOf(shape).subject
  const subject = { ...beneath, async: beneath.async || isAsync(fn), source, signature }
  const layer = layerOn(inner, use, { subject, made })
  const { length } = shape

  // A wrapper stands in where the function is not the hook's to change, or cannot do the job alone.
  const spokenFor = made.kind !== 'base' || fn === target || fn === beneath.fn
  if (spokenFor || !Object.isExtensible(fn) || enabled || subject.async !== isAsync(fn)) {
    const wrapper = wrap(layer, target)
    return isClass(target) || fn === target ? wrapper : withLength(standingIn(wrapper, fn), length)
  }
  mirror(fn, target)
  shared.stacks.set(fn, layer)
  return withLength(fn, length)
}

/** Gives a wrapper what a hook has put on its function, which may go on changing it. */
function standingIn(wrapper: AnyFunction, fn: AnyFunction): AnyFunction {
  for (const key of Reflect.ownKeys(fn).filter(isProperty)) {
    const own = Object.getOwnPropertyDescriptor(wrapper, key)
    if (BUILT_IN.includes(key) || own?.configurable === false) continue
    Object.defineProperty(wrapper, key, {
      configurable: true,
      enumerable: Object.prototype.propertyIsEnumerable.call(fn, key),
      get: () => Reflect.get(fn, key),
      set(value) {
        Reflect.set(fn, key, value)
      },
    })
  }
  mirrorMetadata(wrapper, fn)
  return isAsync(fn) ? Object.setPrototypeOf(wrapper, Object.getPrototypeOf(fn)) : wrapper
}
