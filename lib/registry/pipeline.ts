import { applied, definitionOf, type Definition } from '../builders/decorator.js'
import { DecorationError } from '../errors.js'
import { DEFERRED } from '../kinds/deferred.js'
import { createStep } from '../runner/layer.js'
import { addDeferred } from '../targets/deferred.js'
import { nameOf, type AnyFunction } from '../values.js'
import { withOneObject } from './one-object.js'
import type { Pipeline, PipelineStep } from './types.js'

/**
 * Makes one decorator of several, outermost first: `pipeline(a, b(2))` equals `@a @b(2)`.
 * A step may also be a plain `fn => fn` wrapper.
 */
export function pipeline<Steps extends readonly PipelineStep[]>(...steps: Steps): Pipeline<Steps> {
  const flat = steps.flatMap((step, index) =>
    toDefinition(step, `pipeline: step ${index + 1}`).steps(),
  )
  // The steps' effects exist in the types alone.
  return applied('pipeline', withOneObject(flat)) as Pipeline<Steps>
}

/** The definition of a decorator of ours. A plain wrapper gets that of a deferred hook. */
export function toDefinition(
  decorator: unknown,
  who: string,
  fallbackName = 'deferred',
): Definition {
  if (typeof decorator !== 'function') {
    throw new DecorationError('BAD_STEP', `${who} must be a decorator or a wrapper function`, {
      got: decorator,
    })
  }
  const known = definitionOf(decorator)
  if (known) return known

  const hook = decorator as AnyFunction
  const name = nameOf(hook) || fallbackName
  const step = createStep({ kind: DEFERRED, apply: addDeferred, name, hook })
  return { name, steps: () => [step] }
}
