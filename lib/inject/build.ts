// The one rule of reuse: a shared value belongs to its inputs. A `Build` records which overrides and
// which request a factory has used, through its dependencies or through functions that it called.

import { put } from '../values.js'
import { transitiveDependencies } from './definition.js'
import type {
  AsyncScope,
  Build,
  CallContext,
  Dependency,
  Environment,
  InjectCall,
  Override,
  ProviderDefinition,
  Resolved,
} from './model.js'
import { registry } from './registry.js'

function overrideOf(
  { provider, overrides }: ProviderDefinition,
  scoped: readonly Override[],
): Override | undefined {
  for (const override of scoped) if (override.provider === provider) return override
  return overrides?.[0]
}

/** A dependency with whatever replaces its provider. `build` records the answer. */
export function effective(
  dependency: Dependency,
  scoped: readonly Override[],
  build?: Build,
): Dependency {
  const { name, definition } = dependency
  const override = overrideOf(definition, scoped)
  if (build) {
    build.used.set(definition, override)
    if (override) addOverride(build, override)
  }
  return override
    ? effective({ name, definition: override.replacement }, scoped, build)
    : dependency
}

/** Starts the record of a factory that gets these values. */
export function createBuild(
  definition: ProviderDefinition,
  environment: Environment,
  from: readonly Resolved[],
): Build {
  const build: Build = {
    definition,
    environment,
    changes: registry.changes,
    used: new Map(),
    from: new Set(),
    overrides: new Set(),
    transactions: [
      ...new Set(from.flatMap((one) => one.transaction ?? one.build?.transactions ?? [])),
    ],
    boundTo: definition.input === undefined ? undefined : 'request',
    phase: 'setup',
    close: undefined,
  }
  for (const [at, resolved] of from.entries()) {
    const asked = definition.dependencies[at]!
    if (resolved.build) {
      recordOverrides(build, asked)
      addInput(build, resolved)
    } else {
      // An earlier layer has resolved it without a record, so it may have read the request.
      build.boundTo = 'request'
      transitiveDependencies([asked], (one) => recordOverrides(build, one).dependencies)
    }
  }
  return build
}

/** Records what is in effect for a dependency, and returns that. */
function recordOverrides(build: Build, asked: Dependency): ProviderDefinition {
  const { definition } = effective(asked, build.environment.withFakes, build)
  if (definition.transaction?.of) recordOverrides(build, definition.transaction.of)
  return definition
}

export function addInput(build: Build, { build: input }: Resolved): void {
  if (!input) return
  build.from.add(input)
  for (const override of input.overrides) addOverride(build, override)
}

/** The end of an override closes each singleton that has used it, even one that is still being built. */
export function addOverride(build: Build, override: Override): void {
  if (!surrounds(override, build)) return
  build.overrides.add(override)
  if (build.close && !override.hasEnded) override.closers.add(build.close)
}

/** The build whose factory is making the calls of a scope. */
export function runningBuild({ builds }: AsyncScope): Build | undefined {
  return builds.length === 0 ? undefined : builds.find(({ phase }) => phase === 'setup')
}

/** Whether an override was in effect around a factory, and was not opened by that factory. */
function surrounds(override: Override, { environment }: Build): boolean {
  return !override.isScoped || environment.withFakes.includes(override)
}

/** Whether a call would build a value from the same inputs as a build has used. */
export function isReusable(build: Build, present: Environment): boolean {
  const own = build.environment
  const { withFakes } = present
  if (own === present && build.changes === registry.changes) return true

  const builds = new Set([build])
  for (const { used, from, boundTo, environment } of builds) {
    // What a factory's own in-process request has built is no input from outside.
    if (boundTo && environment[boundTo] === own[boundTo] && own[boundTo] !== present[boundTo])
      return false
    for (const [definition, override] of used) {
      const isInput = !override || surrounds(override, build)
      if (isInput && override !== overrideOf(definition, withFakes)) return false
    }
    for (const input of from) builds.add(input)
  }
  return true
}

/** Calls a factory, with one value for each of its dependencies. That of an input gets the context. */
export function callFactory(
  { dependencies, factory, takesDependencies, input }: ProviderDefinition,
  from: readonly Resolved[],
  call: InjectCall,
  context?: CallContext,
): unknown {
  if (input !== undefined) return factory(context, call, call.layer.data.slot?.name)
  if (!takesDependencies) return factory(call)
  const values = {}
  for (let at = 0; at < from.length; at++) put(values, dependencies[at]!.name, from[at]!.value)
  return factory(values, call)
}

/** A provider may check access, and one that returns its error must not let the call go on. */
export function assertNoError({ isPlain }: ProviderDefinition, value: unknown): void {
  if (!isPlain && value instanceof Error) throw value
}
