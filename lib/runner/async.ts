// Async stays async: whatever a hook does, an `async` function gives a promise at every layer.

import { ASYNC, sourceOf, type AnyFunction } from '../values.js'
import type { Stack } from './layer.js'

/** Makes the function that runs a stack give what the stack's subject gives. */
export function stayingAsync(stack: Stack, run: AnyFunction): AnyFunction {
  if (!needsHelp(stack)) return run
  return function promising(...args) {
    try {
      return Promise.resolve(Reflect.apply(run, this, args))
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

/** The same for statements that leave their result in `r`. */
export function writeStayingAsync(stack: Stack, statements: string): string {
  if (!needsHelp(stack)) return statements
  // The test costs less than the call that it saves.
  const promised = 'if (r?.constructor !== Promise) r = Promise.resolve(r)'
  return `try { ${statements} ${promised} } catch (error) { r = Promise.reject(error) }`
}

/** A real `async` function gives a promise by itself, and so does a layer that first waits for one. */
function needsHelp(stack: Stack): boolean {
  if (stack.subject.tag !== ASYNC) return false
  return stack.step
    ? !(stack.step.kind.waits && stack.step.awaits)
    : !/^async\b/.test(sourceOf(stack.fn))
}
