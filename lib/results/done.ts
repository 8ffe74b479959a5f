import { once, detach, type Done } from '../follow/ending.js'
import { follow, isConsumedLater } from '../follow/follow.js'
import {
  codecoration,
  DecorationError,
  isThenable,
  type AnyFunction,
  type Gives,
  type Settled,
} from '../index.js'

/** A co hook waits for the promise, so that the promise keeps its members. */
const followPromise: AnyFunction = /* @__PURE__ */ (() =>
  codecoration(function* (call) {
    const done: Done = call.args[1]
    let value: unknown
    try {
      value = yield* call
      if (isConsumedLater(value)) return follow(value, done)
    } catch (error) {
      yield done({ how: 'failed', error })
      throw error
    }
    yield done({ how: 'finished' })
    return value
  })((promise: unknown) => promise))()

/**
 * Returns a result, and calls `done` once when it has been consumed. It follows a promise, a
 * generator or iterator, a web or Node stream and the body of a `Response`.
 * @example return whenDone(yield* call, ({ how, error }) => span.end(how, error))
 */
export function whenDone<Result>(result: Result, done: Done): Gives<Settled, Result>
export function whenDone(result: unknown, done: Done): unknown {
  if (typeof done !== 'function') {
    throw new DecorationError('BAD_PARAMS', 'whenDone: done must be a function', { got: done })
  }
  if (isThenable(result)) return followPromise(result, once(done))
  if (isConsumedLater(result)) return follow(result, done)
  detach(done({ how: 'finished' }))
  return result
}
