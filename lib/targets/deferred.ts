import { DecorationError, layerLabel } from '../errors.js'
import { createLayer, type Stack, type Step } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import { ASYNC, tagOf, type AnyFunction } from '../values.js'
import { isProperty, mirror, mirrorMetadata, withLength } from './mirror.js'
import { asSoleSupplier } from './suppliers.js'
import { isClass, wrap } from './wrapper.js'

const BUILT_IN: PropertyKey[] = ['name', 'length', 'prototype']

/** Runs a deferred hook, and makes the function that it returns pass for the target. */
export function addDeferred(step: Step, target: AnyFunction, name?: string): AnyFunction {
  const { hook, params, enabled } = step
  const inner = stackOf(target)
  const beneath = subjectOn(inner, name)

  const returned: unknown = hook(target, ...params)
  if (typeof returned !== 'function') {
    throw new DecorationError(
      'BAD_HOOK',
      `${layerLabel(step.name, beneath.name)}: the hook must return the function to use`,
      { got: returned },
    )
  }
  const fn = returned as AnyFunction
  if (isClass(target) && !enabled) return fn

  const made = stackOf(fn)
  // `(...args)` says nothing of the parameters, unless it is our own wrapper around the target.
  const shape = fn.length > 0 || made.subject.fn === beneath.fn ? fn : target
  const { parameters } = stackOf(shape).subject
  const subject = { ...beneath, tag: tagOf(fn) === ASYNC ? ASYNC : beneath.tag, parameters }
  const layer = asSoleSupplier(createLayer(listedOnce(step, made, inner), inner, subject, made))
  const { length } = shape

  // A wrapper stands in where the function is not the hook's to change, or cannot do the job alone.
  const spokenFor = made.step || fn === target || fn === beneath.fn
  if (
    spokenFor ||
    !Object.isExtensible(fn) ||
    enabled ||
    (subject.tag === ASYNC) !== (tagOf(fn) === ASYNC)
  ) {
    const wrapper = wrap(layer, target)
    return isClass(target) || fn === target ? wrapper : withLength(standingIn(wrapper, fn), length)
  }
  mirror(fn, target)
  shared.stacks.set(fn, layer)
  return withLength(fn, length)
}

/** A hook that only plans returns a decorator of its own name, which is then listed in its place. */
function listedOnce(step: Step, made: Stack, inner: Stack): Step {
  const plans = made !== inner && made.step?.name === step.name
  return plans ? { ...step, kind: { ...step.kind, name: undefined } } : step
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
  return tagOf(fn) === ASYNC ? Object.setPrototypeOf(wrapper, Object.getPrototypeOf(fn)) : wrapper
}
