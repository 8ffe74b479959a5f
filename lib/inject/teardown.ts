// A generator provider: it yields its value once, and is resumed when the call is over.

import { runCoroutine } from '../kinds/co.js'
import { after } from '../pending.js'
import { followerOf, whenDone } from '../results/done/done.js'
import type { Ending } from '../results/done/ending.js'
import { followIterator } from '../results/done/iterator.js'
import type { LayerCall } from '../runner/layer.js'
import { fill, type Slot } from '../signature/place.js'
import { isAsync, tagOf } from '../values.js'
import { misuse, NEEDS_ASYNC, type Memo } from './memo.js'

type Provided = Generator | AsyncGenerator

/**
 * A co hook gets back what it yields, settled, so the same steps drive sync and async providers.
 */
export function runWithTeardown(outer: LayerCall<Memo>, provided: Provided): unknown {
  const { slot, untilDone } = outer.layer.memo
  const end = (ending: Ending): unknown => tearDown(slot, provided, ending)

  return runCoroutine(outer, function* (call) {
    const first: IteratorResult<unknown> = yield provided.next()
    if (first.done) throw misuse(slot, 'did not yield; it must yield once')

    let result: unknown
    try {
      const value: unknown = yield first.value
      // The provider has seen the outer call, and may have replaced its arguments.
      fill(slot, (call.args = outer.args), value)
      result = yield* call
      const follower = untilDone ? followerOf(result) : undefined
      if (follower === followIterator && isAsync(tagOf(provided))) throw misuse(slot, NEEDS_ASYNC)
      if (follower) return whenDone(result, end)
    } catch (error) {
      yield end({ how: 'failed', error })
      throw error
    }
    yield end({ how: 'finished' })
    return result
  })
}

/** After a cancel only the provider's `finally` runs, so that nothing is committed. */
function tearDown(slot: Slot, provided: Provided, { how, error }: Ending): unknown {
  const last =
    how === 'finished'
      ? provided.next()
      : how === 'failed'
        ? provided.throw(error)
        : provided.return(undefined)
  return after(last, ({ done }) => {
    if (done) return undefined
    return after(provided.return(undefined), () => {
      if (how === 'finished') throw misuse(slot, 'yielded again; it must yield once')
    })
  })
}
