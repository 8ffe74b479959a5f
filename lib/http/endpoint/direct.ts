// A direct call of an endpoint. Nothing that the caller gives is parsed or checked.

import { DecorationError, isPlainObject } from '../../index.js'
import { setFakes } from '../../inject/beneath.js'
import type { Need } from '../../inject/recipe.js'
import { isSchema } from '../../schema/standard.js'
import { Refusal } from '../values/refusal.js'
import type { Asked, Asks, Given } from './asks.js'
import type { Declared, Values } from './declared.js'
import { defaultsOfReshaped, withDefaults } from './defaults.js'
import { unlessError } from './errors.js'
import type { Intake, Plan } from './plan.js'
import { directResponse } from './response.js'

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
  const response = (values.response = directResponse(values.response, results.firstStatus))
  await provide(values, given, parts, plan.intakeNow())

  const result = unlessError(await plan.run.call(self, values))
  const sent = await results.filtered(result, response.status, 'direct')
  if (config.returns && !isSchema(config.returns)) results.statusFor(sent, response.status)
  return sent
}

/** Puts the caller's values in the place of providers, and gives the others their defaults. */
async function provide(
  values: Values,
  given: Values,
  own: readonly Declared[],
  intake: Intake,
): Promise<void> {
  if (!intake.injected.some(({ recipe }) => recipe.isMade)) return
  // What a call's providers get is kept under its response, and a caller may use one for many.
  const response = (values.response = new Proxy(values.response, {}))
  const faked = intake.injected.filter(
    ({ name }) => Object.hasOwn(values, name) && values[name] !== undefined,
  )
  setFakes(
    response,
    faked.map((need) => [need, fakeFor(need, values)]),
  )
  for (const { name, recipe } of faked) if (recipe.isMade) delete values[name]
  for (const asked of intake.asked) {
    const known = { request: values.request, response, ...shared(asked.parts, own, given) }
    asked.given.set(response, await givenFor(asked, known))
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

  const value = { ...(await withDefaults(known, parts)), ...(await defaultsOfReshaped(parts)) }
  const lacked = Object.keys(value).find((name) => value[name] instanceof Refusal)
  return lacked === undefined ? { value } : { lacks: `"${lacked}"` }
}

/** The values of the keys that both a provider and the endpoint declare, by the provider's names. */
function shared(theirs: readonly Declared[], own: readonly Declared[], values: Values): Values {
  const entries = theirs.flatMap(({ in: where, part, names }) => {
    const same = own.find((one) => one.in === where)
    return part.wanted.flatMap(({ key }, at) => {
      const name = same?.names[same.part.wanted.findIndex((one) => one.key === key)]
      return name === undefined ? [] : [[names[at], values[name]]]
    })
  })
  return Object.fromEntries(entries)
}
