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

/** Runs a job, and goes on with its value or its error: at once, or when its promise has settled. */
export function settle<Next>(
  job: () => unknown,
  onValue: (value: any) => Next,
  onError: (error: unknown) => Next,
): Next | Promise<Next> {
  let value: unknown
  try {
    value = job()
  } catch (error) {
    return onError(error)
  }
  return isThenable(value) ? Promise.resolve(value).then(onValue, onError) : onValue(value)
}
