import { DecorationError, where } from '../errors.js'
import { isObject, isThenable, type AnyFunction } from '../values.js'
import type { Construction } from './call.js'
import type { Layer } from './layer.js'
import { run } from './plain.js'

/** Runs a stack around `new`. `newTarget` is the subclass being constructed, if any. */
export function construct(
  layer: Layer,
  args: readonly unknown[],
  newTarget: AnyFunction | undefined,
): object {
  const construction: Construction = { newTarget, instance: undefined }
  const result = run(layer, undefined, args, construction)
  const promised = isThenable(result) && result !== construction.instance
  if (isObject(result) && !promised) return result

  const rule = `${where(layer.name, layer.subject.name)}: every hook must let new give an object`
  if (!promised) throw new DecorationError('BAD_INSTANCE', rule, { got: result })
  // Nobody will hold this promise, and its rejection must not end the process.
  Promise.resolve(result).catch(() => {})
  throw new DecorationError('BAD_INSTANCE', `${rule}, not a promise; use an async factory`)
}
