// Holding a scope open until the stream that was made in it has been used up.

import { followerOf, whenDone } from '../results/done/done.js'
import { followIterator } from '../results/done/iterator.js'
import { generatorWith, methodsOf } from '../results/iterators.js'
import type { Slot } from '../signature/place.js'
import { tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC } from './memo.js'

/**
 * Gives the stream for the caller, and the promise for the scope's callback. That promise rejects
 * on a cancel too, which is the one way to tell a transaction not to commit. `closed` gives the
 * outcome of the whole scope.
 */
export function holdOpen(
  slot: Slot,
  result: any,
  closed: () => unknown,
): [stream: unknown, usedUp: Promise<void>] {
  if (followerOf(result) === followIterator) throw misuse(slot, NEEDS_ASYNC)

  const source = tagOf(result) === 'AsyncGenerator' ? inThisContext(result) : result
  let settle!: [resolve: () => void, reject: (error: unknown) => void]
  const usedUp = new Promise<void>((...both) => (settle = both))
  const [resolve, reject] = settle

  const stream: unknown = whenDone(source, async ({ how, error }) => {
    const cancel = how === 'cancelled' ? new Error('The reader stopped early') : undefined
    if (how === 'finished') resolve()
    else reject(cancel ?? error)
    await Promise.allSettled([usedUp])
    try {
      await closed()
    } catch (failure) {
      if (!cancel || !isCausedBy(failure, cancel)) throw failure
    }
  })
  return [stream, usedUp]
}

/** A library may wrap the error with which it was told to roll back. */
function isCausedBy(error: any, cause: Error): boolean {
  return error === cause || error?.cause === cause
}

/**
 * A generator runs in the async context of its reader. This one runs in the present one, so that it
 * sees what `AsyncLocalStorage.run` has set. A `then` keeps the context in which it was called.
 */
function inThisContext(generator: AsyncGenerator): AsyncGenerator {
  const jobs: (() => void)[] = []
  let wake!: () => void
  function listen(): void {
    void new Promise<void>((resolve) => (wake = resolve)).then(() => {
      listen()
      for (const job of jobs.splice(0)) job()
    })
  }
  listen()

  const methods = methodsOf(
    (method, value) =>
      new Promise((resolve) => {
        jobs.push(() => resolve(generator[method](value)))
        wake()
      }),
  )
  return generatorWith(Symbol.asyncIterator, methods)
}
