// A generator provider: it yields its value once, and is resumed when the call is over.

import { callDone, type Done, type Ending, type Within } from '../follow/ending.js'
import { follow, hasSyncReader, isConsumedLater } from '../follow/follow.js'
import { after } from '../pending.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { isAsync, tagOf } from '../values.js'
import { bindToScope } from './async-scope.js'
import { assertNoLateAnswer, misuse, NEEDS_ASYNC } from './layer.js'
import type { InjectCall, Rest } from './model.js'

type Provided = Generator | AsyncGenerator

/** Runs the rest of a call at a generator's `yield`, and then its teardown. */
export function runWithTeardown(
  call: InjectCall,
  name: string,
  provided: Provided,
  rest: Rest,
): unknown {
  function check(result: unknown): void {
    if (isAsync(tagOf(provided)) && hasSyncReader(result)) throw misuse(call, name, NEEDS_ASYNC)
  }
  return untilYield(call, name, provided, (value, tearDown) =>
    tearDown ? onEnd(call, () => after(value, rest), tearDown, { check }) : rest(undefined),
  )
}

/** Runs a generator to its `yield`, and leaves the teardown to `keep`, unless that throws. */
export function keepOpen(
  call: InjectCall,
  name: string,
  provided: Provided,
  keep: (value: unknown, tearDown?: () => unknown) => void,
): unknown {
  return untilYield(call, name, provided, (value, tearDown) =>
    onEnd(
      call,
      () => after(value, (settled) => keep(settled, () => tearDown!({ how: 'finished' }))),
      (ending) => ending.how === 'failed' && tearDown?.(ending),
    ),
  )
}

/** `use` gets no teardown where the generator has answered the call and returned. */
function untilYield(
  call: InjectCall,
  name: string,
  provided: Provided,
  use: (value: unknown, tearDown?: Done) => unknown,
): unknown {
  /** After a cancel only the provider's `finally` runs, so that nothing is committed. */
  const tearDown = bindToScope(({ how, error }: Ending): unknown => {
    const last =
      how === 'finished'
        ? provided.next()
        : how === 'failed'
          ? provided.throw(error)
          : provided.return(undefined)
    return after(last, ({ done }) => {
      if (done) return assertNoLateAnswer(call, name)
      return after(provided.return(undefined), () => {
        if (how === 'finished') throw misuse(call, name, 'yielded again; it must yield once')
      })
    })
  })

  return after(provided.next(), ({ done, value }) => {
    if (!done) return use(value, tearDown)
    if (call.answered) return use(undefined)
    throw misuse(call, name, 'did not yield; it must yield once')
  })
}

/** What to do with a result that is followed until it has been used up. */
interface Following {
  /** Is told of it first, and may throw to reject it. */
  readonly check?: (result: unknown) => void
  readonly within?: Within
}

/** Runs the rest of a call, and tells `end` when and how that is over. */
export function onEnd(
  { layer }: InjectCall,
  rest: () => unknown,
  end: Done,
  { check, within }: Following = {},
): unknown {
  function onError(error: unknown): unknown {
    return after(callDone(end, { how: 'failed', error }), () => {
      throw error
    })
  }

  function onValue(result: unknown): unknown {
    if (!layer.data.untilDone || !isConsumedLater(result)) {
      return after(end({ how: 'finished' }), () => result)
    }
    try {
      check?.(result)
      return follow(result, end, within)
    } catch (error) {
      return onError(error)
    }
  }

  let result: unknown
  try {
    result = rest()
  } catch (error) {
    return onError(error)
  }
  return waitsFor(layer, result) ? whenSettled(layer, result, onValue, onError) : onValue(result)
}
