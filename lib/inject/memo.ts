import { DecorationError } from '../errors.js'
import type { Slot } from '../signature/place.js'

/** What the layer of a provider keeps. */
export interface Memo {
  readonly slot: Slot
  /** Whether its teardown waits until the result has been used up. */
  readonly untilDone: boolean
  /** The tag of a generator function on which it starts at the first `next()`. */
  readonly startsLazily: unknown
}

/** The error for a provider that is at fault. */
export function misuse({ who, name }: Slot, fault: string): DecorationError {
  return new DecorationError('BAD_HOOK', `${who}: the provider of "${name}" ${fault}`)
}

/** The fault of a provider that a reader would have to wait for, and cannot. */
export const NEEDS_ASYNC =
  'has to be waited for, which a sync generator cannot do; make it an async function*'
