import { DecorationError, layerLabel } from '../errors.js'
import { isObject, isThenable } from '../values.js'
import { chain } from './chain.js'
import type { ResolvedValue, Stack } from './layer.js'
import { shared } from './shared.js'

/**
 * Runs a stack around `new`. Unless a subclass is being constructed, the constructor sees itself as
 * `new.target`.
 */
export function construct(
  stack: Stack,
  wrapper: Function,
  newTarget: Function,
  resolved: ResolvedValue | undefined,
  ...args: unknown[]
): object {
  const run = chain(stack, (fn) => (_, passed) => {
    return (shared.instance =
      newTarget === wrapper
        ? instantiate(fn, passed, wrapper)
        : Reflect.construct(fn, passed, newTarget))
  })

  const outer = shared.instance
  let result: unknown
  let promised: boolean
  try {
    result = run(undefined, args, resolved)
    promised = isThenable(result) && result !== shared.instance
  } finally {
    shared.instance = outer
  }
  if (isObject(result) && !promised) return result

  // Nobody will hold a promise, and its rejection must not end the process.
  Promise.resolve(result).catch(() => {})
  const rule = `${layerLabel(stack.step!.name, stack.subject.name)}: the result of new must be an object`
  throw promised
    ? new DecorationError('BAD_INSTANCE', `${rule}, not a promise; use an async factory`)
    : new DecorationError('BAD_INSTANCE', rule, { got: result })
}

/** How browsers and jsdom reject a `new.target` that is no defined custom element. */
const NOT_DEFINED = /(illegal|invalid|custom element) constructor/i

/**
 * `HTMLElement` takes no `new.target` but the class that was defined, and throws for any other
 * before the constructor continues. That class is the wrapper, unless an inner decorator defined it.
 */
function instantiate(fn: Function, args: readonly unknown[], wrapper: Function): object {
  if (typeof wrapper.prototype?.attachShadow === 'function') {
    try {
      return Reflect.construct(fn, args, wrapper)
    } catch (error) {
      if (!NOT_DEFINED.test((error as Error)?.message)) throw error
    }
  }
  return Reflect.construct(fn, args)
}
