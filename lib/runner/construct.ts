import { DecorationError, layerLabel } from '../errors.js'
import { isObject, isThenable } from '../values.js'
import { chain } from './chain.js'
import type { Stack } from './layer.js'
import { shared } from './shared.js'

/** Runs a stack around `new`. Unless a subclass is being made, the constructor sees itself as `new.target`. */
export function construct(
  stack: Stack,
  wrapper: Function,
  newTarget: Function,
  ...args: unknown[]
): object {
  const made: unknown[] = []
  const run = chain(stack, ({ fn }) => (...passed) => {
    const isItself = newTarget === wrapper && !isCustomElement(wrapper)
    const instance: object = Reflect.construct(fn, passed, isItself ? fn : newTarget)
    made.push(instance)
    shared.instances.add(instance)
    return instance
  })

  let result: unknown
  try {
    result = run(...args)
  } finally {
    for (const instance of made) shared.instances.delete(instance as object)
  }
  const promised = isThenable(result) && !made.includes(result)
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
