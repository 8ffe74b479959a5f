// The error for a request whose values are not valid.

import { HttpError } from '../errors/http-error.js'
import type { ProblemDetails, QueryProblem } from '../errors/problem.js'
import { MAX_ISSUES, type Issue, type PartIssues } from '../values/issue.js'
import { qualifiedKey } from './declared.js'
import { isSecret } from './requirements.js'
import type { Credential, Issues } from './types.js'

/** A path in a body is made of the client's keys, which may be of any length. */
const LONGEST_PARAMETER = 200

type Where = NonNullable<QueryProblem['in']>

type ListedIssue = readonly [where: Where, key: string, issue: Issue]

/** The one 400 for all that is wrong with a request's values. */
export class BadInput extends HttpError {
  readonly errors: QueryProblem[]

  constructor(issues: Issues, credentials: readonly Credential[]) {
    const all = listedOnce(issues)
    const errors = all.slice(0, MAX_ISSUES).map(([where, key, { detail }]) => ({
      in: where,
      parameter: key.slice(0, LONGEST_PARAMETER),
      // A schema's own message may quote the value too.
      detail: isSecret(credentials, where, key) ? 'is not valid' : detail,
    }))
    const unlisted = issues.reduce((count, [, part]) => count + part.unlisted, 0)
    const more = all.length + unlisted - errors.length
    const lines = errors.map((error) => `${error.parameter || `the ${error.in}`}: ${error.detail}`)

    super(400, lines.join('; ') + (more > 0 ? `; and ${more} more` : ''))
    this.errors = errors
  }

  override toJSON(): ProblemDetails {
    return { ...super.toJSON(), errors: this.errors }
  }
}

/** Where an endpoint and a provider reject the same key, only the issues of the first are listed. */
function listedOnce(all: Issues): ListedIssue[] {
  const firstByKey = new Map<string, PartIssues>()
  return all.flatMap(([where, issues]) =>
    issues.entries.flatMap(([key, issue]): ListedIssue[] => {
      const topic = qualifiedKey(where, key || issue.rule)
      if (!firstByKey.has(topic)) firstByKey.set(topic, issues)
      return firstByKey.get(topic) === issues ? [[where, key, issue]] : []
    }),
  )
}
