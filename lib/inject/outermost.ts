// Values with the lifetime 'outermost': the calls inside one call find them in the async scope.

import type { Within } from '../follow/ending.js'
import { currentScope, inScope, requireStorage } from './async-scope.js'
import { isReusable } from './build.js'
import { misuse } from './layer.js'
import type { AsyncScope, Build, Dependency, Resolution, Resolved, Shared } from './model.js'
import { onEnd } from './teardown.js'

/** The value or the transaction that a call around this one shares, if it has the same inputs. */
export function findShared(
  { call, environment }: Resolution,
  { name, definition }: Dependency,
): Shared | undefined {
  requireStorage(() => `${call.who}: "${name}" has the lifetime 'outermost', which`)
  const scope = currentScope()
  for (const shared of scope.shared) {
    if (shared.definition !== definition || !isReusable(shared.build, environment)) continue
    if (definition.transaction || (shared.resolved && isInItsTransactions(shared.build, scope)))
      return shared
  }
  return undefined
}

/** A repository must not write in an outer transaction from inside `requiresNew` or `suspend`. */
function isInItsTransactions({ transactions }: Build, { shared }: AsyncScope): boolean {
  return transactions.every(
    (own) => own === shared.find(({ definition }) => definition === own.definition),
  )
}

/** The present scope, with one more shared value. */
export function scopeSharing({ environment }: Resolution, own: Shared): AsyncScope {
  const scope = currentScope()
  // A call that sets a timer for its own next run would otherwise grow the list without end.
  const others = scope.shared.filter(
    ({ definition, resolved }) =>
      resolved || (definition.transaction && definition !== own.definition),
  )
  return { ...scope, environment, shared: [own, ...others] }
}

/** Runs the rest of a call, and shares a value with the calls inside it until that is over. */
export function share(resolution: Resolution, resolved: Resolved, rest: () => unknown): unknown {
  const build = resolved.build!
  const shared: Shared = { definition: build.definition, build, resolved }
  const scope = scopeSharing(resolution, shared)
  const within: Within = (job) => inScope(scope, job)
  const stop = (): void => void (shared.resolved = undefined)
  return onEnd(resolution.call, () => within(rest), stop, { within })
}

/** The scope of a factory and its teardown. It throws if that factory is what has made this call. */
export function scopeOfFactory(
  { call, environment }: Resolution,
  name: string,
  build: Build,
): AsyncScope {
  const scope = currentScope()
  const builds = scope.builds.filter(({ phase }) => phase !== 'ended')
  if (builds.some(({ definition }) => definition.provider === build.definition.provider)) {
    throw misuse(
      call,
      name,
      'is needed by a function that its own factory or teardown calls; there, call a function that takes the value as an argument',
    )
  }
  return { ...scope, environment, builds: [build, ...builds] }
}

/** A factory that reads the arguments of a context's call has built its value for that call alone. */
export function watchedCall({ call, context }: Resolution, build: Build): Resolution['call'] {
  if (!context) return call
  return new Proxy(call, {
    get(_, key) {
      if (key === 'args' || key === 'kwargs' || key === 'named') build.boundTo = 'context'
      return Reflect.get(call, key)
    },
  })
}
