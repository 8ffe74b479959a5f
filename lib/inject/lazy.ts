// On a generator function, a provider with teardown starts at the first `next()`, so that a
// generator which nobody reads holds nothing open.

import { DecorationError } from '../errors.js'
import type { LayerCall, Stack } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'
import { isThenable, tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC, type Memo } from './memo.js'

/** Whether a layer is there to give something else than what its function gives, such as a list. */
export function replacesResult(stack: Stack): boolean {
  return layersIn(stack).some(({ step: { kind, name } }) =>
    kind.name === 'post' ? name !== 'mapEach' : name === 'toOutcome',
  )
}

/** Runs `start` now, or gives a generator that runs it at its first `next()`. */
export function startingLazily(call: LayerCall<Memo>, given: unknown, start: () => any): unknown {
  const { slot, startsLazily } = call.layer.memo
  if (!startsLazily) return start()
  if (startsLazily === 'AsyncGeneratorFunction') {
    return (async function* () {
      return yield* iterable(call, await start())
    })()
  }

  if (tagOf(given) !== 'Generator') throw misuse(slot, NEEDS_ASYNC)
  return (function* () {
    const started: unknown = start()
    if (!isThenable(started)) return yield* iterable(call, started)
    // The provider has begun, and ends as it would for a reader that left.
    Promise.resolve(started)
      .then((generator) => generator?.return?.())
      .catch(() => {})
    throw misuse(slot, `or a hook beneath it ${NEEDS_ASYNC}`)
  })()
}

function iterable({ who }: LayerCall, result: any): any {
  if (result?.[Symbol.asyncIterator] ?? result?.[Symbol.iterator]) return result
  throw new DecorationError(
    'BAD_RESULT',
    `${who}: a decorator that replaces a generator belongs outside inject; the result must be iterable`,
    { got: result },
  )
}
