// A direct call of an endpoint. Nothing that the caller passes is parsed or validated.

import { DecorationError, isPlainObject } from '../../index.js'
import type { Dependency } from '../../inject/context.js'
import { Refusal, Refusals } from '../values/refusal.js'
import { RequestContext } from './context.js'
import type { Declared, Values } from './declared.js'
import { defaultsOfReshaped, withDefaults } from './defaults.js'
import type { Plan, RequestPlan } from './plan.js'
import { requirementOf, type Input, type PlannedRequirement } from './requirements.js'
import { directResponse } from './response.js'

type Fake = [Dependency, value: unknown]

/** Runs the steps and the function of an endpoint, with the defaults filled in and `returns` applied. */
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
  values.response = directResponse(values.response, results.firstStatus)

  const requestPlan = plan.requestPlan()
  const context = new RequestContext(plan, requestPlan, undefined, values)
  const injected = takeFakes(values, requestPlan)
  const fakes = [...injected, ...(await supplyInputs(context, given, parts, requestPlan))]
  const options = { marker: values.response, isRequest: false, fakes }
  const result = await requestPlan.providers.run(context, self, values, options)
  return (await context.check(result)).output
}

/** The values that take the place of providers. A provider function finds its own in the argument. */
function takeFakes(values: Values, { providers: { injected } }: RequestPlan): Fake[] {
  if (injected.every(({ definition }) => definition.isPlain)) return []
  const { request, response } = values
  const fakes = injected
    .filter(({ name }) => Object.hasOwn(values, name) && values[name] !== undefined)
    .map((dependency): Fake => {
      const value = values[dependency.name]
      const requirement = requirementOf(dependency)
      const isFromRequest = requirement && !requirement.credential
      return [dependency, isFromRequest ? { request, response, ...value } : value]
    })
  for (const [{ name, definition }] of fakes) if (!definition.isPlain) delete values[name]
  return fakes
}

/**
 * Gives the providers that read the request their defaults. Where the caller has passed one of their
 * values, that is a fake, so that nothing which was built from an outer request's value is reused.
 */
async function supplyInputs(
  context: RequestContext,
  given: Values,
  own: readonly Declared[],
  { providers, requirements }: RequestPlan,
): Promise<Fake[]> {
  const { request, response } = context.values
  const taken = [
    ...own.flatMap(({ names }) => names),
    ...providers.injected.map(({ name }) => name),
  ]
  const fakes: Fake[] = []
  context.inputs = new Map()
  for (const requirement of requirements) {
    const passed = meantFor(requirement.parts, own, (name) => !taken.includes(name), given)
    const input = await inputFor(requirement, { request, response, ...passed })
    context.inputs.set(requirementOf(requirement.dependency), input)
    if ('value' in input && Object.keys(passed).length > 0)
      fakes.push([requirement.dependency, input.value])
  }
  return fakes
}

async function inputFor(
  { credential, config, parts }: PlannedRequirement,
  known: Values,
): Promise<Input> {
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
