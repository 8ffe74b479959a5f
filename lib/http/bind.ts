import { DecorationError } from '../index.js'
import { routeParamsIn } from './calls.js'
import { copyOf } from './field.js'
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
  const keys = new Set(fields.flatMap(({ key, stem }) => (stem ? [key, stem] : [key])))
  const slots = new Map([...keys].map((key, slot) => [key, slot]))
  const readers = fields.map(({ key, stem, read }) => ({
    slot: slots.get(key)!,
    other: slots.get(stem ?? key)!,
    read,
  }))
  const assemble = assemblerFor(plan)

  return (query, hostArgs) => {
    const found = readQuery(query, slots, limits)
    if (found instanceof Refusal) return new QueryError([{ parameter: '', detail: found.detail }])
    const pending = readers.map(({ slot, other, read }) => read(found[slot] ?? found[other]))
    return afterAll(pending, (values) =>
      values.some((value) => value instanceof Refusal)
        ? errorFor(plan, values, (index) => !!found[readers[index]!.slot])
        : assemble(values, hostArgs),
    )
  }
}

function errorFor(
  { fields }: Plan,
  values: unknown[],
  wasSent: (index: number) => boolean,
): QueryError {
  const errors: QueryProblem[] = []
  let cause: unknown
  values.forEach((value, index) => {
    if (!(value instanceof Refusal)) return
    const { key, stem } = fields[index]!
    errors.push({ parameter: stem && !wasSent(index) ? stem : key, detail: value.detail })
    cause ??= value.cause
  })
  return new QueryError(errors, cause === undefined ? undefined : { cause })
}

/** The arguments are made from nothing, so a host's value shows in its own parameter only. */
function assemblerFor(plan: Plan): (values: unknown[], hostArgs: HostArgs) => unknown[] {
  const { signature, fields, hostParameters, routeParams } = plan
  const places = fields.map(({ place }) => place)
  const filled = [...places, ...hostParameters].filter(({ index }) => !signature[index]!.rest)
  const length = Math.max(0, ...filled.map(({ index }) => index + 1))
  const blank = Array.from({ length }, (): unknown => undefined)
  const holders = [
    ...new Set(places.filter(({ key }) => key !== undefined).map(({ index }) => index)),
  ]
  // Such a key must be defined: assigning may set the prototype, and leaving it out shows a method.
  const inherited = places.map(({ key }) => key !== undefined && key in Object.prototype)

  return (values, hostArgs) => {
    const args: any[] = blank.slice()
    for (const { index, pick } of hostParameters) args[index] = pick(hostArgs)
    for (const index of holders) {
      const start = signature[index]!.default
      args[index] = start ? copyOf(start) : {}
    }
    places.forEach((place, at) => {
      const value = values[at]
      if (inherited[at]) place.set(args, value ?? place.get(args))
      else if (value === undefined) return
      else if (place.key === undefined) place.set(args, value)
      else args[place.index][place.key] = value
    })
    routeParams?.set(args, routeParamsIn(hostArgs))
    return args
  }
}

/** The text of what `config.query` gave. */
export function queryText(query: unknown): string {
  if (typeof query === 'string') return query.startsWith('?') ? query.slice(1) : query
  if (query === undefined || query === null) return ''
  if (typeof (query as URLSearchParams).getAll === 'function')
    return (query as URLSearchParams).toString()
  throw new DecorationError('BAD_HOOK', 'acceptsGET: query must give a string or URLSearchParams', {
    got: query,
  })
}
