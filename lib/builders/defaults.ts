import { DecorationError, layerLabel } from '../errors.js'
import { originIn, stackOf, subjectOn } from '../runner/stack.js'
import { patternsOf, type Pattern } from '../signature/patterns.js'
import { withKey } from '../signature/place.js'
import { scan } from '../signature/scan.js'
import type { Token } from '../signature/tokens.js'
import { memberHolding } from '../targets/steps.js'
import { isObject, type AnyFunction } from '../values.js'
import { deferred, predecoration } from './builders.js'
import type { Decorator } from './forms.js'

const name = 'applyDefaults'

/**
 * Fills in the function's literal defaults, so that the hooks below it see them.
 * @example applyDefaults(cached((page = 1) => load(page))) // f() and f(1) share an entry
 */
export const applyDefaults: Decorator = /* @__PURE__ */ deferred(fillingDefaults, { name })

function fillingDefaults(fn: AnyFunction): AnyFunction {
  const stack = stackOf(fn)
  const who = layerLabel(name, subjectOn(stack, memberHolding(fn)).name)
  const { signature } = originIn(stack)
  if (!signature) {
    throw new DecorationError(
      'NO_PLACE',
      `${who}: a native or bound function shows no defaults; decorate it before binding`,
    )
  }

  const patterns = patternsOf(parameterTokens(fn), signature, who)
  const fillDefaults = predecoration(
    ({ args }) => {
      for (const [index, pattern] of patterns.entries()) {
        const filled = withDefaults(pattern, args[index])
        if (Object.is(filled, args[index])) continue
        while (args.length < index) args.push(undefined)
        args[index] = filled
      }
    },
    { name },
  )
  return fillDefaults(fn)
}

/** A class without a constructor has its parent's, which may be decorated. */
function parameterTokens(fn: AnyFunction): Token[][] {
  const { fn: written } = stackOf(fn).subject.parameters
  const scanned = scan(written) ?? []
  return scanned === 'inherited' ? parameterTokens(Object.getPrototypeOf(written)) : scanned
}

/** A value that is no object has no key to fill, and is left for the function to reject. */
function withDefaults(pattern: Pattern, given: unknown): unknown {
  // Like the function, it makes a new object for each call.
  const fresh = (): unknown =>
    isObject(pattern.default) ? structuredClone(pattern.default) : pattern.default
  let value = given === undefined ? fresh() : given
  for (const [slot, inner] of pattern.keys) {
    if (!isObject(value)) break
    const own: unknown = Reflect.get(value, slot.name)
    const filled = withDefaults(inner, own)
    if (!Object.is(filled, own)) value = withKey(slot, value, filled)
  }
  return value
}
