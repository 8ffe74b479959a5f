import { after } from '../../pending.js'
import type { HandlerCall } from '../adapters/calls.js'
import { QueryError } from '../errors/query-error.js'
import { warnOfBareFlags } from '../values/bare-flags.js'
import { Issue, ofWhole, PartIssues } from '../values/issue.js'
import { withNearMisses } from '../values/near-misses.js'
import { withinPairLimit } from '../values/pair-limit.js'
import { limitsOf, readPairs } from '../values/pairs.js'
import type { Reading } from '../values/part.js'
import { warnOfThrown } from '../values/validate.js'
import type { Warn } from '../values/warn.js'
import { assemblerFor } from './assemble.js'
import { queryString, type QueryConfig } from './config.js'
import type { Plan } from './plan.js'

/** Returns the handler's arguments for a framework's call, a `QueryError`, or a promise of either. */
export type Binder = (call: HandlerCall) => Bound | Promise<Bound>

/** The handler's arguments, or the reason why there are none. */
export type Bound = unknown[] | QueryError

/** The binder that carries out a plan. */
export function binderFor(plan: Plan, config: QueryConfig, warn: Warn): Binder {
  const { query, nearMisses = 'warn' } = config
  const limits = limitsOf(config.limits)
  const { part } = plan
  const splits = part.fields.some((field) => field.options?.split)
  const assemble = assemblerFor(plan)

  function settle(reading: Reading, call: HandlerCall): Bound | Promise<Bound> {
    return after(reading, (settled) => {
      if (!(settled instanceof PartIssues)) return assemble(settled, call)
      warnOfThrown(settled, warn)
      return explain(settled, call)
    })
  }

  return (call) => {
    const { adapter, args } = call
    const pairs = readPairs(
      query ? queryString(query(args[0])) : adapter.query(args),
      part.keys,
      limits,
    )
    const found = splits ? withinPairLimit(pairs, part, limits) : pairs
    if (found instanceof Issue) return errorFor(ofWhole(found))
    if (adapter.blursBareKeys) warnOfBareFlags(part, found, warn)

    const reading = withNearMisses(part.read(found), part, found, nearMisses, warn)
    return Array.isArray(reading) ? assemble(reading, call) : settle(reading, call)
  }
}

/** Whoever asks for `id` on the route `/items/:id` needs to hear where it was looked for. */
function explain(
  issues: PartIssues,
  { adapter, args }: HandlerCall,
): QueryError | Promise<QueryError> {
  if (!issues.entries.some(([, { facts }]) => facts.missing)) return errorFor(issues)
  return after(adapter.params(args), (params) => {
    const entries = issues.entries.map(([key, issue]) => {
      const isRoutes = issue.facts.missing && Object.hasOwn(params ?? {}, key)
      return [
        key,
        isRoutes
          ? issue.withNote("it was looked for in the query, not in the route's params")
          : issue,
      ] as const
    })
    return errorFor(new PartIssues(entries))
  })
}

function errorFor({ entries }: PartIssues): QueryError {
  const errors = entries.map(([parameter, { detail }]) => ({ parameter, detail }))
  const cause = entries.map(([, { facts }]) => facts.cause).find((thrown) => thrown !== undefined)
  return new QueryError(errors, cause === undefined ? undefined : { cause })
}
