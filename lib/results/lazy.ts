// Lazy mapping. A `for…of` in a generator closes its source on an early exit, but only once the
// generator has started. A source that is already open, such as a cursor, must be closed
// before too.

import type { AnyFunction } from '../index.js'

export function mapIterable(source: Iterable<unknown>, f: AnyFunction): Generator {
  let touched = false
  const mapped = (function* () {
    touched = true
    for (const item of source) yield f(item)
  })()
  const finish = mapped.return.bind(mapped)
  mapped.return = (value) => {
    if (!touched) source[Symbol.iterator]().return?.()
    touched = true
    return finish(value)
  }
  return mapped
}

export function mapAsyncIterable(source: AsyncIterable<unknown>, f: AnyFunction): AsyncGenerator {
  let touched = false
  const mapped = (async function* () {
    touched = true
    for await (const item of source) yield f(item)
  })()
  const finish = mapped.return.bind(mapped)
  mapped.return = async (value) => {
    const closing = touched ? undefined : source[Symbol.asyncIterator]().return?.()
    touched = true
    const [last] = await Promise.all([finish(value), closing])
    return last
  }
  return mapped
}
