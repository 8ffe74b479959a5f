// Calls a function's providers in a context. The first provider layer puts this in the registry, so
// a bundle that has no provider lacks it.

import { DecorationError } from '../errors.js'
import { chain } from '../runner/chain.js'
import type { Layer, Run } from '../runner/layer.js'
import { layersIn, stackOf } from '../runner/stack.js'
import type { AnyFunction } from '../values.js'
import { borrowStorage, currentScope, NO_SCOPE, pinStorage } from './async-scope.js'
import type { Fake, LayerPosition, Providers, RunOptions } from './context-types.js'
import { createDefinition } from './definition.js'
import { chainUntilHalt } from './halt.js'
import type { CallContext, Dependency, Environment, Override } from './model.js'
import { entryOf, providerLayers, resolvedBy } from './own-layers.js'
import { registry } from './registry.js'
import { createOverride, endOverrides, runInScope } from './replacement.js'

/** Does the work of `planProviders`. */
export function planInContext<Plan>(
  fn: AnyFunction,
  planFor: (providers: Providers) => Plan,
): () => Plan {
  function planUnder(overrides: readonly Override[]): { plan: Plan; holds: () => boolean } {
    const { changes } = registry
    const layers = layersIn(stackOf(fn))
    const expanding = layers.filter(({ step }) => step.kind.expand)
    const expanded = expanding.map((layer) => layer.step.kind.expand!(layer))
    const holds = (): boolean =>
      changes === registry.changes &&
      expanding.every((layer, at) => layer.step.kind.expand!(layer) === expanded[at])
    return { plan: planFor(providersOf(fn, layers, overrides)), holds }
  }

  let latest = planUnder([])
  return () => {
    const { overrides } = currentScope().environment
    if (overrides.length > 0) return planUnder(overrides).plan
    return (latest.holds() ? latest : (latest = planUnder([]))).plan
  }
}

function providersOf(fn: AnyFunction, all: Layer[], overrides: readonly Override[]): Providers {
  const own = providerLayers(all)
  const outside = (layer: Layer): Layer[] => all.slice(0, all.indexOf(layer))
  const layers = new Map<object, LayerPosition>()
  for (const layer of own) {
    const replacer = outside(layer).find(({ step }) => step.traits.replacesResult !== 'never')
    const { dependency, untilDone } = layer.data
    layers.set(layer, {
      isPlain: dependency.definition.isPlain,
      replacer: replacer?.step.name,
      untilDone,
    })
    layer.data.isBehindWrapper ||= outside(layer).some(({ step }) => step.traits.dropsResolved)
  }
  const hasWrapper = own.some(({ data }) => data.isBehindWrapper)
  const dependencies = own.map(({ data }) => data.dependency)
  let linked: Run | undefined

  function run(context: CallContext, self: unknown, values: object, options: RunOptions): unknown {
    const scope = currentScope()
    if (own.length === 0 && scope === NO_SCOPE) return fn.call(self, values)

    if (options.isRequest && !scope.environment.request) assertNotOutlived(scope.environment)
    const fakes = options.fakes?.map(fakeOf) ?? []
    const environment = environmentOf(scope.environment, context, layers, fakes, options)
    const { halt } = context
    const inside = halt
      ? chainUntilHalt(stackOf(fn), environment, halt)
      : (linked ??= chain(stackOf(fn)))
    const call = (): unknown => inside(self, [values], entryOf(environment))
    if (hasWrapper) mark(options.marker, environment)
    // The usual request needs no async scope, which would slow every promise before Node 24.
    if (!hasWrapper && fakes.length === 0 && scope === NO_SCOPE) return call()

    const returnStorage = borrowStorage()
    return runInScope({ ...scope, environment }, call, () => (returnStorage(), endOverrides(fakes)))
  }

  return {
    injected: own.flatMap(({ data }) => (data.slot ? data.dependency : [])),
    inputs: resolvedBy(dependencies, overrides).filter(readsInput),
    layers,
    run,
  }
}

/**
 * Middleware may open an override around `next()`, and return before its one request gets here. A
 * second request means that a server was started inside it, and would serve all clients the fake.
 */
function assertNotOutlived({ overrides }: Environment): void {
  if (!overrides.some((override) => override.hasEnded && override.lateRequests++ > 0)) return
  throw new DecorationError(
    'BAD_CALL',
    'override: it has ended, but requests keep arriving inside it; start the server outside it',
  )
}

function readsInput({ definition }: Dependency): boolean {
  return definition.input !== undefined
}

function fakeOf([dependency, value]: Fake): Override {
  const real = dependency.definition.transaction?.of ?? dependency
  const given = createDefinition({ factory: () => value, isPlain: true })
  return createOverride(real.definition, given, true, resolvedBy([real], []).some(readsInput))
}

function environmentOf(
  { overrides, withFakes, request }: Environment,
  context: CallContext,
  layers: Environment['layers'],
  fakes: readonly Override[],
  { isRequest }: RunOptions,
): Environment {
  const kept = withFakes.filter(({ isOfRequest }) => !(isRequest && isOfRequest))
  return {
    overrides,
    withFakes: [...fakes, ...kept],
    context,
    layers,
    request: isRequest ? context : request,
  }
}

/** A marker that two calls share says nothing, where the async scope can tell them apart. */
function mark(marker: object, environment: Environment): void {
  const isAmbiguous = pinStorage() && registry.environments.has(marker)
  registry.environments.set(marker, isAmbiguous ? undefined : environment)
}
