import { after } from '../../pending.js'
import { QueryError } from '../errors/query-error.js'
import type { HostCall } from '../handlers/host-calls.js'
import { warnOfBareFlags } from '../values/bare-flags.js'
import { mindingNearMisses } from '../values/near-misses.js'
import { warnOfThrown } from '../values/offer.js'
import { withinPairLimit } from '../values/pair-limit.js'
import { limitsOf, readPairs } from '../values/pairs.js'
import type { Reading } from '../values/part.js'
import { Refusal, Refusals } from '../values/refusal.js'
import type { Warn } from '../values/warn.js'
import { assemblerFor } from './assemble.js'
import { queryText, type QueryConfig } from './config.js'
import type { Plan } from './plan.js'

/** Returns the handler's arguments for a framework's call, a `QueryError`, or a promise of either. */
export type Binder = (call: HostCall) => Bound | Promise<Bound>

/** The handler's arguments, or the reason why there are none. */
export type Bound = unknown[] | QueryError

/** The binder that carries out a plan. */
export function binderFor(plan: Plan, config: QueryConfig, warn: Warn): Binder {
  const { query, nearMisses = 'warn' } = config
  const limits = limitsOf(config.limits)
  const part = mindingNearMisses(plan.part, nearMisses, warn)
  const splits = part.wanted.some((field) => field.form?.split)
  const assemble = assemblerFor(plan)

  function settle(reading: Reading, call: HostCall): Bound | Promise<Bound> {
    return after(reading, (settled) => {
      if (!(settled instanceof Refusals)) return assemble(settled, call)
      warnOfThrown(settled, warn)
      return explain(settled, call)
    })
  }

  return (call) => {
    const { host, args } = call
    const pairs = readPairs(query ? queryText(query(args[0])) : host.query(args), part.keys, limits)
    const found = splits ? withinPairLimit(pairs, part, limits) : pairs
    if (found instanceof Refusal) return errorFor(new Refusals([['', found]]))
    if (host.blursBareKeys) warnOfBareFlags(part, found, warn)

    const reading = part.read(found)
    return Array.isArray(reading) ? assemble(reading, call) : settle(reading, call)
  }
}

/** Whoever asks for `id` on the route `/items/:id` needs to hear where it was looked for. */
function explain(issues: Refusals, { host, args }: HostCall): QueryError | Promise<QueryError> {
  if (!issues.list.some(([, { facts }]) => facts.missing)) return errorFor(issues)
  return after(host.params(args), (params) => {
    const list = issues.list.map(([key, issue]) => {
      const isRoutes = issue.facts.missing && Object.hasOwn(params ?? {}, key)
      return [
        key,
        isRoutes
          ? issue.noting("it was looked for in the query, not in the route's params")
          : issue,
      ] as const
    })
    return errorFor(new Refusals(list))
  })
}

function errorFor({ list }: Refusals): QueryError {
  const errors = list.map(([parameter, { detail }]) => ({ parameter, detail }))
  const cause = list.map(([, { facts }]) => facts.cause).find((thrown) => thrown !== undefined)
  return new QueryError(errors, cause === undefined ? undefined : { cause })
}
