// One value through a Standard Schema.

import { after } from '../../pending.js'
import type { Input } from '../../schema/input.js'
import { libraryOf } from '../../schema/libraries.js'
import { lazily } from '../../schema/once.js'
import type { StandardSchema, Verdict } from '../../schema/standard.js'
import { offer } from './offer.js'
import { faultInOutput, Trial } from './trial.js'
import { NOTHING, type Way } from './ways.js'

/**
 * What a schema takes. It is asked when first needed, since a lazy schema may not be ready before.
 */
export function lazyInputOf(schema: StandardSchema): () => Input {
  return lazily(() => libraryOf(schema).inputOf(schema))
}

/**
 * The schema's output for the first way that it takes, a refusal, or a promise of either. Without
 * any way, the schema is asked what it makes of no value.
 */
export function readThrough(schema: StandardSchema, ways: readonly Way[]): unknown {
  const first = ways[0] ?? NOTHING
  if (first.barred) return first.fault
  const verdict = offer(schema, first.value)
  if (verdict instanceof Promise || verdict.issues) return follow(new Trial(schema, ways), verdict)
  return faultInOutput(verdict.value, first) ?? verdict.value
}

function follow(trial: Trial, pending: Verdict | Promise<Verdict>): unknown {
  return after(pending, (verdict) => {
    if (trial.hear(verdict.issues ?? [], verdict.unlisted)) {
      const { barred, fault, value } = trial.way
      return barred ? fault : follow(trial, offer(trial.schema, value))
    }
    const output = verdict.issues ? undefined : verdict.value
    return trial.refusal(output) ?? output
  })
}
