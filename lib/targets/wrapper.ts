import { construct } from '../runner/construct.js'
import { Entry } from '../runner/entry.js'
import type { Layer } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { nameOf, sourceOf, tagOf, type AnyFunction } from '../values.js'
import { mirror, mirrorMetadata } from './mirror.js'

/** Whether a function is a class: only there, and on built-in ones, is `prototype` read-only. */
export function isClass(fn: AnyFunction): boolean {
  if (!fn.prototype || Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable !== false) {
    return false
  }
  return !Object.isFrozen(fn) || !/^(async )?function\b/.test(sourceOf(fn))
}

/** Makes the function that runs `layer` and all beneath it, and that looks like `target`. */
export function wrap(layer: Layer, target: AnyFunction): AnyFunction {
  const shape = isClass(target) ? asClass : isConstructor(target) ? constructible : callable
  const wrapper = shape(new Entry(layer), layer, target)
  shared.stacks.set(wrapper, layer)
  if (shape === asClass) mirrorMetadata(wrapper, target)
  else mirror(wrapper, target)
  // The prototype is how frameworks tell an async or generator function from others.
  const prototype: object | null = Object.getPrototypeOf(target)
  if (prototype !== Function.prototype) Object.setPrototypeOf(wrapper, prototype)
  return wrapper
}

/** A bound function has no `prototype`, though it may allow `new`; a generator is the reverse. */
function isConstructor(fn: AnyFunction): boolean {
  return !tagOf(fn) && ('prototype' in fn || nameOf(fn).startsWith('bound '))
}

/** A method, so that like an arrow it has no `prototype` and refuses `new`. */
function callable(entry: Entry): AnyFunction {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return entry.run(this, ...args)
    },
  }.wrapper
}

function constructible(entry: Entry, layer: Layer, target: AnyFunction): AnyFunction {
  // `args` is only ever spread, so that the engine need not build the array.
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return new.target ? construct(layer, wrapper, new.target, ...args) : entry.run(this, ...args)
  }
  wrapper.prototype = target.prototype
  return wrapper
}

/** A proxy, where a copy would miss the static fields that are set or changed later. */
function asClass(entry: Entry, layer: Layer, target: AnyFunction): AnyFunction {
  const wrapper: AnyFunction = new Proxy(target, {
    apply: (_, self, args) => entry.run(self, ...args),
    construct(_, args, newTarget) {
      // `instance.constructor` is the original. NestJS 11.0 looks there for the guards that
      // decorators above ours have put on the wrapper, and would silently go without them.
      mirrorMetadata(layer.subject.fn, wrapper)
      return construct(layer, wrapper, newTarget, ...args)
    },
  })
  return wrapper
}
