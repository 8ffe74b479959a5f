import type { AnyFunction } from '../values.js'
import { stayingAsync } from './async.js'
import { nextOf, type Base, type Stack } from './layer.js'

/**
 * Chains a stack's links into one function. That is all that a cold stack is, and it is the
 * compiler's reference. `end` gives what the innermost link calls.
 */
export function chain(
  stack: Stack,
  end: (base: Base) => AnyFunction = (base) => base.fn,
): AnyFunction {
  if (!stack.step) return stayingAsync(stack, end(stack))

  const { kind, enabled } = stack.step
  const link = kind.link(stack, chain(nextOf(stack), end))
  if (!enabled) return stayingAsync(stack, link)

  let bypass: AnyFunction | undefined
  return stayingAsync(stack, function (...args) {
    return Reflect.apply(enabled() ? link : (bypass ??= chain(stack.inner, end)), this, args)
  })
}
