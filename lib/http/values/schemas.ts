// One value through a Standard Schema.

import { after } from '../../pending.js'
import type { Input } from '../../schema/input.js'
import { inputOf } from '../../schema/libraries.js'
import type { StandardSchema, ValidationResult } from '../../schema/standard.js'
import { ABSENT, type Candidate } from './candidate.js'
import { issueDespite, Trial } from './trial.js'
import { safeValidate } from './validate.js'

/**
 * The schema's output for the first candidate that it accepts, an issue, or a promise of either.
 * Without a candidate, it validates `undefined`.
 */
export function readThrough(
  schema: StandardSchema,
  candidates: readonly Candidate[],
  input: Input = inputOf(schema),
): unknown {
  const first = candidates[0] ?? ABSENT
  if (first.isRejected) return first.issue
  const result = safeValidate(schema, first.value)
  if (result instanceof Promise || result.issues)
    return tryOthers(schema, new Trial(schema, input, candidates), result)
  return issueDespite(result.value, first, input) ?? result.value
}

function tryOthers(
  schema: StandardSchema,
  trial: Trial,
  pending: ValidationResult | Promise<ValidationResult>,
): unknown {
  return after(pending, (result) => {
    if (trial.advance(result.issues ?? [], result.unlisted)) {
      const { isRejected, issue, value } = trial.current
      return isRejected ? issue : tryOthers(schema, trial, safeValidate(schema, value))
    }
    const output = result.issues ? undefined : result.value
    return trial.issueWith(output) ?? output
  })
}
