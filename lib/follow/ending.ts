import { FAILURE } from '../shapes.js'
import { isThenable } from '../values.js'
import { suppress } from './suppressed.js'

/** How the consumption of a result ended. A reader that stops early cancels it. */
export type Ending =
  | { readonly how: 'finished' | 'cancelled'; readonly error?: undefined }
  | { readonly how: 'failed'; readonly error: unknown }

/** A callback for the ending. It may throw, or return a promise. */
export type Done = (ending: Ending) => unknown

/** Runs each read of a source, as in the async context that created the source. */
export type Within = <Result>(read: () => Result) => Result

/** The ending of a result whose reader stops with this reason. */
export function endingOnStop(reason: any): Ending {
  const error: unknown = reason?.[FAILURE]
  return error === undefined ? { how: 'cancelled' } : { how: 'failed', error }
}

/** Calls `done` the first time. Later callers wait for it too, but only the first sees it fail. */
export function once(done: Done): Done {
  let isCalled = false
  let pending: Promise<unknown> | undefined
  return (ending) => {
    if (isCalled) return pending?.catch(() => {})
    isCalled = true
    return (pending = callDone(done, ending))
  }
}

/** Calls `done`, and returns a promise if it does. Its own error suppresses that of the ending. */
export function callDone(done: Done, ending: Ending): Promise<unknown> | undefined {
  const fail = (error: unknown): never => {
    throw ending.how === 'failed' ? suppress(error, ending.error) : error
  }
  try {
    const returned = done(ending)
    return isThenable(returned) ? Promise.resolve(returned).catch(fail) : undefined
  } catch (error) {
    return fail(error)
  }
}

/** A reader that cannot wait never sees a later failure. */
export function detach(pending: unknown): void {
  if (isThenable(pending)) pending.then(undefined, logUnhandled)
}

/** Logs a failure that nobody is left to see, so that the process lives on. */
export function logUnhandled(error: unknown): void {
  console.error('A teardown failed, and nobody was waiting for it:', error)
}
