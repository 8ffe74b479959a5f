import { DecorationError, layerLabel } from '../errors.js'
import { originIn, stackOf, subjectOn } from '../runner/stack.js'
import { fill, type Slot } from '../signature/place.js'
import type { Parameter, Signature } from '../signature/types.js'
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

  const defaults = defaultsIn(signature, who)
  const fillDefaults = predecoration(
    ({ args }) => {
      for (const [slot, value] of defaults) {
        // Like the function, it makes a new object for each call.
        if (isMissing(slot, args))
          fill(slot, args, isObject(value) ? structuredClone(value) : value)
      }
    },
    { name },
  )
  return fillDefaults(fn)
}

/** A parameter comes before its keys. What a decorator below supplies is left to that decorator. */
function defaultsIn(signature: Signature, who: string): [Slot, unknown][] {
  return signature.flatMap((parameter, index) =>
    [parameter, ...(parameter.keys ?? [])].flatMap((part: Parameter): [Slot, unknown][] => {
      if (!part.optional || part.rest || part.suppliedBy) return []
      const slot = { name: part.name ?? '', parameter, index, keyed: part !== parameter, who }
      if ('default' in part) return [[{ ...slot, startsEmpty: false }, part.default]]
      throw new DecorationError(
        'LOST_DEFAULT',
        `${who}: the default of ${part.name ? `"${part.name}"` : `parameter ${index + 1}`} is no literal; write it as one, or compute it in the body`,
      )
    }),
  )
}

/** An argument that is no object has no key to fill, and is left for the function to reject. */
function isMissing({ name: key, index, keyed }: Slot, args: readonly unknown[]): boolean {
  const arg = args[index]
  return keyed ? isObject(arg) && Reflect.get(arg, key) === undefined : arg === undefined
}
