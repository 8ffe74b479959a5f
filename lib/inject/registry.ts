// The state that the ESM and CommonJS builds share, since a program may load both.

import type { PlanProviders } from './context-types.js'
import type { AsyncScope, Environment, Override, ProviderDefinition } from './model.js'

/** What is used of an `AsyncLocalStorage`. */
export interface ScopeStorage {
  getStore(): AsyncScope | undefined
  run<Result>(scope: AsyncScope | undefined, job: () => Result): Result
  disable(): void
}

interface Registry {
  readonly definitions: WeakMap<object, ProviderDefinition>
  /** Counts the events after which another provider, or another singleton, may be the right one. */
  changes: number
  /** The overrides for one call that have not ended. */
  readonly scopedOverrides: Set<Override>
  storage: ScopeStorage | undefined
  /** How many jobs need the storage to stay on. */
  storageUsers: number
  /** Runs a job in the async context in which the first singleton provider was defined. */
  outsideAllCalls: (<Result>(job: () => Result) => Result) | undefined
  /** The environment of each call with a context, by an object among that call's arguments. */
  readonly environments: WeakMap<object, Environment | undefined>
  /** Set by the first provider layer. */
  planInContext: PlanProviders | undefined
}

function registryOfRealm(): Registry {
  const realm = globalThis as Record<symbol, Registry | undefined>
  // The number changes whenever a shape in model.ts does.
  return (realm[Symbol.for('predecorate.providers.2')] ??= {
    definitions: new WeakMap(),
    changes: 0,
    scopedOverrides: new Set(),
    storage: undefined,
    storageUsers: 0,
    outsideAllCalls: undefined,
    environments: new WeakMap(),
    planInContext: undefined,
  })
}

export const registry: Registry = /* @__PURE__ */ registryOfRealm()
