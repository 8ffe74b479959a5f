// On a generator function, a provider with teardown starts at the first `next()`, so that a
// generator which nobody reads holds nothing open.

import { DecorationError } from '../errors.js'
import type { Layer, Stack } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'
import type { Traits } from '../runner/traits.js'
import { isThenable, tagOf } from '../values.js'
import { hasTeardown, open } from './forms.js'
import { misuse, NEEDS_ASYNC, type InjectCall, type Rest } from './layer.js'
import { judged } from './served.js'

/** The outermost layer of a stack that replaces the result so often. */
export function replacing(often: Traits['replacesResult'], stack: Stack): Layer | undefined {
  return layersIn(stack).find(({ step }) => step.traits.replacesResult === often)
}

/** `open`, at the right time. `rest` also learns whether the value had to be waited for. */
export function opening(
  call: InjectCall,
  name: string,
  given: unknown,
  rest: (value: unknown, waited: boolean) => unknown,
): unknown {
  function start(): unknown {
    let waited = false
    const inside: Rest = (value) => rest(value, waited)
    const result = open(call, name, given, inside, judged(call, inside))
    waited = true
    return result
  }
  if (!hasTeardown(given)) return start()
  const hasSyncReader = call.layer.memo.startsLazily === 'GeneratorFunction'
  if (hasSyncReader && tagOf(given) !== 'Generator') throw misuse(call, name, NEEDS_ASYNC)
  return startingLazily(call, name, start)
}

/** Runs `start` now, or gives a generator that runs it at its first `next()`. */
export function startingLazily(call: InjectCall, name: string, start: () => any): unknown {
  const { startsLazily } = call.layer.memo
  if (!startsLazily) return start()
  if (startsLazily === 'AsyncGeneratorFunction') {
    return (async function* () {
      return yield* itemsOf(call, await start())
    })()
  }

  return (function* () {
    const started: unknown = start()
    if (!isThenable(started)) return yield* itemsOf(call, started)
    // The provider has begun, and ends as it would for a reader that left.
    Promise.resolve(started)
      .then((generator) => generator?.return?.())
      .catch(() => {})
    throw misuse(call, name, `or a hook beneath it ${NEEDS_ASYNC}`)
  })()
}

/** The caller has a generator by now, so a hook's list would reach it as something else. */
function itemsOf({ who, layer }: InjectCall, result: any): any {
  const replacer = replacing('maybe', layer.inner)
  const isIterable = result?.[Symbol.asyncIterator] ?? result?.[Symbol.iterator]
  const isLazy = result?.[Symbol.asyncIterator] ?? result?.next
  if (isIterable && (isLazy || !replacer)) return result
  throw new DecorationError(
    'BAD_RESULT',
    `${who}: ${replacer?.step.name ?? 'a decorator'} replaces the generator, and so belongs outside inject; beneath it, the result must be an iterator`,
    { got: result },
  )
}
