// Beneath a step such as `endpoint` there is always one object, whatever a function calls it.

import { statingSignature } from '../builders/parameters.js'
import type { Step } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import type { AnyFunction } from '../values.js'

/** The same steps, of which those beneath such a step find a place for any name in that object. */
export function mindingOneObject(steps: readonly Step[]): readonly Step[] {
  const giver = steps.findIndex(({ traits }) => traits.givesOneObject)
  if (giver < 0) return steps
  return steps.map((step, at): Step => {
    if (at <= giver) return step
    return { ...step, apply: (own, target, name) => step.apply(own, takingKeys(target), name) }
  })
}

function takingKeys(target: AnyFunction): AnyFunction {
  const [first = { optional: false }, second] = stackOf(target).subject.parameters.signature ?? []
  if (first.keys || first.rest || second) return target
  return statingSignature(target, [{ ...first, keys: [] }])
}
