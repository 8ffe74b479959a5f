import type { Step } from '../runner/layer.js'
import type { AnyFunction } from '../values.js'

/** Puts a step on a function. `name` is that of the member which holds the function. */
export function applyStep(step: Step, target: AnyFunction, name?: string): AnyFunction {
  return step.apply(step, target, name)
}

/** The same for a list of steps, outermost first. */
export function applySteps(steps: readonly Step[], target: AnyFunction, name: string): AnyFunction {
  return steps.reduceRight((inner, step) => applyStep(step, inner, name), target)
}

/** A member's key as the language would name its function. */
export function nameOfKey(key: PropertyKey): string {
  return typeof key === 'symbol' ? `[${key.description ?? ''}]` : String(key)
}
