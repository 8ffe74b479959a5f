// Below a step such as `endpoint` there is always one object, whatever a function calls it.

import { withSignature } from '../builders/parameters.js'
import type { Step } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import type { AnyFunction } from '../values.js'

/** Lets the steps below such a step put any name into that object. */
export function withOneObject(steps: readonly Step[]): readonly Step[] {
  const index = steps.findIndex(({ traits }) => traits.passesOneObject)
  if (index < 0) return steps
  return steps.map((step, at): Step => {
    if (at <= index) return step
    return { ...step, apply: (own, target, member) => step.apply(own, withKeys(target), member) }
  })
}

function withKeys(target: AnyFunction): AnyFunction {
  const [first = { optional: false }, second] = stackOf(target).subject.parameters.signature ?? []
  if (first.keys || first.rest || second) return target
  return withSignature(target, [{ ...first, keys: [] }])
}
