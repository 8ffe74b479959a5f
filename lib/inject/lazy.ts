// On a generator function, a provider with teardown starts at the first `next()`, so that a
// generator which nobody reads holds nothing open.

import { DecorationError } from '../errors.js'
import type { Layer, Stack } from '../runner/layer.js'
import { layersIn } from '../runner/stack.js'
import type { Traits } from '../runner/traits.js'
import { isThenable, tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC } from './layer.js'
import type { InjectCall } from './model.js'
import { hasTeardown } from './open.js'

/** The outermost layer of a stack that replaces the result so often. */
export function findReplacer(often: Traits['replacesResult'], stack: Stack): Layer | undefined {
  return layersIn(stack).find(({ step }) => step.traits.replacesResult === often)
}

/** Runs `start` now, unless it opens something that a generator has to hold. */
export function atTheRightTime(
  call: InjectCall,
  name: string,
  given: unknown,
  start: () => unknown,
): unknown {
  if (!hasTeardown(given)) return start()
  const hasSyncReader = call.layer.data.startsLazily === 'GeneratorFunction'
  if (hasSyncReader && tagOf(given) !== 'Generator') throw misuse(call, name, NEEDS_ASYNC)
  return startLazily(call, name, start)
}

/** Runs `start` now, or returns a generator that runs it at its first `next()`. */
export function startLazily(call: InjectCall, name: string, start: () => any): unknown {
  const { startsLazily } = call.layer.data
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

/** The caller has a generator by now, so a hook's array would reach it as something else. */
function itemsOf({ who, layer }: InjectCall, result: any): any {
  const replacer = findReplacer('maybe', layer.inner)
  const isIterable = result?.[Symbol.asyncIterator] ?? result?.[Symbol.iterator]
  const isLazy = result?.[Symbol.asyncIterator] ?? result?.next
  if (isIterable && (isLazy || !replacer)) return result
  throw new DecorationError(
    'BAD_RESULT',
    `${who}: ${replacer?.step.name ?? 'a decorator'} replaces the generator, and so belongs outside inject; inside it, the result must be an iterator`,
    { got: result },
  )
}
