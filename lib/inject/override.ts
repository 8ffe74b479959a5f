import { DecorationError } from '../errors.js'
import { logUnhandled } from '../follow/ending.js'
import type { AnyFunction } from '../values.js'
import { currentScope, requireStorage } from './async-scope.js'
import { definitionOf, transitiveDependencies } from './definition.js'
import type { Dependency, Override, ProviderDefinition } from './model.js'
import type { OverrideProvider } from './provider-types.js'
import { registry } from './registry.js'
import { createOverride, endOverrides, runInScope } from './replacement.js'

const misuse = (issue: string, wrong?: { got: unknown }): DecorationError =>
  new DecorationError('BAD_PARAMS', `override: ${issue}`, wrong)

/**
 * Replaces a provider. With a function, that holds for the function and whatever it calls. Without
 * one, it holds in the whole process until the returned undo is called.
 * @example await override(user, () => systemUser, () => sendReminders())
 * @example await using _ = override(db, () => testDatabase)
 */
export const override = function override(
  provider: AnyFunction,
  replacement: AnyFunction,
  ...rest: [fn?: () => unknown]
): unknown {
  if (typeof provider !== 'function')
    throw misuse('give it a made provider first: one from provider(…)', { got: provider })
  const real = registry.definitions.get(provider)
  if (!real) throw misuse('a provider function cannot be overridden; wrap it in provider(…)')
  if (real.transaction?.of)
    throw misuse(
      'give it the transaction itself, which reaches .nested, .requiresNew and .mandatory',
    )
  if (typeof replacement !== 'function')
    throw misuse('the replacement must be a provider, as in () => fake', { got: replacement })
  const given = definitionOf(replacement)
  if (rest.length === 0) return overrideEverywhere(real, given)

  const [fn] = rest
  if (typeof fn !== 'function')
    throw misuse('the third argument must be the function to run', { got: fn })
  return overrideDuring(real, given, fn)
} as OverrideProvider // That the two have one type shows in the types alone.

function overrideDuring(
  real: ProviderDefinition,
  given: ProviderDefinition,
  fn: () => unknown,
): unknown {
  requireStorage(() => 'override: the form with a function')
  const scope = currentScope()
  const { overrides, withFakes } = scope.environment
  assertNoCycle(real, given, withFakes)
  const own = createOverride(real, given, true)
  // A job that sets a timer for its own next run would otherwise grow the list without end.
  const added = (others: readonly Override[]): Override[] => [
    own,
    ...others.filter(({ provider }) => provider !== own.provider),
  ]
  const environment = {
    ...scope.environment,
    overrides: added(overrides),
    withFakes: added(withFakes),
  }

  registry.scopedOverrides.add(own)
  return runInScope({ ...scope, environment }, fn, () => {
    registry.scopedOverrides.delete(own)
    return endOverrides([own])
  })
}

function overrideEverywhere(real: ProviderDefinition, given: ProviderDefinition): unknown {
  assertNoCycle(real, given, [...registry.scopedOverrides])
  const own = createOverride(real, given, false)
  setOverrides(real, [own, ...(real.overrides ?? [])])

  async function end(): Promise<void> {
    setOverrides(
      real,
      real.overrides!.filter((other) => other !== own),
    )
    await endOverrides([own])
  }
  let ended: Promise<void> | undefined
  const undo = (): Promise<void> => (ended ??= loggedUnlessAwaited(end()))
  // Compilers that rewrite `using` for a runtime without these symbols look under `Symbol.for`.
  const {
    dispose = Symbol.for('Symbol.dispose'),
    asyncDispose = Symbol.for('Symbol.asyncDispose'),
  } = Symbol as { dispose?: symbol; asyncDispose?: symbol }
  return Object.assign(undo, { [dispose]: () => void undo(), [asyncDispose]: undo })
}

function setOverrides(real: ProviderDefinition, overrides: readonly Override[]): void {
  real.overrides = overrides.length > 0 ? overrides : undefined
  registry.changes++
}

/** An undo need not be awaited. `await`, `then` and `catch` all read a promise's `constructor`. */
function loggedUnlessAwaited(promise: Promise<void>): Promise<void> {
  let isAwaited = false
  promise.catch((error: unknown) => isAwaited || logUnhandled(error))
  return Object.defineProperty(promise, 'constructor', { get: () => ((isAwaited = true), Promise) })
}

/** Any override may end first, so every way counts: by a dependency, and by a replacement. */
function assertNoCycle(
  real: ProviderDefinition,
  given: ProviderDefinition,
  scoped: readonly Override[],
): void {
  const named = (definition: ProviderDefinition): Dependency => ({
    name: 'replacement',
    definition,
  })
  const ways = ({ definition }: Dependency): Dependency[] => [
    ...definition.dependencies,
    ...[...scoped, ...(definition.overrides ?? [])]
      .filter(({ provider }) => provider === definition.provider)
      .map(({ replacement }) => named(replacement)),
  ]
  if (!transitiveDependencies([named(given)], ways).has(real.provider)) return
  throw misuse(
    'the replacement depends on the provider that it replaces; build its value without that',
  )
}
