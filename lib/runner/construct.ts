import { DecorationError, layerLabel } from '../errors.js'
import { isObject, isThenable } from '../values.js'
import { chain } from './chain.js'
import type { Stack } from './layer.js'
import { shared } from './shared.js'

/**
 * Runs a stack around `new`. Unless a subclass is being made, the constructor sees itself as
 * `new.target`.
 */
export function construct(
  stack: Stack,
  wrapper: Function,
  newTarget: Function,
  ...args: unknown[]
): object {
  const isItself = newTarget === wrapper && !isCustomElement(wrapper)
  const run = chain(
    stack,
    ({ fn }) =>
      (...passed) =>
        (shared.instance = Reflect.construct(fn, passed, isItself ? fn : newTarget)),
  )

  const outer = shared.instance
  let result: unknown
  let promised: boolean
  try {
    result = run(...args)
    promised = isThenable(result) && result !== shared.instance
  } finally {
    shared.instance = outer
  }
  if (isObject(result) && !promised) return result

  // Nobody will hold a promise, and its rejection must not end the process.
  Promise.resolve(result).catch(() => {})
  const rule = `${layerLabel(stack.step!.name, stack.subject.name)}: every hook must let new give an object`
  throw promised
    ? new DecorationError('BAD_INSTANCE', `${rule}, not a promise; use an async factory`)
    : new DecorationError('BAD_INSTANCE', rule, { got: result })
}

/** `HTMLElement` refuses any `new.target` but the class that was defined, which is the wrapper. */
function isCustomElement(wrapper: Function): unknown {
  return globalThis.customElements?.getName?.(wrapper as CustomElementConstructor)
}
