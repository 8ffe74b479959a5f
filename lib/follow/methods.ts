// The parts of a wrapper between an iterator and its reader.

import { isGenerator } from '../shapes.js'
import { isThenable, type AnyFunction } from '../values.js'

export type Method = 'next' | 'throw' | 'return'
export type Methods = Record<Method, AnyFunction>

export function methodsOf(call: (method: Method, value: unknown) => unknown): Methods {
  return {
    next: (value) => call('next', value),
    throw: (error) => call('throw', error),
    return: (value) => call('return', value),
  }
}

/** Calls a method of an iterator. Where that has none, it acts as a generator would. */
export function forward(iterator: Partial<Methods>, method: Method, value: unknown): any {
  if (method === 'return') {
    // A loop ignores the result of `return`, so an iterator may return `{}` when it has ended.
    const ended = (step: any): unknown =>
      typeof step?.done === 'boolean' ? step : { done: true, value }
    const step: unknown = iterator.return?.(value)
    return isThenable(step) ? step.then(ended) : ended(step)
  }
  if (method === 'next') return iterator.next!(value)
  const raise = (): never => {
    throw value
  }
  // The `throw` of Node's `events.on` returns nothing.
  if (iterator.throw) return iterator.throw(value) ?? raise()
  const closing: unknown = iterator.return?.()
  return isThenable(closing) ? closing.then(raise) : raise()
}

/** Our generators that wrap an iterator of another kind. */
const interruptible = /* @__PURE__ */ new WeakSet<object>()

/** Whether an iterator's `return` waits for a pending `next`. That of `events.on` ends it. */
export function takesTurns(iterator: object): boolean {
  return isGenerator(iterator) && !interruptible.has(iterator)
}

/**
 * A real generator with other methods. One that only delegates would not do: before its first
 * `next()` it runs nothing, and so could not pass on a `return()`.
 */
export function generatorWith(protocol: symbol, methods: Methods, source: object): any {
  const shell = protocol === Symbol.iterator ? (function* () {})() : (async function* () {})()
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(shell, name, { value, writable: true, configurable: true })
  }
  if (!takesTurns(source)) interruptible.add(shell)
  return shell
}
