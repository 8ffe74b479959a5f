import { isThenable } from '../index.js'
import { assemblerFor } from './assemble.js'
import type { HostArgs } from './hosts.js'
import { afterAll } from './pending.js'
import type { Plan } from './plan.js'
import { QueryError, Refusal, type QueryProblem } from './problem.js'
import { readQuery } from './query.js'
import type { Limits } from './types.js'

/** Gives the handler's arguments for a query, a `QueryError`, or a promise of either. */
export type Binder = (query: string, hostArgs: HostArgs) => unknown

export function binderFor(
  plan: Plan,
  { length = 1024 * 1024, pairs = 10_000 }: Limits = {},
): Binder {
  const { fields } = plan
  const limits = { length, pairs }
  const keys = [...new Set(fields.flatMap(({ key, stem }) => [key, stem ?? key]))]
  const readers = fields.map(({ key, stem, read }) => ({
    slot: keys.indexOf(key),
    other: keys.indexOf(stem ?? key),
    read,
  }))
  const assemble = assemblerFor(plan)

  return (query, hostArgs) => {
    const found = readQuery(query, keys, limits)
    if (found instanceof Refusal) return new QueryError([{ parameter: '', detail: found.detail }])
    const values = readers.map(({ slot, other, read }) => read(found[slot] ?? found[other]))
    if (values.every(isBound)) return assemble(values, hostArgs)
    return afterAll(values, (settled) =>
      settled.every(isBound)
        ? assemble(settled, hostArgs)
        : errorFor(plan, settled, (key) => found[keys.indexOf(key)] !== undefined),
    )
  }
}

function isBound(value: unknown): boolean {
  return typeof value !== 'object' || !(value instanceof Refusal || isThenable(value))
}

/** A missing `page2` is reported as `page`, but a missing `sha256` as itself. */
const LIKELY_RENAMED = /(?:\$\d+|\D[2-9])$/

function errorFor(
  { fields }: Plan,
  values: unknown[],
  wasSent: (key: string) => boolean,
): QueryError {
  const errors: QueryProblem[] = []
  let cause: unknown
  values.forEach((value, index) => {
    if (!(value instanceof Refusal)) return
    const { key, stem } = fields[index]!
    const isStem = stem && !wasSent(key) && (wasSent(stem) || LIKELY_RENAMED.test(key))
    errors.push({ parameter: isStem ? stem : key, detail: value.detail })
    cause ??= value.cause
  })
  return new QueryError(errors, cause === undefined ? undefined : { cause })
}
