// What the layer of one injected name keeps, and how it ends: by running what is inside.

import { DecorationError } from '../errors.js'
import { copyOf } from '../runner/arguments.js'
import { checked } from '../runner/call.js'
import type { Carried, LayerCall } from '../runner/layer.js'
import { fill, type Slot } from '../signature/place.js'

export interface Memo {
  readonly slot: Slot
  /** Whether its teardown waits until the result has been used up. */
  readonly untilDone: boolean
  /** The tag of a generator function on which it starts at the first `next()`. */
  readonly startsLazily: unknown
}

export type InjectCall = LayerCall<Memo>

/** Runs the rest of a call with a provider's value, and gives the result. */
export type Rest = (value: unknown) => unknown

/** Gives a provider's answer, or else runs what is inside with a value in the layer's slot. */
export function runWith(call: InjectCall, value: unknown, carried: Carried | undefined): unknown {
  const { answered } = call
  if (answered) {
    // So an answer that is found later is known to have come too late.
    call.answered = undefined
    return answered['~answer']
  }
  const args = copyOf(checked(call, call.args))
  fill(call.layer.memo.slot, args, value)
  return call.inside(call.self, args, carried)
}

/** The error for a provider that is at fault. */
export function misuse({ who }: { who: string }, name: string, fault: string): DecorationError {
  return new DecorationError('BAD_HOOK', `${who}: the provider of "${name}" ${fault}`)
}

/** The fault of a provider that a reader would have to wait for, and cannot. */
export const NEEDS_ASYNC =
  'has to be waited for, which a sync generator cannot do; make it an async function*'

/** Throws if a provider has answered after the function has run. */
export function refuseLateAnswer(call: InjectCall, name: string): void {
  if (!call.answered) return
  call.answered = undefined
  throw misuse(call, name, 'answered after the function had run; to recover, use an error hook')
}
