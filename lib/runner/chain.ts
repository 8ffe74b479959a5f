import type { AnyFunction } from '../values.js'
import { keepAsync } from './async.js'
import { isOn } from './enabled.js'
import { nextOf, type Run, type Stack } from './layer.js'

/**
 * Chains a stack's links into one function. That is all that a cold stack is, and it is the
 * compiler's reference. `end` returns what the innermost link calls.
 */
export function chain(stack: Stack, end?: (fn: AnyFunction) => Run): Run {
  // A bound function takes no frame of a stack trace.
  if (!stack.step) return keepAsync(stack, end?.(stack.fn) ?? Reflect.apply.bind(null, stack.fn))

  const link = stack.step.kind.link(stack, chain(nextOf(stack), end))
  if (!stack.step.enabled) return keepAsync(stack, link)

  let bypass: Run | undefined
  return keepAsync(stack, (self, args, resolved) => {
    const run = isOn(stack, stack.step.enabled!()) ? link : (bypass ??= chain(stack.inner, end))
    return run(self, args, resolved)
  })
}
