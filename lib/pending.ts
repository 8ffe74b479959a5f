// Going on from a value that may be a promise, so that work stays sync where nothing has to wait.

import { isThenable } from './index.js'

/** Goes on with a value at once, or with a promise's value once it is there. */
export function after<Value, Next>(
  value: Value | PromiseLike<Value>,
  next: (settled: Value) => Next,
): Next | Promise<Awaited<Next>> {
  if (!isThenable(value)) return next(value)
  return Promise.resolve(value as PromiseLike<Value>).then(next) as Promise<Awaited<Next>>
}

/** The same for a list, of which any item may be a promise. */
export function afterAll<Next>(
  values: unknown[],
  next: (settled: unknown[]) => Next,
): Next | Promise<Awaited<Next>> {
  return after(values.some(isThenable) ? Promise.all(values) : values, next)
}
