// The layer behind `registry.all`. Targets notice a change at their next call, so the registry
// need not hold them.

import { DecorationError, layerLabel } from '../errors.js'
import { chain } from '../runner/chain.js'
import { construct } from '../runner/construct.js'
import {
  createLayer,
  createStep,
  type ResolvedValue,
  type Layer,
  type LayerKind,
  type Run,
  type Stack,
  type Step,
} from '../runner/layer.js'
import { Runner } from '../runner/runner.js'
import { shared } from '../runner/shared.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import type { Traits } from '../runner/traits.js'
import { withLength } from '../targets/mirror.js'
import { applyStep } from '../targets/steps.js'
import { assertSoleSupplier } from '../targets/suppliers.js'
import type { Member } from '../targets/types.js'
import { isClass, wrap } from '../targets/wrapper.js'
import type { AnyFunction } from '../values.js'

const NAME = 'registry.all'

/** The target under the entries of one moment. */
interface Current {
  readonly steps: readonly Step[]
  readonly decorated: AnyFunction
  readonly runner: Runner
  /** For the calls that bring the values of providers, which a runner does not take. */
  linked?: Run
}

interface LiveData {
  /** The function that asks the registry on each call. */
  readonly dispatch: Stack
  readonly current: () => Current
  /** What the link hands to `dispatch`, which takes it before anything else has run. */
  resolved: ResolvedValue | undefined
}

const UNLISTED: Traits = { listedAs: undefined, replacesResult: 'never' }

const LIVE: LayerKind<LiveData> = {
  traits: UNLISTED,
  link: ({ data }, next) =>
    function live(self, args, resolved) {
      data.resolved = resolved
      try {
        return next(self, args)
      } finally {
        data.resolved = undefined
      }
    },
  emit: (_, { args, resolved, byLink, inside }) => (resolved ? byLink() : inside(args)),
  next: ({ data }) => data.dispatch,
  expand: ({ data }) => stackOf(data.current().decorated),
  // The registry may gain a supplier of the same name at any time.
  withSupplierAbove: (layer) =>
    createLayer(
      { ...layer.step, kind: SUPPLIER_CHECK, traits: UNLISTED, supplies: [], enabled: undefined },
      layer,
      layer.subject,
    ),
}

/** Looks for a second supplier on each call, for the layer just inside it. */
const SUPPLIER_CHECK: LayerKind = {
  traits: UNLISTED,
  link: (layer, next) => (self, args, resolved) => {
    assertSoleSupplier(layer.inner as Layer)
    return next(self, args, resolved)
  },
}

interface LiveStep extends Step {
  /** The steps that the registry holds, among which another registry's may be. */
  readonly held: () => readonly Step[]
}

/** `currentSteps` returns the same array for as long as the registry is unchanged. */
export function liveStep(currentSteps: () => readonly Step[], held: LiveStep['held']): LiveStep {
  // With `per`, the instances of a field share `states`, for those entries that ask for it.
  const step = createStep({
    kind: LIVE,
    apply: addLive,
    name: NAME,
    hook: currentSteps,
    per: 'function',
  })
  return { ...step, held }
}

/** Whether some steps come to a registry's own, by way of any number of other registries. */
export function holds(steps: readonly Partial<LiveStep>[], own: LiveStep): boolean {
  return steps.some(({ held }) => held && (held === own.held || holds(held(), own)))
}

/** The registries that are being applied. A plain wrapper can hide a cycle until then. */
const applying = /* @__PURE__ */ new Set<unknown>()

function addLive(step: Step, target: AnyFunction, holder?: Member): AnyFunction {
  const inner = stackOf(target)
  const subject = subjectOn(inner, holder)
  // A copy, so that no entry binds the method: it may be removed again.
  const member = holder && { ...holder }
  // Each entry's store of state outlasts its layers. Under another registry, so does this store.
  const functionStores = step.states ?? new WeakMap<Step, WeakMap<object, unknown>>()
  const instanceStores = member?.receiver ? new WeakMap() : functionStores
  let warmUp = shared.coldCalls
  let last: Current | undefined

  function applyEntry(fn: AnyFunction, entry: Step): AnyFunction {
    if (entry.methods && isClass(target)) {
      throw new DecorationError(
        'BAD_TARGET',
        `${layerLabel(NAME, subject.name)}: ${entry.name} chooses methods; write ${NAME}.methods(…) on a class`,
      )
    }
    const isShared = entry.per === 'function' && entry.kind !== LIVE
    const stores = isShared ? functionStores : instanceStores
    if (!stores.has(entry)) stores.set(entry, new WeakMap())
    return applyStep({ ...entry, states: stores.get(entry) }, fn, member)
  }

  function redecorate(steps: readonly Step[]): Current {
    if (applying.has(step.hook)) {
      throw new DecorationError(
        'BAD_STEP',
        `${layerLabel(NAME, subject.name)}: an entry applies this registry's own all, and would run itself`,
      )
    }
    applying.add(step.hook)
    try {
      const decorated = steps.reduceRight(applyEntry, target)
      // Under a registry that keeps changing, each compiling doubles the wait for the next.
      if (last && Object.hasOwn(last.runner, 'run')) warmUp *= 2
      return { steps, decorated, runner: new Runner(stackOf(decorated), warmUp) }
    } finally {
      applying.delete(step.hook)
    }
  }

  function current(): Current {
    const steps: readonly Step[] = step.hook()
    return steps === last?.steps ? last : (last = redecorate(steps))
  }

  function dispatch(this: unknown, ...args: unknown[]): unknown {
    const { resolved } = data
    data.resolved = undefined
    const now = current()
    const newTarget = new.target as AnyFunction | undefined
    if (newTarget) {
      // A custom element comes with the class that was defined, which is no subclass.
      const own = newTarget.prototype === target.prototype ? newTarget : dispatch
      return construct(stackOf(now.decorated), own, newTarget, resolved, ...args)
    }
    if (!resolved) return now.runner.run(this, ...args)
    return (now.linked ??= chain(stackOf(now.decorated)))(this, args, resolved)
  }
  const data: LiveData = { dispatch: stackOf(dispatch), current, resolved: undefined }

  // Applying today's entries now shows what is wrong with them, and the resulting length.
  const { length } = current().decorated
  const layer = createLayer(step, inner, subject, data)
  const wrapper = wrap(layer, target)
  return isClass(target) ? wrapper : withLength(wrapper, length)
}
