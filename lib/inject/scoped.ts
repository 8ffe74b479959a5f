// A provider for an API that takes a callback, in which the rest of the call then runs.

import { DecorationError } from '../errors.js'
import { after } from '../pending.js'
import { followerOf } from '../results/done/done.js'
import type { LayerCall } from '../runner/layer.js'
import type { Call } from '../runner/types.js'
import { fill } from '../signature/place.js'
import { isThenable } from '../values.js'
import { misuse, type Memo } from './memo.js'
import { holdOpen } from './streamed.js'
import type { Scoped, Use } from './types.js'

/** The tag of a scoped provider, and of what it gives for a call. */
export const SCOPE = 'predecorate.Scope'

/**
 * Makes a provider of an API that takes a callback. `use(value)` runs the rest of the call.
 * @example inject({ tx: scoped<Transaction>((use) => db.transaction(use)) })
 */
export const scoped = function scoped(provider: (use: Use, call: Call) => unknown): unknown {
  if (typeof provider !== 'function') {
    throw new DecorationError('BAD_PARAMS', 'scoped: give it a function of use', { got: provider })
  }
  const scopeFor = (call: Call): Scope => ({
    [Symbol.toStringTag]: SCOPE,
    open: (use) => provider(use, call),
  })
  return Object.defineProperty(scopeFor, Symbol.toStringTag, { value: SCOPE })
} as Scoped // The value's type exists in the types alone.

interface Scope {
  readonly [Symbol.toStringTag]: string
  readonly open: (use: Use) => unknown
}

export function runInScope(call: LayerCall<Memo>, scope: Scope): unknown {
  const { slot, untilDone } = call.layer.memo
  if (!untilDone) return open(call, scope, (result) => result)

  // A stream goes to the caller at once, while the scope stays open.
  let stream: unknown
  let handOver = (given: unknown): void => void (stream = given)
  const closed: unknown = open(call, scope, (result, close) => {
    if (!followerOf(result)) return result
    close()
    const [followed, usedUp] = holdOpen(slot, result, () => closed)
    handOver(followed)
    return usedUp
  })
  handled(closed)
  if (stream || !isThenable(closed)) return stream ?? closed
  return new Promise((resolve, reject) => {
    handOver = resolve
    closed.then(resolve, reject)
  })
}

/**
 * Runs the provider, and gives the outcome of its last `use` once both have settled. What `use`
 * gives is what `finish` makes of the function's result, and `close` rules out another try.
 */
function open(
  call: LayerCall<Memo>,
  scope: Scope,
  finish: (result: unknown, close: () => void) => unknown,
): unknown {
  const { slot } = call.layer.memo
  let outcome = (): unknown => {
    throw misuse(slot, 'did not call use; return the promise of the API that does')
  }
  let isClosed = false
  const close = (): void => void (isClosed = true)

  function use(value: unknown): unknown {
    if (isClosed) return handled(Promise.reject(misuse(slot, 'called use too late')))
    try {
      const args = call.args.slice()
      fill(slot, args, value)
      const result = after(Reflect.apply(call.next, call.self, args), (given) =>
        finish(given, close),
      )
      outcome = () => result
      return handled(result)
    } catch (error) {
      outcome = () => {
        throw error
      }
      throw error
    }
  }

  let returned: unknown
  try {
    returned = scope.open(use)
  } finally {
    if (!isThenable(returned)) close()
  }
  return isThenable(returned)
    ? Promise.resolve(returned)
        .finally(close)
        .then(() => outcome())
    : outcome()
}

/** The provider need not look at a promise, since its failure reaches the caller another way. */
function handled(result: unknown): unknown {
  if (isThenable(result)) result.then(undefined, () => {})
  return result
}
