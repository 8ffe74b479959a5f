// The layer behind `registry.all`. Targets notice a change at their next call, so the registry
// need not hold them.

import { DecorationError, layerLabel } from '../errors.js'
import { construct } from '../runner/construct.js'
import { createLayer, createStep, type LayerKind, type Stack, type Step } from '../runner/layer.js'
import { entranceTo, Runner } from '../runner/runner.js'
import { CALLS_BEFORE_COMPILING } from '../runner/source.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import { withLength } from '../targets/mirror.js'
import { applyStep } from '../targets/steps.js'
import { isClass, wrap } from '../targets/wrapper.js'
import type { AnyFunction } from '../values.js'

const NAME = 'registry.all'

/** The target under the entries of one moment. */
interface Current {
  readonly steps: readonly Step[]
  readonly decorated: AnyFunction
  readonly run: AnyFunction
}

interface Memo {
  /** The function that asks the registry on each call. */
  readonly dispatch: Stack
  readonly current: () => Current
}

const LIVE: LayerKind<Memo> = {
  name: undefined,
  link: (_, next) => next,
  write: (_, { args, inside }) => inside(args),
  next: ({ memo }) => memo.dispatch,
  expand: ({ memo }) => stackOf(memo.current().decorated),
  changes: true,
}

/** `currentSteps` gives the same list for as long as the registry is unchanged. */
export function liveStep(currentSteps: () => readonly Step[]): Step {
  return createStep({ kind: LIVE, apply: addLive, name: NAME, hook: currentSteps })
}

function addLive(step: Step, target: AnyFunction, name?: string): AnyFunction {
  const inner = stackOf(target)
  const subject = subjectOn(inner, name)
  // Each entry's store of state outlasts its layers. Under another registry, so does this store.
  const stores = step.states ?? new WeakMap<Step, WeakMap<object, unknown>>()
  const patience = { calls: CALLS_BEFORE_COMPILING }
  let last: Current | undefined

  function applyEntry(fn: AnyFunction, entry: Step): AnyFunction {
    if (entry.methods !== undefined && isClass(target)) {
      throw new DecorationError(
        'BAD_TARGET',
        `${layerLabel(NAME, subject.name)}: ${entry.name} chooses methods; write ${NAME}.methods(…) on a class`,
      )
    }
    if (!stores.has(entry)) stores.set(entry, new WeakMap())
    return applyStep({ ...entry, states: stores.get(entry) }, fn, name)
  }

  function redecorate(steps: readonly Step[]): Current {
    const decorated = steps.reduceRight(applyEntry, target)
    return { steps, decorated, run: entranceTo(new Runner(stackOf(decorated), patience)) }
  }

  function current(): Current {
    const steps: readonly Step[] = step.hook()
    return steps === last?.steps ? last : (last = redecorate(steps))
  }

  function dispatch(this: unknown, ...args: unknown[]): unknown {
    const { decorated, run } = current()
    const newTarget = new.target as AnyFunction | undefined
    if (!newTarget) return Reflect.apply(run, this, args)
    return construct(stackOf(decorated), dispatch, newTarget, ...args)
  }

  // Applying today's entries now shows what is wrong with them, and the length that they give.
  const { length } = current().decorated
  const layer = createLayer(step, inner, subject, { dispatch: stackOf(dispatch), current })
  const wrapper = wrap(layer, target)
  return isClass(target) ? wrapper : withLength(wrapper, length)
}
