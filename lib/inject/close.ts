// Closing singletons: the calls that are counted finish first, then the dependents close, and then
// the value itself. It stays sync for as long as the teardowns do.

import { detach, logUnhandled } from '../follow/ending.js'
import { after, settle } from '../pending.js'
import { borrowStorage } from './async-scope.js'
import type { InjectCall, ProviderDefinition, Singleton } from './model.js'
import { collectErrors, runAll, throwAll, withResolvers } from './promises.js'
import { registry } from './registry.js'
import { onEnd } from './teardown.js'

/** Closes the singletons of a provider, and those of its replacements. */
export function closeAll({ singletons, overrides = [] }: ProviderDefinition): unknown {
  return runAll([
    ...[...(singletons?.all ?? [])].map((singleton) => () => close(singleton)),
    ...overrides.map(({ replacement }) => closeAll.bind(undefined, replacement)),
  ])
}

export function close(singleton: Singleton): unknown {
  if (singleton.closed) return singleton.closed.promise
  const { resolve, reject } = (singleton.closed = withResolvers())
  return settle(
    () => closeWhenIdle(singleton),
    () => resolve(),
    (error) => {
      reject(error)
      throw error
    },
  )
}

/** The end of an override does not wait for a stream, whose reader may be waiting for that end. */
export function closeWithOverride(singleton: Singleton): unknown {
  const isStreaming = withDependents(singleton).some(({ streams }) => streams > 0)
  return isStreaming ? detach(close(singleton)) : close(singleton)
}

/** Runs the rest of a call, for which `close` then waits. */
export function hold(singleton: Singleton, call: InjectCall, rest: () => unknown): unknown {
  let isStream = false
  function check(): void {
    isStream = true
    singleton.streams++
  }
  function end(): void {
    if (isStream) singleton.streams--
    release(singleton)
  }
  singleton.holders++
  return onEnd(call, rest, end, { check })
}

/** Closes a singleton whose own API has failed. No further call gets it, even while it drains. */
export function closeBroken(singleton: Singleton): void {
  withdraw(singleton)
  if (!singleton.closed)
    void settle(
      () => close(singleton),
      () => {},
      logUnhandled,
    )
}

function closeWhenIdle(singleton: Singleton): unknown {
  const all = withDependents(singleton)
  for (const one of all) one.isCounted = true
  const held = all.find(({ holders }) => holders > 0)
  if (held) return (held.idle ??= withResolvers()).promise.then(() => closeWhenIdle(singleton))

  withdraw(singleton)
  const returnStorage = borrowStorage()
  const errors: unknown[] = []
  return after(tearDown(singleton, errors), () => {
    forget(singleton)
    returnStorage()
    throwAll(errors)
  })
}

function tearDown(singleton: Singleton, errors: unknown[]): unknown {
  const dependents = [...singleton.dependents].map((dependent) => () => close(dependent))
  // The teardown of a dependent may start another, so this looks again.
  if (dependents.length > 0)
    return after(collectErrors(dependents, errors), () => tearDown(singleton, errors))
  singleton.state = 'teardown'
  return collectErrors([() => singleton.tearDown?.()], errors)
}

function withDependents(singleton: Singleton): Singleton[] {
  const all = new Set([singleton])
  for (const { dependents } of all) for (const dependent of dependents) all.add(dependent)
  return [...all]
}

function withdraw(singleton: Singleton): void {
  for (const one of withDependents(singleton)) if (one.state === 'open') one.state = 'closing'
  registry.changes++
}

export function forget(singleton: Singleton): void {
  singleton.state = 'closing'
  singleton.startedBy = undefined
  singleton.build.definition.singletons!.all.delete(singleton)
  for (const { dependents } of singleton.dependencies) dependents.delete(singleton)
  registry.changes++
}

/** Ends one call's hold on a singleton. */
export function release(singleton: Singleton): void {
  if (--singleton.holders > 0) return
  singleton.idle?.resolve()
  singleton.idle = undefined
}
