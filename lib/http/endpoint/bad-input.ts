// What becomes of a request whose values are not valid.

import { isPlainObject } from '../../index.js'
import type { Halt } from '../../inject/context.js'
import { HttpError } from '../errors/http-error.js'
import type { ProblemDetails, QueryProblem } from '../errors/problem.js'
import { isSecret, spotOf, type Credential } from '../handlers/credential.js'
import { MOST_LISTED, type Refusal, type Refusals } from '../values/refusal.js'
import type { EndpointConfig } from './config.js'
import type { Values } from './declared.js'
import {
  requirementOf,
  type Input,
  type PlannedRequirement,
  type Requirement,
} from './requirements.js'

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

/** Sets the app's own status on an error from reading a request, where it would be a 400. */
export function asBadInput(error: HttpError, errors: EndpointConfig['errors']): void {
  const status = errors !== 'throw' && errors?.badInput
  if (status && error.status === 400) error.status = error.statusCode = status
}

/**
 * Authentication comes before validation, so on bad input the steps still run, down to the last one
 * that needs a credential. None may go on with `undefined` for a rejected value: reading one throws.
 */
export function haltFor(
  error: HttpError,
  names: readonly string[],
  requirements: readonly PlannedRequirement[],
  values: Values,
  inputs: Map<unknown, Input>,
): Halt {
  function get(): never {
    throw error
  }
  function withhold(object: object, keys: readonly string[]): object {
    for (const key of keys)
      if (!Object.hasOwn(object, key)) Reflect.defineProperty(object, key, { get })
    return object
  }

  const invalid = new Set<unknown>()
  for (const { dependency, parts } of requirements) {
    if (inputs.has(requirementOf(dependency))) continue
    const keys = [...parts.flatMap((part) => part.names), 'bytes']
    const value = withhold({ request: values.request, response: values.response }, keys)
    inputs.set(requirementOf(dependency), { value })
    invalid.add(value)
  }
  const rejected = names.filter((name) => !Object.hasOwn(values, name))
  return {
    error,
    mustRun: (input) => (input as Requirement).credential !== undefined,
    isInvalid: (value) => invalid.has(value),
    // A copy of the values, such as each `inject` passes on, lacks the getters.
    beforeLayer: ([given]) => isPlainObject(given) && withhold(given, rejected),
  }
}
