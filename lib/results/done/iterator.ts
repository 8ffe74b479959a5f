// Following a sync or async iterator to its end.

import type { AnyFunction } from '../../index.js'
import { isGenerator } from '../../shapes.js'
import { forward, generatorWith, methodsOf, type Method, type Methods } from '../iterators.js'
import { withoutWaiting, type Done, type Ending } from './ending.js'

export function isAsyncIterator(value: any): value is AsyncIterableIterator<unknown> {
  return typeof value?.next === 'function' && typeof value[Symbol.asyncIterator] === 'function'
}

/** A `next` alone makes no iterator: an observer has one too. */
export function isIterator(value: any): value is IterableIterator<unknown> {
  return typeof value?.next === 'function' && typeof value[Symbol.iterator] === 'function'
}

export function followIterator(source: Iterable<unknown>, done: Done): unknown {
  const iterator = source[Symbol.iterator]()
  const endingAfter = endings()
  const methods = methodsOf((method, value) => {
    let step: IteratorResult<unknown>
    try {
      step = forward(iterator, method, value)
    } catch (error) {
      withoutWaiting(done({ how: 'failed', error }))
      throw error
    }
    const ending = endingAfter(method, step)
    if (ending) withoutWaiting(done(ending))
    return step
  })
  return inPlaceOf(source, Symbol.iterator, methods)
}

export function followAsyncIterator(source: AsyncIterable<unknown>, done: Done): unknown {
  const iterator = source[Symbol.asyncIterator]()
  const endingAfter = endings()
  const methods = methodsOf(async (method, value) => {
    let step: IteratorResult<unknown>
    try {
      step = await forward(iterator, method, value)
    } catch (error) {
      await done({ how: 'failed', error })
      throw error
    }
    const ending = endingAfter(method, step)
    if (ending) await done(ending)
    return step
  })
  return inPlaceOf(source, Symbol.asyncIterator, methods)
}

/**
 * A generator may yield from its `finally`. Once the reader has called `return`, it has cancelled.
 */
function endings(): (method: Method, step: IteratorResult<unknown>) => Ending | undefined {
  let how: 'finished' | 'cancelled' = 'finished'
  return (method, step) => {
    if (method === 'return') how = 'cancelled'
    return step.done ? { how } : undefined
  }
}

/** An object of the source's kind that has these methods. A cursor keeps its other members. */
function inPlaceOf(source: any, protocol: symbol, methods: Methods): unknown {
  if (isGenerator(source)) return generatorWith(protocol, methods)

  const own: Record<PropertyKey, AnyFunction> = Object.assign(Object.create(null), methods)
  own[protocol] = () => proxy
  // Helpers such as `toArray` are to read through the proxy. Other methods may need private fields.
  const helpers = generatorWith(protocol, methods)
  const proxy: object = new Proxy(source, {
    get(_, key) {
      const member = own[key] ?? source[key]
      const isOwnMethod =
        typeof member === 'function' && key !== 'constructor' && member !== helpers[key]
      return isOwnMethod ? member.bind(source) : member
    },
  })
  return proxy
}
