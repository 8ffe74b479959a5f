// Runs one factory in a call, and the rest of that call with its value.

import { currentScope, inScope } from './async-scope.js'
import { assertNoError, callFactory, createBuild } from './build.js'
import { atTheRightTime } from './lazy.js'
import type { Build, Dependency, InjectCall, Next, Resolution, Resolved, Rest } from './model.js'
import { isValue, open } from './open.js'
import { scopeOfFactory, share, watchedCall } from './outermost.js'
import { withResultCheck } from './own-layers.js'
import { onEnd } from './teardown.js'

/** What a factory has returned. */
export interface Started {
  readonly dependency: Dependency
  readonly given: unknown
  /** Whether one of its dependencies had to be awaited. */
  readonly waited: boolean
  /** The call that it got. */
  readonly call: InjectCall
  readonly build?: Build
}

/** Continues once a factory has handed over its value, for as long as it holds that open. */
export function continueFrom(resolution: Resolution, started: Started, rest: Next): unknown {
  const { dependency, given, call } = started
  return atTheRightTime(call, dependency.name, given, () => handOver(resolution, started, rest))
}

function handOver({ context }: Resolution, started: Started, rest: Next): unknown {
  const {
    dependency: { name, definition },
    given,
    call,
    build,
  } = started
  let { waited } = started

  const inPhase =
    (phase: Build['phase']): Rest =>
    (value) => {
      if (build) build.phase = phase
      assertNoError(definition, value)
      return rest({ provider: definition.provider, value, earlier: undefined, waited, build })
    }
  const withTeardown = withResultCheck(call, context, definition, inPhase('built'))
  const result = open(call, name, given, inPhase('ended'), withTeardown)
  // A value that arrives from here on has been waited for.
  waited = true
  return result
}

/**
 * Runs the factory of a value that nested calls share, or that is part of one. The factory and its
 * teardown get a scope of their own, which records what they use.
 */
export function runSharedFactory(
  resolution: Resolution,
  dependency: Dependency,
  from: readonly Resolved[],
  rest: Next,
): unknown {
  const { name, definition } = dependency
  const { environment } = resolution
  const build = createBuild(definition, environment, from)
  const scope = scopeOfFactory(resolution, name, build)
  const call = watchedCall(resolution, build)
  const end = (): void => void (build.phase = 'ended')

  let given: unknown
  try {
    given = inScope(scope, () => callFactory(definition, from, call, environment.context))
  } catch (error) {
    end()
    throw error
  }
  const started = { dependency, given, waited: from.some((one) => one.waited), call, build }

  return atTheRightTime(call, name, given, () => {
    const outside = currentScope()
    const next: Next = (resolved) => {
      // A scoped factory may have opened a transaction or an override around the rest of the call.
      const present = currentScope()
      const hasAdded = present !== scope && present.builds === scope.builds
      return inScope(hasAdded ? { ...present, builds: outside.builds } : outside, () =>
        definition.lifetime === 'call'
          ? rest(resolved)
          : share(resolution, resolved, () => rest(resolved)),
      )
    }
    const run = (): unknown => handOver(resolution, started, next)
    return isValue(given) ? run() : onEnd(call, () => inScope(scope, run), end)
  })
}
