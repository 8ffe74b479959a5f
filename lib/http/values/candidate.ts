import { missing, type Issue } from './issue.js'

/** One value that the sent strings may stand for. */
export interface Candidate {
  readonly value: unknown
  /** What to report first if the schema rejects the value. */
  readonly issue?: Issue | undefined
  /** Whether the issue stands whatever the schema says. */
  readonly isRejected?: boolean | undefined
  /** Whether it is tried only if the schema found the previous candidate to have the wrong type. */
  readonly isGuess?: boolean | undefined
}

/** The candidate for a value that was not sent. */
export const ABSENT: Candidate = { value: undefined, issue: /* @__PURE__ */ missing() }

/** Gets a schema's own message for an empty string, after it rejected `ABSENT`. It never passes. */
export const BLANK: Candidate = { value: '' }
