// Outermost values: the calls that are made inside one call find its values in the async context.

import { DecorationError } from '../errors.js'
import type { Within } from '../follow/ending.js'
import type { Made, Shared, Storage } from './kept.js'
import type { InjectCall, Rest } from './layer.js'
import { known, type Need } from './recipe.js'
import { ending } from './teardown.js'

/** A new `AsyncLocalStorage`, if the runtime has them. */
export function newStorage<Store>(): Storage<Store> | undefined {
  const { process, AsyncLocalStorage } = globalThis as Record<string, any>
  const Found =
    process?.getBuiltinModule?.('node:async_hooks')?.AsyncLocalStorage ?? AsyncLocalStorage
  return Found && new Found()
}

function refuseOutermost({ who }: InjectCall, name: string): never {
  throw new DecorationError(
    'BAD_CONFIG',
    `${who}: "${name}" has the lifetime 'outermost', which needs AsyncLocalStorage; set globalThis.AsyncLocalStorage, or use the lifetime 'call'`,
  )
}

/** The value that a call around this one has made for a need. */
export function sharedValue({ name, recipe }: Need, call: InjectCall): Made | undefined {
  known.storage ??= newStorage() ?? refuseOutermost(call, name)
  let shared = known.storage.getStore()
  while (shared && shared.made?.provider !== recipe.provider) shared = shared.outer
  return shared?.made
}

/** Runs the rest of a call, and shares a value with the calls inside it until that is over. */
export function sharing(made: Made, call: InjectCall, rest: () => unknown): unknown {
  const storage = known.storage!
  // A call that sets a timer for its own next run would else grow the list without end.
  let outer = storage.getStore()
  while (outer && !outer.made) outer = outer.outer

  const shared: Shared = { made, outer }
  const within: Within = (job) => storage.run(shared, job)
  const stop = (): void => void (shared.made = undefined)
  return ending(call, () => within(rest), stop, { within })
}

/** A pool may run a callback in the context of whoever gave a connection back. This undoes that. */
export function inThisContext(rest: Rest): Rest {
  const shared = known.storage?.getStore()
  return (value) => (known.storage ? known.storage.run(shared, () => rest(value)) : rest(value))
}

/** Runs a job that outlives the present call, and so must share none of its values. */
export function outsideAllCalls<Result>(job: () => Result): Result {
  return known.storage ? known.storage.run(undefined, job) : job()
}
