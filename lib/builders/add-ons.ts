// What the package's own add-ons use of the core, beyond its public API.

import type { LayerCall, Step } from '../runner/layer.js'
import { layersIn, stackOf } from '../runner/stack.js'
import type { Traits } from '../runner/traits.js'
import type { Call } from '../runner/types.js'
import type { AnyFunction } from '../values.js'
import { changing, definitionOf } from './decorator.js'

/** A decorator like the given one, whose steps have these traits. */
export function withTraits(traits: Partial<Traits>, decorator: object): unknown {
  const stated = (step: Step): Step => ({ ...step, traits: { ...step.traits, ...traits } })
  return changing(definitionOf(decorator)!, stated)
}

/** The outermost step on a function that has a trait. */
export function stepWith(
  trait: 'statesNames' | 'takesHostArguments' | 'sendsResult' | 'givesOneObject',
  fn: AnyFunction,
): Step | undefined {
  return layersIn(stackOf(fn)).find(({ step }) => step.traits[trait])?.step
}

/** Runs what is inside a pre hook's layer, with the values that providers outside it have made. */
export function runInside(call: Call, args: readonly unknown[]): unknown {
  return (call as Call & LayerCall).inside(call.self, args)
}
