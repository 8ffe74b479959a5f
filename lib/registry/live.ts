import { DecorationError, layerLabel } from '../errors.js'
import { CALLS_BEFORE_COMPILING } from '../runner/entry.js'
import { DEFERRED } from '../runner/kinds.js'
import { createLayer, type States } from '../runner/layer.js'
import { createUse } from '../runner/use.js'
import { stackOf } from '../runner/subject.js'
import { withLength } from '../targets/mirror.js'
import { subjectAt, type Site, type Step } from '../targets/step.js'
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
    const subject = subjectAt(inner, site)
    const states = new WeakMap<Step, States>()
    const warmUp = { calls: CALLS_BEFORE_COMPILING }
    let steps: readonly Step[] | undefined
    let decorated = target

    function applyStep(fn: AnyFunction, step: Step): AnyFunction {
      if (step.methods !== undefined && isClass(target)) {
        throw new DecorationError(
          'BAD_TARGET',
          `${layerLabel(NAME, subject.name)}: ${step.name} chooses methods; write ${NAME}.methods(…) on a class`,
        )
      }
      if (!states.has(step)) states.set(step, new WeakMap())
      return step.apply(fn, { name: site.name, states: states.get(step)!, warmUp })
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
    const wrapper = wrap(
      createLayer(createUse(DEFERRED, NAME, apply), inner, { subject, made, live }),
      target,
    )
    return isClass(target) ? wrapper : withLength(wrapper, length)
  }

  return { name: NAME, methods: undefined, apply }
}
