// The error for a request whose values are not valid.

import { HttpError } from '../errors/http-error.js'
import type { ProblemDetails, QueryProblem } from '../errors/problem.js'
import { MAX_ISSUES } from '../values/issue.js'
import type { Issues } from './types.js'

/** A path in a body is made of the client's keys, which may be of any length. */
const LONGEST_PARAMETER = 200

/** The one 400 for all that is wrong with a request's values. */
export class BadInput extends HttpError {
  readonly errors: QueryProblem[]

  constructor(issues: Issues) {
    const errors = issues
      .flatMap(([where, { entries }]) =>
        entries.slice(0, MAX_ISSUES).map(([key, { detail }]) => ({
          in: where,
          parameter: key.slice(0, LONGEST_PARAMETER),
          detail,
        })),
      )
      .slice(0, MAX_ISSUES)
    const count = issues.reduce((sum, [, part]) => sum + part.entries.length + part.unlisted, 0)
    const more = count - errors.length
    const lines = errors.map((error) => `${error.parameter || `the ${error.in}`}: ${error.detail}`)

    super(400, lines.join('; ') + (more > 0 ? `; and ${more} more` : ''))
    this.errors = errors
  }

  override toJSON(): ProblemDetails {
    return { ...super.toJSON(), errors: this.errors }
  }
}
