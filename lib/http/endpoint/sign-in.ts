// Who a client is comes before what it has sent, so that a stranger learns nothing of the schema.

import type { AnyFunction } from '../../index.js'
import { failingAfter, leadingTo, needsInForce } from '../../inject/beneath.js'
import { inForce, reachedFrom, type Need } from '../../inject/recipe.js'
import { HttpError } from '../errors/http-error.js'
import type { Credential } from '../handlers/credential.js'
import type { Adapter, HostArgs } from '../adapters/adapter.js'
import type { Found, Sent } from '../values/pairs.js'
import type { Asked, Asks } from './asks.js'
import type { Values } from './declared.js'
import { exchangeOf } from './exchange.js'
import { findersFor } from './find.js'
import type { Arrived, Rules } from './readers.js'

/** All that an endpoint does about the credentials of its providers. */
export interface SignIn {
  /** The value of `WWW-Authenticate` for any 401, or `''` if no credential has a scheme. */
  readonly challenge: string
  /** Gives each credential to its provider, or throws a 401. */
  read(host: Adapter, args: HostArgs, values: Values): void
  /** The function to call for bad input. It throws that error, unless a provider refuses first. */
  checking(values: Values, badInput: HttpError): AnyFunction
}

/** A query that is over a limit is bad input, which is not for a stranger to hear of. */
const NO_LIMITS = { length: Infinity, pairs: Infinity }

/**
 * Plans the sign-in, unless no provider needs a credential. `name` is that of the function, and
 * `declared` are the keys that the request gives it.
 */
export function signInFor(
  name: string,
  declared: readonly string[],
  injected: readonly Need[],
  asked: readonly Asked[],
  { who, warn }: Rules,
): SignIn | undefined {
  const secrets = asked.filter(({ credential }) => credential)
  if (secrets.length === 0) return undefined
  const finders = findersFor(who, NO_LIMITS, warn)
  const challenges = secrets.flatMap(({ credential }) => credential!.challenge ?? [])
  const needsCredential = leadingTo(({ asks }) => (asks as Asks)?.credential !== undefined)

  function read(host: Adapter, args: HostArgs, values: Values): void {
    const arrived: Arrived = { host, args, message: host.message(args), params: {}, received: '' }
    for (const secret of secrets) {
      const { credential, parts } = secret
      const { sent } = finders[credential!.in](parts[0]!.part, arrived) as Found
      exchangeOf(values)!.give(secret, { value: valueOf(credential!, sent[0]) })
    }
  }

  function checking(values: Values, badInput: HttpError): AnyFunction {
    const exchange = exchangeOf(values)!
    const lacksValues = leadingTo(
      ({ asks }) => asks !== undefined && !exchange.givenTo(asks as Asks),
    )
    const reached = reachedFrom(injected.map(inForce), (need) =>
      lacksValues(need) ? needsInForce(need) : [],
    )
    const able = [...reached.values()].filter((need) => needsCredential(need) && !lacksValues(need))
    withholdAbsent(values, declared, badInput)
    return failingAfter(able, badInput, name)
  }
  return { challenge: [...new Set(challenges)].join(', '), read, checking }
}

function valueOf(credential: Credential, sent: Sent | undefined): unknown {
  const { parse, required, form, challenge } = credential
  const [text, second] = sent?.texts ?? []
  const value = sent?.fault || second !== undefined ? null : text ? parse(text) : undefined
  if (value !== null && (value !== undefined || !required)) return value
  const detail = value === null ? `The credential is malformed; send ${form}` : `Send ${form}`
  throw new HttpError(401, detail, { headers: challenge ? { 'www-authenticate': challenge } : {} })
}

/** A provider that takes a refused value from `call.kwargs` must not go on with `undefined`. */
function withholdAbsent(values: Values, names: readonly string[], badInput: HttpError): void {
  function get(): never {
    throw badInput
  }
  for (const name of names)
    if (!Object.hasOwn(values, name)) Object.defineProperty(values, name, { get })
}
