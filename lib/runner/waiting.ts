// How a layer waits for the result of what is inside it.

import { ASYNC, isThenable, tagOf } from '../values.js'
import type { Layer } from './layer.js'
import { shared } from './shared.js'

/** Whether a layer waits for a result. What `new` has made is no promise, even with a `then`. */
export function waitsFor(layer: Layer, result: unknown): result is PromiseLike<unknown> {
  return isThenable(result) && layer.awaits && result !== shared.instance
}

/** `Promise.resolve`. The test costs less than the call that it saves. */
export function toPromise(result: any): Promise<unknown> {
  return result?.constructor === Promise ? result : Promise.resolve(result)
}

/** Goes on once a result has settled. An `async` function's promise has no members to keep. */
export function whenSettled(
  { subject }: Layer,
  result: PromiseLike<unknown>,
  onValue: ((value: unknown) => unknown) | undefined,
  onError?: (error: unknown) => unknown,
): Promise<unknown> {
  const promise = toPromise(result).then(onValue, onError)
  if (subject.tag !== ASYNC && tagOf(result) === 'Promise') keepMembers(promise, result)
  return promise
}

/**
 * Gives a promise the members of the one that it follows, such as `cancel()`. A lazy thenable's are
 * not kept: it has been run by now, and they would change nothing.
 */
function keepMembers(promise: Promise<unknown>, inner: any): void {
  const answering = (member: unknown): unknown =>
    typeof member !== 'function'
      ? member
      : (...args: unknown[]) => {
          const given: unknown = Reflect.apply(member, inner, args)
          if (given === inner) return promise
          // The caller waits for that in place of this promise, and sees a failure there.
          if (isThenable(given)) promise.catch(() => {})
          return given
        }
  for (
    let owner = inner;
    owner && owner !== Promise.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const key of Reflect.ownKeys(owner)) {
      if (key in promise) continue
      Reflect.defineProperty(promise, key, {
        configurable: true,
        get: () => answering(inner[key]),
        set(value) {
          inner[key] = value
        },
      })
    }
  }
}
