// A call that is bound to fail runs its layers as far as it must, and never its function.

import { chain } from '../runner/chain.js'
import { nextOf, type Layer, type Run, type Stack } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'
import type { Environment, Halt } from './model.js'
import { providerLayers, resolvedBy } from './own-layers.js'

/** Whether a stack has a provider that must run before the call fails. The last such one throws. */
export function mustRun(stack: Stack, { withFakes }: Environment, halt: Halt): boolean {
  const all = layersIn(stack)
  const switchedOff = all
    .filter(({ step }) => step.kind.expand && step.enabled && !step.enabled())
    .flatMap((layer) => layersIn(layer.step.kind.expand!(layer), layer.inner))
  const active = providerLayers(all).filter((layer) => !switchedOff.includes(layer))
  return resolvedBy(
    active.map(({ data }) => data.dependency),
    withFakes,
  ).some(({ definition: { input } }) => input !== undefined && halt.mustRun(input))
}

export function chainUntilHalt(top: Stack, environment: Environment, halt: Halt): Run {
  function fail(): never {
    throw halt.error
  }

  /** Each layer first shows its arguments to the halt, and fails if nothing from it on has to run. */
  function halting(stack: Stack): Stack {
    if (!stack.step) return stack.fn === top.subject.fn ? { ...stack, fn: fail } : stack
    const { kind } = stack.step
    function link(_: Layer, next: Run): Run {
      const run = kind.link(stack as Layer, next)
      return (self, args, resolved) => {
        halt.beforeLayer(args)
        return mustRun(stack, environment, halt) ? run(self, args, resolved) : fail()
      }
    }
    const step = { ...stack.step, kind: { ...kind, link, next: () => halting(nextOf(stack)) } }
    // A layer that is switched off leaves the call to `inner`.
    return { ...stack, step, inner: step.enabled ? halting(stack.inner) : stack.inner }
  }
  return chain(halting(top))
}
