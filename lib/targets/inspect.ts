import { DecorationError, layerLabel } from '../errors.js'
import type { Stack } from '../runner/layer.js'
import { layersIn, originIn, stackOf } from '../runner/stack.js'
import type { Kind } from '../runner/traits.js'
import { findSlot, placeAt } from '../signature/place.js'
import type { Place, Signature } from '../signature/types.js'
import type { AnyFunction } from '../values.js'

/** One layer of a decorated function. */
export interface LayerInfo {
  name: string
  kind: Kind
  /** The params as the hook gets them: with `options`, the one resolved object. */
  params: unknown[]
}

/**
 * Returns the undecorated function or class. Anything that is not our wrapper comes back as it is.
 */
export function unwrap<Target extends Function>(fn: Target): Target {
  // The original's type is not recorded, and mostly is the wrapper's.
  return inspected(fn, 'unwrap').subject.fn as Function as Target
}

/** Lists the layers of a decorated function, outermost first. */
export function layersOf(fn: Function): LayerInfo[] {
  return layersIn(inspected(fn, 'layersOf')).flatMap(({ step: { name, traits, params } }) =>
    traits.listedAs ? { name, kind: traits.listedAs, params: [...params] } : [],
  )
}

/**
 * Reads the parameters of a function or class from its source, without evaluating anything.
 * A native or bound function has none to read, so the result is `undefined`.
 * @example signatureOf((a, b = 2) => {})
 * // [{ name: 'a', optional: false }, { name: 'b', optional: true, default: 2 }]
 */
export function signatureOf(fn: Function): Signature | undefined {
  return originIn(inspected(fn, 'signatureOf')).signature
}

/**
 * Finds where an update by name would put a value, for a decorator that plans once per function.
 * It throws if the name has no place; `decorator` is the name that the message begins with.
 * @example placeOf((id, { user }) => {}, 'user').set(args, 'ada') // args[1].user is 'ada'
 */
export function placeOf(fn: Function, name: string, decorator: string = 'placeOf'): Place {
  const { subject } = inspected(fn, decorator)
  const who = layerLabel(decorator, subject.name)
  return placeAt(findSlot(subject.parameters.signature, name, who))
}

function inspected(fn: unknown, who: string): Stack {
  if (typeof fn === 'function') return stackOf(fn as AnyFunction)
  throw new DecorationError('BAD_TARGET', `${who}: expected a function`, { got: fn })
}
