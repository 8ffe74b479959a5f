import { DecorationError, layerLabel } from '../errors.js'
import { isObject, isThenable } from '../values.js'
import type { Construction } from './call.js'
import type { Layer } from './layer.js'
import { run } from './plain.js'

/**
 * Runs a stack around `new`. Unless a subclass is being made, the constructor sees itself as
 * `new.target`.
 */
export function construct(
  layer: Layer,
  wrapper: Function,
  newTarget: Function,
  ...args: unknown[]
): object {
  const construction: Construction = {
    newTarget: newTarget === wrapper ? undefined : newTarget,
    instance: undefined,
  }
  const result = run(layer, undefined, args, construction)
  const promised = isThenable(result) && result !== construction.instance
  if (isObject(result) && !promised) return result

  const rule = `${layerLabel(layer.name, layer.subject.name)}: every hook must let new give an object`
  if (!promised) throw new DecorationError('BAD_INSTANCE', rule, { got: result })
  // Nobody will hold this promise, and its rejection must not end the process.
  Promise.resolve(result).catch(() => {})
  throw new DecorationError('BAD_INSTANCE', `${rule}, not a promise; use an async factory`)
}
