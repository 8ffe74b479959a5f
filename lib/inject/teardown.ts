// A generator provider: it yields its value once, and is resumed when the call is over.

import { tell, type Done, type Ending, type Within } from '../follow/ending.js'
import { follow, hasSyncReader, isUsedUpLater } from '../follow/follow.js'
import { after } from '../pending.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { isAsync, tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC, refuseLateAnswer, type InjectCall, type Rest } from './layer.js'

type Provided = Generator | AsyncGenerator

export function runWithTeardown(
  call: InjectCall,
  name: string,
  provided: Provided,
  rest: Rest,
): unknown {
  /** After a cancel only the provider's `finally` runs, so that nothing is committed. */
  function tearDown({ how, error }: Ending): unknown {
    const last =
      how === 'finished'
        ? provided.next()
        : how === 'failed'
          ? provided.throw(error)
          : provided.return(undefined)
    return after(last, ({ done }) => {
      if (done) return refuseLateAnswer(call, name)
      return after(provided.return(undefined), () => {
        if (how === 'finished') throw misuse(call, name, 'yielded again; it must yield once')
      })
    })
  }

  function refuseSyncReader(result: unknown): void {
    if (isAsync(tagOf(provided)) && hasSyncReader(result)) throw misuse(call, name, NEEDS_ASYNC)
  }

  return after(provided.next(), ({ done, value }) => {
    if (!done) return ending(call, () => after(value, rest), tearDown, { check: refuseSyncReader })
    if (call.answered) return rest(undefined)
    throw misuse(call, name, 'did not yield; it must yield once')
  })
}

/** What to do with a result that is followed until it has been used up. */
interface Following {
  /** Throws to refuse it. */
  readonly check?: (result: unknown) => void
  readonly within?: Within
}

/** Runs the rest of a call, and tells `end` when and how that is over. */
export function ending(
  { layer }: InjectCall,
  rest: () => unknown,
  end: Done,
  { check, within }: Following,
): unknown {
  function onError(error: unknown): unknown {
    return after(tell(end, { how: 'failed', error }), () => {
      throw error
    })
  }

  function onValue(result: unknown): unknown {
    if (!layer.memo.untilDone || !isUsedUpLater(result)) {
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
