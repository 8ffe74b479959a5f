import { withTraits } from '../builders/add-ons.js'
import { codecoration, type CoCall, type Decorator } from '../index.js'
import type { Outcome, OutcomeEffect } from './types.js'

function* outcomeOf(call: CoCall): Generator<unknown, Outcome<unknown>> {
  try {
    return { ok: true, value: yield* call }
  } catch (error) {
    return { ok: false, error }
  }
}

/** Returns `{ ok: true, value }` or `{ ok: false, error }`, and never throws or rejects. */
export const toOutcome = /* @__PURE__ */ withTraits(
  { replacesResult: 'always' },
  /* @__PURE__ */ codecoration(outcomeOf, { name: 'toOutcome' }),
) as Decorator<[], OutcomeEffect> // The value's type is the target's, not the hook's.
