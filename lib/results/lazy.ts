// Lazy mapping. All that the reader sends reaches the source, and only the items are changed.

import type { AnyFunction } from '../index.js'
import { forward, generatorWith, methodsOf } from './iterators.js'

type Step = IteratorResult<unknown>

/** What a generator does once it has ended. */
const ENDED = { next: (): Step => ({ done: true, value: undefined }) }

export function mapIterable(source: Iterable<unknown>, f: AnyFunction): Generator {
  let iterator: Iterator<unknown> | undefined
  const methods = methodsOf((method, value) => {
    const open = (iterator ??= source[Symbol.iterator]())
    iterator = ENDED
    const step: Step = forward(open, method, value)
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
  return generatorWith(Symbol.iterator, methods)
}

export function mapAsyncIterable(source: AsyncIterable<unknown>, f: AnyFunction): AsyncGenerator {
  let iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined
  let last: Promise<unknown> = Promise.resolve()

  const methods = methodsOf((method, value) => {
    const work = async (): Promise<Step> => {
      const open = (iterator ??= source[Symbol.asyncIterator]())
      iterator = ENDED
      const step: Step = await forward(open, method, value)
      if (step.done) return step
      try {
        const mapped: unknown = await f(step.value)
        iterator = open
        return { value: mapped, done: false }
      } catch (error) {
        await open.return?.()
        throw error
      }
    }
    // Calls take turns, as they do on a generator.
    return (last = last.then(work, work))
  })
  return generatorWith(Symbol.asyncIterator, methods)
}
