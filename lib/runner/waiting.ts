// How a layer waits for the result of what is inside it.

import { isThenable } from '../values.js'
import type { Layer } from './layer.js'
import { shared } from './shared.js'

/** Whether a layer waits for a result. What `new` has made is no promise, even with a `then`. */
export function waitsFor(layer: Layer, result: unknown): result is PromiseLike<unknown> {
  return isThenable(result) && layer.step.awaits && !shared.instances.has(result)
}

/** Goes on once a result has settled. */
export function whenSettled(
  _layer: Layer,
  result: PromiseLike<unknown>,
  onValue: ((value: unknown) => unknown) | undefined,
  onError?: (error: unknown) => unknown,
): Promise<unknown> {
  return Promise.resolve(result).then(onValue, onError)
}
