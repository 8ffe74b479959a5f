// What it takes to stand between an iterator and its reader.

import { isThenable, type AnyFunction } from '../index.js'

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
    // A loop ignores what `return` gives, so an iterator may give `{}` and mean that it has ended.
    const ended = (step: any): unknown =>
      typeof step?.done === 'boolean' ? step : { done: true, value }
    const step: unknown = iterator.return?.(value)
    return isThenable(step) ? step.then(ended) : ended(step)
  }
  if (iterator[method]) return iterator[method](value)
  const raise = (): never => {
    throw value
  }
  const closing: unknown = iterator.return?.()
  return isThenable(closing) ? closing.then(raise) : raise()
}

/**
 * A real generator with other methods. One that only delegates would not do: before its first
 * `next()` it runs nothing, and so could not pass on a `return()`.
 */
export function generatorWith(protocol: symbol, methods: Methods): any {
  const shell = protocol === Symbol.iterator ? (function* () {})() : (async function* () {})()
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(shell, name, { value, writable: true, configurable: true })
  }
  return shell
}
