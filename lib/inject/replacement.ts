// What `override` and the fakes of a context share: a replacement, and the call for which it holds.

import { once, detach, type Done } from '../follow/ending.js'
import { followedAsyncMethods, followedMethods } from '../follow/iterator.js'
import { generatorWith } from '../follow/methods.js'
import { after, settle } from '../pending.js'
import { isGenerator } from '../shapes.js'
import { isAsync, tagOf } from '../values.js'
import { inScope } from './async-scope.js'
import { assertLongLived, createDefinition, LIFETIMES } from './definition.js'
import type { AsyncScope, Override, ProviderDefinition } from './model.js'
import { runAll } from './promises.js'

export function createOverride(
  real: ProviderDefinition,
  given: ProviderDefinition,
  isScoped: boolean,
  isOfRequest = false,
): Override {
  const { provider } = real
  const replacement = replacementFor(real, given)
  const closers = new Set<() => unknown>()
  const override = {
    provider,
    replacement,
    isScoped,
    isOfRequest,
    closers,
    hasEnded: false,
    lateRequests: 0,
  }
  if (replacement !== given) replacement.owner = override
  return override
}

/** A fake database is one for all calls, as the real one is. So it may have to be a copy. */
function replacementFor(real: ProviderDefinition, given: ProviderDefinition): ProviderDefinition {
  const { lifetime, drain, transaction } = real
  const livesLongEnough = LIFETIMES.indexOf(given.lifetime) >= LIFETIMES.indexOf(lifetime)
  if (transaction ? given.transaction : !given.isPlain && livesLongEnough) return given
  assertLongLived('override', lifetime, given.dependencies)

  // A copy of a singleton would be a second one.
  const source: typeof given | Parameters<typeof createDefinition>[0] =
    given.lifetime === 'app'
      ? {
          dependencies: [{ name: 'given', definition: given }],
          factory: (values) => values.given,
          takesDependencies: true,
        }
      : given
  return createDefinition({ ...source, provider: {}, isPlain: false, lifetime, drain, transaction })
}

/** Ends some overrides, and tears down the singletons that were built with them. */
export function endOverrides(overrides: readonly Override[]): unknown {
  for (const override of overrides) override.hasEnded = true
  const closers = overrides.flatMap((override) => [...override.closers])
  for (const override of overrides) override.closers.clear()
  return runAll(closers)
}

/**
 * Runs a function in a scope, and then `end`. A generator's body runs as it is read, so its steps
 * get the scope too, and `end` waits for the last. A sync result cannot wait for an async `end`.
 */
export function runInScope(scope: AsyncScope, fn: () => unknown, end: () => unknown): unknown {
  const within = <Result>(job: () => Result): Result => inScope(scope, job)
  const done = once(end)
  let isSync = true

  function finish(ending: Parameters<Done>[0], outcome: () => unknown): unknown {
    const ended = done(ending)
    if (!isSync) return after(ended, outcome)
    detach(ended)
    return outcome()
  }

  const result = settle(
    () => within(fn),
    (value) => {
      if (!isGenerator(value)) return finish({ how: 'finished' }, () => value)
      return isAsync(tagOf(value))
        ? generatorWith(Symbol.asyncIterator, followedAsyncMethods(value, done, within), value)
        : generatorWith(Symbol.iterator, followedMethods(value, done, within), value)
    },
    (error) =>
      finish({ how: 'failed', error }, () => {
        throw error
      }),
  )
  isSync = false
  return result
}
