// Holding a scope open until the stream that was made in it has been used up.

import type { Ending, Within } from '../follow/ending.js'
import { follow, hasSyncReader } from '../follow/follow.js'
import { tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC } from './layer.js'
import type { InjectCall } from './model.js'

/**
 * Returns the stream for the caller, and the promise for the scope's callback. That promise rejects
 * on a cancel too, which is the one way to tell a transaction not to commit. `closed` returns the
 * outcome of the whole scope.
 */
export function holdOpen(
  call: InjectCall,
  name: string,
  result: unknown,
  closed: () => unknown,
): [stream: unknown, usedUp: Promise<void>] {
  if (hasSyncReader(result)) throw misuse(call, name, NEEDS_ASYNC)

  let settle!: [resolve: () => void, reject: (error: unknown) => void]
  const usedUp = new Promise<void>((...both) => (settle = both))
  const [resolve, reject] = settle

  async function done({ how, error }: Ending): Promise<void> {
    const cancel = how === 'cancelled' ? new Error('The reader stopped early') : undefined
    if (how === 'finished') resolve()
    else reject(cancel ?? error)
    await Promise.allSettled([usedUp])
    try {
      await closed()
    } catch (failure) {
      if (!cancel || !isCausedBy(failure, cancel)) throw failure
    }
  }
  const within = tagOf(result) === 'AsyncGenerator' ? thisContext() : undefined
  return [follow(result, done, within), usedUp]
}

/** A library may wrap the error with which it was told to roll back. */
export function isCausedBy(error: any, cause: unknown): boolean {
  return error === cause || error?.cause === cause
}

/**
 * A generator runs in the async context of its reader. This runs its steps in the present one, so
 * that they see what `AsyncLocalStorage.run` has set. A `then` keeps the context of its call.
 */
function thisContext(): Within {
  const jobs: (() => void)[] = []
  let wake!: () => void
  function listen(): void {
    void new Promise<void>((resolve) => (wake = resolve)).then(() => {
      listen()
      for (const job of jobs.splice(0)) job()
    })
  }
  listen()

  // Each step of an async generator is a promise, and so is this.
  return (step): any =>
    new Promise((resolve) => {
      jobs.push(() => resolve(step()))
      wake()
    })
}
