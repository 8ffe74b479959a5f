// The one async scope, which holds shared values, overrides for one call and transactions.

import { DecorationError } from '../errors.js'
import type { AsyncScope, Environment } from './model.js'
import { registry, type ScopeStorage } from './registry.js'

/** That of a call outside all overrides and requests. */
export const NO_ENVIRONMENT: Environment = {
  overrides: [],
  withFakes: [],
  context: undefined,
  layers: undefined,
  request: undefined,
}

/** The scope of a call that is made inside no other. */
export const NO_SCOPE: AsyncScope = {
  environment: NO_ENVIRONMENT,
  shared: [],
  builds: [],
  singleton: undefined,
  joined: undefined,
  opener: undefined,
}

/** The class `AsyncLocalStorage`, if the runtime has it. */
export function storageClass(): any {
  const { process, AsyncLocalStorage } = globalThis as Record<string, any>
  return process?.getBuiltinModule?.('node:async_hooks')?.AsyncLocalStorage ?? AsyncLocalStorage
}

function findStorage(): ScopeStorage | undefined {
  const Storage = registry.storage ? undefined : storageClass()
  return (registry.storage ??= Storage && new Storage())
}

/** Keeps the storage on from now on, and tells whether there is one. */
export function pinStorage(): boolean {
  if (registry.storageUsers === Infinity) return true
  if (!findStorage()) return false
  registry.storageUsers = Infinity
  return true
}

/** The same, for a feature that cannot do without. `what` begins the message. */
export function requireStorage(what: () => string): void {
  if (pinStorage()) return
  throw new DecorationError(
    'BAD_CONFIG',
    `${what()} needs AsyncLocalStorage, which this runtime lacks; set globalThis.AsyncLocalStorage`,
  )
}

/** Keeps the storage on, if there is one, until the returned function is called. */
export function borrowStorage(): () => void {
  const storage = findStorage()
  registry.storageUsers++
  return () => {
    if (--registry.storageUsers === 0 && storage && slowsEveryPromise(storage)) storage.disable()
  }
}

/** Before Node 24, a storage rests on promise hooks. Other runtimes have no such cost. */
function slowsEveryPromise(storage: ScopeStorage): boolean {
  return '_propagate' in storage
}

export function currentScope(): AsyncScope {
  return registry.storage?.getStore() ?? NO_SCOPE
}

/** Runs a job in a scope. Without a storage it just runs. */
export function inScope<Result>(scope: AsyncScope, job: () => Result): Result {
  const { storage } = registry
  if (!storage || (scope === NO_SCOPE && !storage.getStore())) return job()
  return storage.run(scope, job)
}

/** A pool or a stream may run a callback in another call's context. This binds it to the present. */
export function bindToScope<Arg, Result>(job: (arg: Arg) => Result): (arg: Arg) => Result {
  const scope = currentScope()
  return (arg) => inScope(scope, () => job(arg))
}

/**
 * Calls `open`, which hands `use` to somebody else's API. If that opens a transaction or an override
 * around `use`, the job runs inside it. If it calls `use` in another call's context, as a pool may,
 * the job runs in the present scope.
 */
export function withCallback<Arg>(
  open: (use: (arg: Arg) => unknown) => unknown,
  job: (arg: Arg) => unknown,
): unknown {
  const scope = currentScope()
  const { builds, opener } = scope
  const isMarked = registry.storageUsers === Infinity
  let isOpening = true

  function use(arg: Arg): unknown {
    const present = currentScope()
    const isOwn = isMarked ? present.opener === use : isOpening
    const hasAdded =
      present.shared !== scope.shared ||
      present.environment !== scope.environment ||
      present.joined !== scope.joined
    return inScope(isOwn && hasAdded ? { ...present, builds, opener } : scope, () => job(arg))
  }
  try {
    return isMarked ? inScope({ ...scope, opener: use }, () => open(use)) : open(use)
  } finally {
    isOpening = false
  }
}
