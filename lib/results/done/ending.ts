import { isThenable } from '../../index.js'

/** How a result came to be used up. A reader that stops early cancels it. */
export type Ending =
  | { readonly how: 'finished' | 'cancelled'; readonly error?: undefined }
  | { readonly how: 'failed'; readonly error: unknown }

/** Is told of the ending. It may throw, or give a promise. */
export type Done = (ending: Ending) => unknown

/** Calls `done` the first time. Later callers wait for it too, but only the first sees it fail. */
export function once(done: Done): Done {
  let isCalled = false
  let pending: Promise<unknown> | undefined
  return (ending) => {
    if (isCalled) return pending?.catch(() => {})
    isCalled = true
    const returned = done(ending)
    return isThenable(returned) ? (pending = Promise.resolve(returned)) : undefined
  }
}

/** A reader that cannot wait never sees a later failure. It is logged, so the process lives on. */
export function withoutWaiting(pending: unknown): void {
  if (!isThenable(pending)) return
  pending.then(undefined, (error) =>
    console.error('whenDone: done failed too late for the reader:', error),
  )
}
