// How a layer waits for the result of what is inside it.

import { ASYNC, isThenable, tagOf } from '../values.js'
import type { Layer } from './layer.js'
import { shared } from './shared.js'

/** Whether a layer waits for a result. An instance from `new` is not awaited, even with a `then`. */
export function waitsFor(layer: Layer, result: unknown): result is PromiseLike<unknown> {
  return isThenable(result) && layer.awaits && result !== shared.instance
}

/** `Promise.resolve`. The test costs less than the call that it saves. */
export function toPromise(result: any): Promise<unknown> {
  return result?.constructor === Promise ? result : Promise.resolve(result)
}

/** Continues once a result has settled. An `async` function's promise has no members to keep. */
export function whenSettled(
  layer: Layer,
  result: PromiseLike<unknown>,
  onValue: ((value: unknown) => unknown) | undefined,
  onError?: (error: unknown) => unknown,
): Promise<unknown> {
  const promise = toPromise(result).then(onValue, onError)
  if (layer.subject.tag !== ASYNC && tagOf(result) === 'Promise') keepMembers(promise, result)
  return promise
}

/**
 * Forwards a promise's extra members, such as `cancel()`, to the promise that it follows. A lazy
 * thenable's members are not kept: it has already run, so they would have no effect.
 */
function keepMembers(promise: Promise<unknown>, inner: any): void {
  const forward = (member: unknown): unknown =>
    typeof member !== 'function'
      ? member
      : (...args: unknown[]) => {
          const result: unknown = Reflect.apply(member, inner, args)
          if (result === inner) return promise
          // The caller waits for that in place of this promise, and sees a failure there.
          if (isThenable(result)) promise.catch(() => {})
          return result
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
        get: () => forward(inner[key]),
        set(value) {
          inner[key] = value
        },
      })
    }
  }
}
