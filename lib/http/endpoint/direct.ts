// A direct call of an endpoint. Nothing that the caller gives is parsed or checked.

import { DecorationError, isPlainObject } from '../../index.js'
import { fakesOf } from '../../inject/beneath.js'
import type { Need } from '../../inject/recipe.js'
import { isSchema } from '../../schema/standard.js'
import { Refusal, Refusals } from '../values/refusal.js'
import type { Asked, Asks, Given } from './asks.js'
import type { Declared, Values } from './declared.js'
import { defaultsOfReshaped, withDefaults } from './defaults.js'
import { unlessError } from './errors.js'
import { Exchange } from './exchange.js'
import type { Intake, Plan } from './plan.js'
import { directResponse, withServed } from './response.js'

/** Runs what is beneath an endpoint, with the defaults filled in and `returns` applied. */
export async function direct(plan: Plan, self: unknown, given: unknown = {}): Promise<unknown> {
  const { who, config, parts, results } = plan
  if (!isPlainObject(given)) {
    throw new DecorationError('BAD_ARGUMENT', `${who}: direct takes a plain object of values`, {
      got: given,
    })
  }
  const values = await withDefaults(given, parts, config.body)
  for (const name of Object.keys(values))
    if (values[name] instanceof Refusal) values[name] = undefined
  const head = directResponse(values.response, results.firstStatus)
  const intake = plan.intakeNow()
  const party = { kind: 'direct', head, hasAnswered: () => false } as const
  const exchange = new Exchange(results, intake.isFinal, party)
  const hasMade = intake.injected.some(({ recipe }) => recipe.isMade)
  // A function may count on getting the caller's very object, unless a made provider is in play.
  values.response = hasMade || !given.response ? withServed(head, exchange) : head
  if (hasMade) await provide(exchange, values, given, parts, intake)

  const sent = await exchange.filtered(unlessError(await plan.run.call(self, values)))
  if (config.returns && !isSchema(config.returns)) results.statusFor(sent, head.status)
  return sent
}

/** Puts the caller's values in the place of providers, and gives the others their defaults. */
async function provide(
  exchange: Exchange,
  values: Values,
  given: Values,
  own: readonly Declared[],
  intake: Intake,
): Promise<void> {
  const { request, response } = values
  const faked = intake.injected.filter(
    ({ name }) => Object.hasOwn(values, name) && values[name] !== undefined,
  )
  exchange.fakes = fakesOf(faked.map((need) => [need, fakeFor(need, values)]))
  for (const { name, recipe } of faked) if (recipe.isMade) delete values[name]
  const claimed = [...own.flatMap(({ names }) => names), ...intake.injected.map(({ name }) => name)]
  const unclaimed = (name: string): boolean => !claimed.includes(name)
  for (const asked of intake.asked) {
    const known = {
      request,
      response,
      ...meantFor(asked.parts, own, unclaimed, given),
    }
    exchange.give(asked, await givenFor(asked, known))
  }
}

function fakeFor({ name, recipe }: Need, values: Values): unknown {
  const { request, response } = values
  const isFromRequest = recipe.asks !== undefined && !(recipe.asks as Asks).credential
  return isFromRequest ? { request, response, ...values[name] } : values[name]
}

async function givenFor({ credential, config, parts }: Asked, known: Values): Promise<Given> {
  if (credential) return credential.required ? { lacks: credential.form } : { value: undefined }
  if (config.bytes) return { lacks: 'the bytes of the body' }

  const reshaped = await defaultsOfReshaped(parts)
  if (reshaped instanceof Refusals) return { lacks: `"${reshaped.list[0]![0]}"` }
  const value = { ...reshaped, ...(await withDefaults(known, parts)) }
  const key = Object.keys(value).find((name) => value[name] instanceof Refusal)
  return key === undefined ? { value } : { lacks: `"${key}"`, key }
}

/**
 * The given values of a provider's keys. Each goes by the endpoint's name if that declares the key
 * too, and else by the provider's, unless that name has another meaning.
 */
function meantFor(
  theirs: readonly Declared[],
  own: readonly Declared[],
  isFree: (name: string) => boolean,
  given: Values,
): Values {
  const entries = theirs.flatMap(({ in: where, part, names }) => {
    const same = own.find((one) => one.in === where)
    return (part.whole?.reshapes ? [] : names).flatMap((name, at) => {
      const shared = same?.part.wanted.findIndex(({ key }) => key === part.wanted[at]!.key)
      const source = same?.names[shared!] ?? (isFree(name) ? name : undefined)
      return source !== undefined && Object.hasOwn(given, source) ? [[name, given[source]]] : []
    })
  })
  return Object.fromEntries(entries)
}
