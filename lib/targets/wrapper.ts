import { construct } from '../runner/construct.js'
import { entryTo } from '../runner/entry.js'
import type { Layer } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { nameOf, tagOf, type AnyFunction } from '../values.js'
import { forwardProperties, mirror, mirrorMetadata } from './mirror.js'

/** Whether a function is a class: only there, and on built-in ones, is `prototype` read-only. */
export function isClass(fn: AnyFunction): boolean {
  if (!fn.prototype || Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable !== false) {
    return false
  }
  return !Object.isFrozen(fn) || !/^(async )?function\b/.test(Function.prototype.toString.call(fn))
}

/**
 * Makes the function that runs `layer` and all beneath it, and that looks like `target`.
 * `made` is a deferred hook's function that the wrapper stands in for, with the `length` to show.
 */
export function wrap(
  layer: Layer,
  target: AnyFunction,
  made?: AnyFunction,
  length?: number,
): AnyFunction {
  const wrapper = isClass(target)
    ? wrapClass(layer, target)
    : wrapFunction(layer, target, made, length)
  shared.stacks.set(wrapper, layer)
  return wrapper
}

function wrapFunction(
  layer: Layer,
  target: AnyFunction,
  made?: AnyFunction,
  length?: number,
): AnyFunction {
  const wrapper = isConstructor(target) ? constructible(layer, target) : entryTo(layer)
  if (made) forwardProperties(wrapper, made)
  mirror(wrapper, target, length)
  // The prototype is how frameworks tell an async or generator function from others.
  const prototype: object | null = Object.getPrototypeOf(made && tagOf(made) ? made : target)
  if (prototype !== Function.prototype) Object.setPrototypeOf(wrapper, prototype)
  return wrapper
}

/** A bound function has no `prototype`, though it may allow `new`; a generator is the reverse. */
function isConstructor(fn: AnyFunction): boolean {
  return !tagOf(fn) && ('prototype' in fn || nameOf(fn).startsWith('bound '))
}

function constructible(layer: Layer, target: AnyFunction): AnyFunction {
  const entry = entryTo(layer)
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const newTarget = new.target as AnyFunction | undefined
    if (!newTarget) return entry.apply(this, args)
    return construct(layer, args, newTarget === wrapper ? undefined : newTarget)
  }
  wrapper.prototype = target.prototype
  return wrapper
}

/** A proxy, where a copy would miss the static fields that are set or changed later. */
function wrapClass(layer: Layer, target: AnyFunction): AnyFunction {
  const entry = entryTo(layer)
  const wrapper: AnyFunction = new Proxy(target, {
    apply: (_, self, args) => Reflect.apply(entry, self, args),
    construct: (_, args, newTarget) =>
      construct(layer, args, newTarget === wrapper ? undefined : (newTarget as AnyFunction)),
  })
  mirrorMetadata(wrapper, target)
  return wrapper
}
