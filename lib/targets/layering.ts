import { createLayer, type Named, type Step } from '../runner/layer.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import type { AnyFunction } from '../values.js'
import { asSoleSupplier } from './suppliers.js'
import { wrap } from './wrapper.js'

/** Decorates a function. The new wrapper runs the target's layers itself, and never calls it. */
export function addLayer(step: Step, target: AnyFunction, member?: Named): AnyFunction {
  const inner = stackOf(target)
  return wrap(asSoleSupplier(createLayer(step, inner, subjectOn(inner, member))), target)
}
