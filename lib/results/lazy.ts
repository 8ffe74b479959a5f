// Lazy mapping. All that the reader sends reaches the source, and only the items are changed.

import { forward, generatorWith, methodsOf, takesTurns, type Method } from '../follow/methods.js'
import type { AnyFunction } from '../index.js'

type Progress = IteratorResult<unknown>

/** What a generator does once it has ended. */
const ENDED = { next: (): Progress => ({ done: true, value: undefined }) }

export function mapIterable(source: Iterable<unknown>, f: AnyFunction): Generator {
  let iterator: Iterator<unknown> | undefined
  const methods = methodsOf((method, value) => {
    const open = (iterator ??= source[Symbol.iterator]())
    iterator = ENDED
    const step: Progress = forward(open, method, value)
    if (step.done) return step
    try {
      const mapped: unknown = f(step.value)
      iterator = open
      return { value: mapped, done: false }
    } catch (error) {
      open.return?.()
      throw error
    }
  })
  return generatorWith(Symbol.iterator, methods, source)
}

export function mapAsyncIterable(source: AsyncIterable<unknown>, f: AnyFunction): AsyncGenerator {
  let iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined
  let last: Promise<unknown> = Promise.resolve()

  /** Returns the iterator, and leaves an ended one in its place. */
  function take(): NonNullable<typeof iterator> {
    const open = iterator ?? source[Symbol.asyncIterator]()
    iterator = ENDED
    return open
  }

  async function pass(method: Method, value: unknown): Promise<Progress> {
    const open = (iterator ??= source[Symbol.asyncIterator]())
    let step: Progress | undefined
    try {
      step = await forward(open, method, value)
      if (!step!.done) return { value: await f(step!.value), done: false }
      take()
      return step!
    } catch (error) {
      const left = take()
      // Only a failure of `f` leaves the source open.
      if (step) await left.return?.()
      throw error
    }
  }

  const methods = methodsOf((method, value) => {
    // A source such as `events.on` may wait forever for its next item, and must still stop.
    if (method !== 'next' && !takesTurns(source)) return pass(method, value)
    const work = (): Promise<Progress> => pass(method, value)
    return (last = last.then(work, work))
  })
  return generatorWith(Symbol.asyncIterator, methods, source)
}
