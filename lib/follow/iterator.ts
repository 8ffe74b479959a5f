// Following a sync or async iterator to its end.

import { endingOnStop, detach, type Done, type Ending, type Within } from './ending.js'
import { forward, methodsOf, type Method, type Methods } from './methods.js'

export function isAsyncIterator(value: any): value is AsyncIterableIterator<unknown> {
  return typeof value?.next === 'function' && typeof value[Symbol.asyncIterator] === 'function'
}

/** A `next` method alone does not make an iterator: an observer has one too. */
export function isIterator(value: any): value is IterableIterator<unknown> {
  return typeof value?.next === 'function' && typeof value[Symbol.iterator] === 'function'
}

/** The methods of an iterator, which also tell `done` of its end. */
export function followedMethods(iterator: Partial<Methods>, done: Done, within: Within): Methods {
  const tracked = new TrackedIterator(iterator, within)
  return methodsOf((method, value) => {
    let step: IteratorResult<unknown>
    try {
      step = tracked.call(method, value)
    } catch (error) {
      detach(done({ how: 'failed', error }))
      throw error
    }
    if (step.done) detach(done(tracked.ending))
    return step
  })
}

/** The same for an async iterator, whose reader waits for `done`. */
export function followedAsyncMethods(
  iterator: Partial<Methods>,
  done: Done,
  within: Within,
): Methods {
  const tracked = new TrackedIterator(iterator, within)
  return methodsOf(async (method, value) => {
    let step: IteratorResult<unknown>
    try {
      step = await tracked.call(method, value)
    } catch (error) {
      await done({ how: 'failed', error })
      throw error
    }
    if (step.done) await done(tracked.ending)
    return step
  })
}

/** Forwards a reader's calls, and records how they end the iterator. */
class TrackedIterator {
  /**
   * It is settled as soon as the reader asks to stop. The end may show in another step: in a `next`
   * that was still pending, or in a later one, since a generator may yield from its `finally`.
   */
  ending: Ending = { how: 'finished' }
  readonly #iterator: Partial<Methods>
  readonly #within: Within

  constructor(iterator: Partial<Methods>, within: Within) {
    this.#iterator = iterator
    this.#within = within
  }

  call(method: Method, value: unknown): any {
    if (method === 'return') this.ending = endingOnStop(value)
    if (method === 'throw' && !this.#iterator.throw) this.ending = { how: 'failed', error: value }
    return this.#within(() => forward(this.#iterator, method, value))
  }
}
