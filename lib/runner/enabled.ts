import { DecorationError, layerLabel } from '../errors.js'
import { isThenable } from '../values.js'
import type { Layer } from './layer.js'

/** Reads the result of `enabled`. A promise is an error, since it would always be truthy. */
export function isOn(layer: Layer, result: unknown): unknown {
  if (isThenable(result))
    throw promiseError(layerLabel(layer.step.name, layer.subject.name), 'enabled', result)
  return result
}

/** The error for a config's function whose promise nobody will wait for. */
export function promiseError(who: string, key: string, promise: PromiseLike<unknown>): Error {
  Promise.resolve(promise).catch(() => {})
  return new DecorationError('BAD_CONFIG', `${who}: ${key} returned a promise; wait in the hook`)
}
