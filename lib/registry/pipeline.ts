import { applied, recipeOf, type Recipe } from '../builders/decorator.js'
import { DecorationError } from '../errors.js'
import { DEFERRED } from '../runner/kinds.js'
import { createUse } from '../runner/use.js'
import { addDeferred } from '../targets/deferred.js'
import type { Step } from '../targets/step.js'
import { nameOf, type AnyFunction } from '../values.js'
import type { Pipeline, PipelineStep } from './types.js'

/**
 * Makes one decorator of several, outermost first: `pipeline(a, b(2))` equals `@a @b(2)`.
 * A step may also be a plain `fn => fn` wrapper.
 */
export function pipeline<Steps extends readonly PipelineStep[]>(...steps: Steps): Pipeline<Steps> {
  const flat = steps.flatMap((step, index) => toRecipe(step, `pipeline: step ${index + 1}`).steps())
  // The steps' effects exist in the types alone.
  return applied('pipeline', flat) as Pipeline<Steps>
}

/** The recipe of a decorator of ours. A plain wrapper gets that of a deferred hook. */
export function toRecipe(decorator: unknown, who: string, fallbackName = 'deferred'): Recipe {
  if (typeof decorator !== 'function') {
    throw new DecorationError('BAD_STEP', `${who} must be a decorator or a wrapper function`, {
      got: decorator,
    })
  }
  const known = recipeOf(decorator)
  if (known) return known

  const hook = decorator as AnyFunction
  const use = createUse(DEFERRED, nameOf(hook) || fallbackName, hook)
  const step: Step = {
    name: use.name,
    methods: undefined,
    apply: (target, site) => addDeferred(use, target, site),
  }
  return { name: use.name, steps: () => [step] }
}
