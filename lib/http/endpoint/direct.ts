// A direct call of an endpoint. Nothing that the caller passes is parsed or validated.

import { DecorationError, isPlainObject } from '../../index.js'
import type { Fake } from '../../inject/context.js'
import type { Values } from '../request/declared.js'
import { withDefaults } from '../request/defaults.js'
import { requirementOf } from '../request/requirements.js'
import { Issue } from '../values/issue.js'
import { RequestContext } from './context.js'
import type { Plan, RequestPlan } from './plan.js'
import { directResponse } from './response.js'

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
    if (values[name] instanceof Issue) values[name] = undefined
  values.response = directResponse(values.response, results.firstStatus)

  const requestPlan = plan.requestPlan()
  const context = new RequestContext(plan, requestPlan, undefined, values)
  const injected = requestPlan.providers.injected.map(({ name }) => name)
  const fakes = takeFakes(values, requestPlan)
  if (requestPlan.inputs)
    fakes.push(...(await requestPlan.inputs.supplyDirect(context, given, injected)))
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
