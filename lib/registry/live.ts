import { DecorationError, where } from '../errors.js'
import { createLayer, type States } from '../runner/layer.js'
import { stackOf, subjectNamed } from '../runner/subject.js'
import { bareUse } from '../targets/layering.js'
import type { Site, Step } from '../targets/step.js'
import { isClass, wrap } from '../targets/wrapper.js'
import type { AnyFunction } from '../values.js'

const NAME = 'registry.all'

/**
 * The step behind `registry.all`. `currentSteps` gives the same list for as long as the registry
 * is unchanged. Targets notice a change at their next call, so the registry need not hold them.
 */
export function liveStep(currentSteps: () => readonly Step[]): Step {
  function apply(target: AnyFunction, site: Site): AnyFunction {
    const inner = stackOf(target)
    const subject = subjectNamed(inner.subject, site.name)
    const states = new WeakMap<Step, States>()
    let steps: readonly Step[] | undefined
    let decorated = target

    function applyStep(fn: AnyFunction, step: Step): AnyFunction {
      if (step.methods !== undefined && isClass(target)) {
        throw new DecorationError(
          'BAD_TARGET',
          `${where(NAME, subject.name)}: ${step.name} chooses methods; write ${NAME}.methods(…) on a class`,
        )
      }
      if (!states.has(step)) states.set(step, new WeakMap())
      return step.apply(fn, { name: site.name, states: states.get(step)! })
    }

    function live(): AnyFunction {
      const current = currentSteps()
      if (current !== steps) {
        decorated = current.reduceRight(applyStep, target)
        steps = current
      }
      return decorated
    }

    function dispatch(this: unknown, ...args: unknown[]): unknown {
      const fn = live()
      const newTarget = new.target as AnyFunction | undefined
      if (!newTarget) return Reflect.apply(fn, this, args)
      return Reflect.construct(fn, args, newTarget === dispatch ? fn : newTarget)
    }

    // Applying today's entries now shows what is wrong with them, and the length that they give.
    const { length } = live()
    const made = stackOf(dispatch)
    return wrap(
      createLayer(bareUse(NAME, apply), inner, { subject, made, live }),
      target,
      undefined,
      length,
    )
  }

  return { name: NAME, methods: undefined, apply }
}
