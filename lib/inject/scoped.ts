// A provider for an API that takes a callback, in which the rest of the call then runs.

import { DecorationError } from '../errors.js'
import { isConsumedLater } from '../follow/follow.js'
import { suppress } from '../follow/suppressed.js'
import { after } from '../pending.js'
import type { Call } from '../runner/types.js'
import { isThenable } from '../values.js'
import { withCallback } from './async-scope.js'
import { assertNoLateAnswer, misuse } from './layer.js'
import type { InjectCall, Rest } from './model.js'
import { holdOpen } from './streamed.js'
import type { Scoped, Use } from './types.js'

/** The tag of a scoped provider, and of what it returns for a call. */
export const SCOPE = 'predecorate.Scope'

interface Scope {
  readonly open: (use: Use, call: any) => unknown
}

/**
 * Creates a provider from an API that takes a callback. `use(value)` runs the rest of the call.
 * @example inject({ tx: scoped<Transaction>((use) => db.transaction(use)) })
 */
export const scoped = function scoped(provider: (use: Use, call: Call) => unknown): unknown {
  if (typeof provider !== 'function') {
    throw new DecorationError('BAD_PARAMS', 'scoped: give it a function of use', { got: provider })
  }
  const asScope = (object: object, open: Scope['open']): object =>
    Object.defineProperties(object, {
      [Symbol.toStringTag]: { value: SCOPE },
      open: { value: open },
    })
  // The provider is a scope too, so that another provider may return it as it is.
  return asScope((call: Call) => asScope({}, (use) => provider(use, call)), provider)
} as Scoped // The value's type exists in the types alone.

/** Runs the rest of a call inside the callback of a scoped provider. */
export function runScoped(call: InjectCall, name: string, scope: Scope, rest: Rest): unknown {
  if (!call.layer.data.untilDone) return enter(call, name, scope, rest)

  // A stream goes to the caller at once, while the scope stays open.
  let stream: unknown
  let handOver = (given: unknown): void => void (stream = given)
  const closed: unknown = enter(call, name, scope, (value, close) =>
    after(rest(value), (result) => {
      if (!isConsumedLater(result)) return result
      close()
      const [followed, usedUp] = holdOpen(call, name, result, () => closed)
      handOver(followed)
      return usedUp
    }),
  )
  handled(closed)
  if (stream || !isThenable(closed)) return stream ?? closed
  return new Promise((resolve, reject) => {
    handOver = resolve
    closed.then(resolve, reject)
  })
}

/**
 * Runs the provider, and returns the outcome of its last `use` once both have settled. `rest` may
 * call `close`, which rules out another try.
 */
function enter(
  call: InjectCall,
  name: string,
  scope: Scope,
  rest: (value: unknown, close: () => void) => unknown,
): unknown {
  let outcome: (() => unknown) | undefined
  let failure: { error: unknown } | undefined
  let isClosed = false
  const close = (): void => void (isClosed = true)

  function use(value: unknown): unknown {
    if (isClosed) return handled(Promise.reject(misuse(call, name, 'called use too late')))
    failure = undefined
    try {
      const result = after(rest(value, close), (settled) => settled)
      outcome = () => result
      return handled(result, (error) => (failure = { error }))
    } catch (error) {
      failure = { error }
      outcome = () => {
        throw error
      }
      throw error
    }
  }

  function fail(error: unknown): never {
    close()
    throw failure ? suppress(error, failure.error) : error
  }

  function conclude(): unknown {
    close()
    if (!outcome && call.answered) return rest(undefined, close)
    if (!outcome)
      throw misuse(call, name, 'did not call use; return the promise of the API that does')
    try {
      assertNoLateAnswer(call, name)
    } catch (error) {
      fail(error)
    }
    return outcome()
  }

  let returned: unknown
  try {
    returned = withCallback((own) => scope.open(own, call), use)
  } catch (error) {
    fail(error)
  }
  return isThenable(returned) ? Promise.resolve(returned).then(conclude, fail) : conclude()
}

/** The provider need not look at a promise, since its failure reaches the caller another way. */
function handled(result: unknown, onError: (error: unknown) => unknown = () => {}): unknown {
  if (isThenable(result)) result.then(undefined, onError)
  return result
}
