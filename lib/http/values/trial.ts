// Validates the candidates for one value in turn, until one passes or an issue stands.

import { after } from '../../pending.js'
import { isAny, type Input } from '../../schema/input.js'
import { inputOf, libraryOf } from '../../schema/libraries.js'
import { linesOf } from '../../schema/standard.js'
import type { SchemaIssue, StandardSchema, ValidationResult } from '../../schema/standard.js'
import { ABSENT, BLANK, type Candidate } from './candidate.js'
import { Issue } from './issue.js'
import { safeValidate, Thrown } from './validate.js'

/** Some libraries repeat the whole input in their message. */
const MAX_MESSAGE = 500

/**
 * A schema's issues as one of ours, after what was already known to be wrong. Issues of different
 * items are listed separately.
 */
export function issueOf(issues: readonly SchemaIssue[], known?: Issue, unlisted = 0): Issue {
  const [first] = issues
  const lines = linesOf(issues, unlisted)
  const areSeparate = !known && issues.every(({ path }) => path?.length)
  const [rule, ...others] = (areSeparate ? lines : [lines.join('; ')]).map((line) =>
    line.slice(0, MAX_MESSAGE),
  )
  // A schema that throws on an absent value has only said that it needs one.
  if (known) return known.withNote(rule!)
  const facts = first instanceof Thrown ? { cause: first.cause } : {}
  return new Issue(rule!, facts).and(others.map((line) => new Issue(line)))
}

/** The progress through the candidates for one value. */
export class Trial {
  /** The candidate that is being validated. */
  current: Candidate
  readonly #schema: StandardSchema
  readonly #input: Input
  readonly #remaining: Candidate[]
  #issue: Issue | undefined

  constructor(schema: StandardSchema, input: Input, candidates: readonly Candidate[]) {
    this.#schema = schema
    this.#input = input
    this.current = candidates[0] ?? ABSENT
    this.#remaining = candidates.slice(1)
  }

  /** Takes the schema's issues with the current candidate, and moves to the next if that may help. */
  advance(issues: readonly SchemaIssue[], unlisted = 0): boolean {
    const isMismatch = (issue: SchemaIssue): boolean =>
      issue instanceof Thrown
        ? this.current === BLANK || (issue.cause as Error | undefined)?.name === 'TypeError'
        : !issue.path?.length && libraryOf(this.#schema).isMismatch(issue)

    if (issues.length === 0) {
      if (this.current !== BLANK) this.#issue = undefined
      return false
    }
    const hasWrongType = issues.every(isMismatch)
    // That a later candidate has the wrong type says less than what was wrong with an earlier one.
    if (!hasWrongType || (!this.#issue && this.current !== BLANK))
      this.#issue = issueOf(issues, this.current.issue, unlisted)
    const next = this.#remaining.shift()
    if (!next || (next.isGuess && !hasWrongType)) return false
    this.current = next
    return true
  }

  /** The issue that stands at the end, if any. `output` is what the schema made of the value. */
  issueWith(output: unknown): Issue | undefined {
    const { current } = this
    return (!current.isRejected && this.#issue) || issueDespite(output, current, this.#input)
  }
}

/** The issue with a candidate that the schema has let pass, as a careless conversion may. */
export function issueDespite(
  output: unknown,
  candidate: Candidate,
  input: Input,
): Issue | undefined {
  if (candidate.isRejected || (candidate === ABSENT && isMadeOfUndefined(output, input)))
    return candidate.issue
  if (typeof output !== 'object' && !Number.isNaN(output)) return undefined
  const item: unknown = Array.isArray(output) ? output.find(isInvalid) : output
  if (!isInvalid(item)) return undefined
  const rule = item instanceof Date ? 'must be a date' : 'must be a number'
  return candidate.issue?.withNote(rule) ?? new Issue(rule)
}

/** `z.coerce.string()` turns an absent value into a string. A default may hold that word too. */
function isMadeOfUndefined(output: unknown, input: Input): boolean {
  return (
    typeof output === 'string' &&
    /undefined/i.test(output) &&
    input.some(
      (node) => !node.isOptional && (node.coerces || (isAny(node) && /^undefined$/i.test(output))),
    )
  )
}

function isInvalid(value: unknown): boolean {
  return Number.isNaN(value instanceof Date ? value.getTime() : value)
}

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
