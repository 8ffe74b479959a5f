import { construct } from '../runner/construct.js'
import type { Stack } from '../runner/layer.js'
import { createWrapper, Runner } from '../runner/runner.js'
import { shared } from '../runner/shared.js'
import { baseOf, originIn, stackOf } from '../runner/stack.js'
import { nameOf, sourceOf, tagOf, type AnyFunction } from '../values.js'
import { mirror, mirrorMetadata } from './mirror.js'

/** Whether a function is a class: only there, and on built-in ones, is `prototype` read-only. */
export function isClass(fn: AnyFunction): boolean {
  if (!fn.prototype || Object.getOwnPropertyDescriptor(fn, 'prototype')?.writable !== false) {
    return false
  }
  return !Object.isFrozen(fn) || !/^(async )?function\b/.test(sourceOf(fn))
}

/** Makes the function that runs a stack, and that looks like `target`. */
export function wrap(stack: Stack, target: AnyFunction): AnyFunction {
  const wrapper = (isClass(target) ? wrapClass : wrapFunction)(new Runner(stack), stack, target)
  shared.stacks.set(wrapper, stack)
  return wrapper
}

/**
 * Makes a function that only calls `fn`, and has the looks and parameter names of `model`. One of
 * our wrappers has its own.
 */
export function passingFor(model: AnyFunction, fn: AnyFunction): AnyFunction {
  return shared.stacks.get(fn) ? fn : wrap(baseOf(fn, originIn(stackOf(model))), model)
}

function wrapFunction(runner: Runner, stack: Stack, target: AnyFunction): AnyFunction {
  const wrapper = isConstructor(target)
    ? constructible(runner, stack, target)
    : createWrapper(runner)
  mirror(wrapper, target)
  // The prototype is how frameworks tell an async or generator function from others.
  return Object.setPrototypeOf(wrapper, Object.getPrototypeOf(target))
}

/** A bound function has no `prototype`, though it may allow `new`; a generator is the reverse. */
function isConstructor(fn: AnyFunction): boolean {
  return !tagOf(fn) && ('prototype' in fn || nameOf(fn).startsWith('bound '))
}

function constructible(runner: Runner, stack: Stack, target: AnyFunction): AnyFunction {
  // `args` is only ever passed on as arguments, so that the engine need not build the array.
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    if (new.target) return construct(stack, wrapper, new.target, undefined, ...args)
    return runner.run(this, ...args)
  }
  wrapper.prototype = target.prototype
  return wrapper
}

/** A proxy, where a copy would miss the static fields that are set or changed later. */
function wrapClass(runner: Runner, stack: Stack, target: AnyFunction): AnyFunction {
  const wrapper: AnyFunction = new Proxy(target, {
    apply: (_, self, args) => runner.run(self, ...args),
    construct(_, args, newTarget) {
      showGuardsToNestJS(stack.subject.fn, wrapper)
      return construct(stack, wrapper, newTarget, undefined, ...args)
    },
  })
  mirrorMetadata(wrapper, target)
  return wrapper
}

/**
 * `instance.constructor` is the original class. NestJS 11.0 looks there for the guards that
 * decorators above ours have put on the wrapper, and would silently go without them.
 */
const showGuardsToNestJS = mirrorMetadata
