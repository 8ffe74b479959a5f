import { HttpError } from '../errors/http-error.js'
import type { ProblemDetails, QueryProblem } from '../errors/problem.js'
import { isSecret, spotOf, type Credential } from '../handlers/credential.js'
import { MOST_LISTED, type Refusal, type Refusals } from '../values/refusal.js'

/** A path in a body is made of the client's keys, which may be of any length. */
const LONGEST_PARAMETER = 200

type Where = NonNullable<QueryProblem['in']>

/** The refusals of each part that has any. */
export type Faults = readonly (readonly [where: Where, refusals: Refusals])[]

type Fault = readonly [where: Where, key: string, refusal: Refusal]

/** The one 400 for all that is wrong with a request's values. */
export class BadInput extends HttpError {
  readonly errors: QueryProblem[]

  constructor(faults: Faults, credentials: readonly Credential[]) {
    const all = listedOnce(faults)
    const errors = all.slice(0, MOST_LISTED).map(([where, key, { detail }]) => ({
      in: where,
      parameter: key.slice(0, LONGEST_PARAMETER),
      // A schema's own message may quote the value too.
      detail: isSecret(credentials, where, key) ? 'is not valid' : detail,
    }))
    const unlisted = faults.reduce((count, [, refusals]) => count + refusals.unlisted, 0)
    const more = all.length + unlisted - errors.length
    const lines = errors.map((error) => `${error.parameter || `the ${error.in}`}: ${error.detail}`)

    super(400, lines.join('; ') + (more > 0 ? `; and ${more} more` : ''))
    this.errors = errors
  }

  override toJSON(): ProblemDetails {
    return { ...super.toJSON(), errors: this.errors }
  }
}

/** Where an endpoint and a provider refuse the same key, the first of them speaks for both. */
function listedOnce(faults: Faults): Fault[] {
  const speakers = new Map<string, Refusals>()
  return faults.flatMap(([where, refusals]) =>
    refusals.list.flatMap(([key, refusal]): Fault[] => {
      const topic = spotOf(where, key || refusal.rule)
      if (!speakers.has(topic)) speakers.set(topic, refusals)
      return speakers.get(topic) === refusals ? [[where, key, refusal]] : []
    }),
  )
}
