import { HttpError } from '../errors/http-error.js'
import type { ProblemDetails, QueryProblem } from '../errors/problem.js'
import { MOST_LISTED, Refusals } from '../values/refusal.js'

/** A path in a body is made of the client's keys, which may be of any length. */
const LONGEST_PARAMETER = 200

type Where = NonNullable<QueryProblem['in']>

/** The one 400 for all that is wrong with a request's values. */
export class BadInput extends HttpError {
  readonly errors: QueryProblem[]

  /** Takes the reading of each part, and lists those that are `Refusals`. */
  constructor(readings: readonly (readonly [where: Where, reading: unknown])[]) {
    const refused = readings.filter((one): one is [Where, Refusals] => one[1] instanceof Refusals)
    const errors = refused
      .flatMap(([where, { list }]) =>
        list.slice(0, MOST_LISTED).map(([key, { detail }]) => ({
          in: where,
          parameter: key.slice(0, LONGEST_PARAMETER),
          detail,
        })),
      )
      .slice(0, MOST_LISTED)
    const all = refused.reduce((count, [, { list, unlisted }]) => count + list.length + unlisted, 0)
    const more = all - errors.length
    const lines = errors.map((error) => `${error.parameter || `the ${error.in}`}: ${error.detail}`)

    super(400, lines.join('; ') + (more > 0 ? `; and ${more} more` : ''))
    this.errors = errors
  }

  override toJSON(): ProblemDetails {
    return { ...super.toJSON(), errors: this.errors }
  }
}
