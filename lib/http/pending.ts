// Only a schema may be async, and a handler stays sync without one.

import { isThenable } from '../index.js'

export function after<Value>(
  value: Value | PromiseLike<Value>,
  next: (settled: Value) => unknown,
): unknown {
  return isThenable(value) ? Promise.resolve(value as PromiseLike<Value>).then(next) : next(value)
}

export function afterAll(values: unknown[], next: (settled: unknown[]) => unknown): unknown {
  return values.some(isThenable) ? Promise.all(values).then(next) : next(values)
}
