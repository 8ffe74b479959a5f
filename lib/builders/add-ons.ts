// What the package's own add-ons use of the core, beyond its public API.

import type { LayerCall, Step } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { layersIn, stackOf } from '../runner/stack.js'
import type { Traits } from '../runner/traits.js'
import type { Call } from '../runner/types.js'
import type { AnyFunction } from '../values.js'
import { mapSteps, definitionOf } from './decorator.js'

/** A decorator like the given one, whose steps have these traits. */
export function withTraits(traits: Partial<Traits>, decorator: object): unknown {
  const stated = (step: Step): Step => ({ ...step, traits: { ...step.traits, ...traits } })
  return mapSteps(definitionOf(decorator)!, stated)
}

/**
 * The same decorator, and the same for its params, with `explain` called when it throws. That gets
 * the arguments, and may throw a better error.
 */
export function withExplanation(
  explain: (args: unknown[]) => void,
  decorator: AnyFunction,
): AnyFunction {
  const explained = (...args: unknown[]): unknown => {
    try {
      const result = decorator(...args)
      const isDecorator = typeof result === 'function' && definitionOf(result)
      return isDecorator ? withExplanation(explain, result) : result
    } catch (error) {
      explain(args)
      throw error
    }
  }
  const definition = definitionOf(decorator)
  if (definition) shared.decorators.set(explained, definition)
  return Object.assign(
    Object.defineProperty(explained, 'name', { value: decorator.name }),
    decorator,
  )
}

/** The outermost step on a function that has a trait. */
export function stepWith(
  trait: 'statesNames' | 'takesHandlerArguments' | 'sendsResult' | 'passesOneObject',
  fn: AnyFunction,
): Step | undefined {
  return layersIn(stackOf(fn)).find(({ step }) => step.traits[trait])?.step
}

/** Runs what is inside a pre hook's layer, with the values that providers outside it have resolved. */
export function runInside(call: Call, args: readonly unknown[]): unknown {
  return (call as Call & LayerCall).inside(call.self, args)
}
