import { codecoration, type Decorator } from '../index.js'
import type { Outcome, OutcomeEffect } from './types.js'

/** Gives `{ ok: true, value }` or `{ ok: false, error }`, and never throws or rejects. */
export const toOutcome = /* @__PURE__ */ codecoration(
  function* (call): Generator<unknown, Outcome<unknown>> {
    try {
      return { ok: true, value: yield* call }
    } catch (error) {
      return { ok: false, error }
    }
  },
  { name: 'toOutcome' },
) as unknown as Decorator<[], OutcomeEffect> // The value's type is the target's, not the hook's.
