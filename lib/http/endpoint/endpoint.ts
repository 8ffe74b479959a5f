import { stepWith, withTraits } from '../../builders/add-ons.js'
import { DecorationError, deferred, layerLabel, signatureOf } from '../../index.js'
import type { AnyFunction } from '../../index.js'
import { markAsPlain } from '../adapters/generators.js'
import { badParams } from '../misuse.js'
import { CONTRACT, type Contract } from '../openapi/contract.js'
import { declaredIn } from '../request/declared.js'
import { requirementOf } from '../request/requirements.js'
import { partOfFields } from '../values/part.js'
import { withBases } from './base.js'
import { checkConfig, type EndpointConfig } from './config.js'
import { direct } from './direct.js'
import { planFor } from './plan.js'
import { serve } from './serve.js'
import type { EndpointBuilder } from './types.js'

function check(config: unknown = {}, ...more: unknown[]): void {
  if (typeof config === 'function' || more.length > 0) {
    throw badParams('endpoint: it takes the config alone; write endpoint(config)(fn)')
  }
  checkConfig(config)
  declaredIn('endpoint', config)
}

function checkTarget(fn: AnyFunction): void {
  const misuse = (issue: string): DecorationError =>
    new DecorationError('BAD_TARGET', `${layerLabel('endpoint', fn.name)}: ${issue}`)

  const rival = stepWith('takesHandlerArguments', fn)
  if (rival)
    throw misuse(`it reads the request and responds by itself; remove the ${rival.name} beneath it`)
  const [first, second] = signatureOf(fn) ?? []
  if (first?.suppliedBy || (second && !second.optional && !second.rest && !second.suppliedBy))
    throw misuse('the function gets one object; write ({ id, request }) => …')
}

function createHandler(fn: AnyFunction, config: EndpointConfig = {}): AnyFunction {
  checkTarget(fn)
  const plan = planFor(fn, config)
  const parts = Object.fromEntries(plan.parts.map((one) => [one.in, one.part]))
  const contract: Contract = {
    ...config,
    parts: { path: partOfFields([]), ...parts },
    requirements: () => plan.requestPlan().providers.inputs.map((one) => requirementOf(one)!),
  }

  // Elysia reads this source. It cannot read a minified method, and it parses the body itself
  // where `request` is passed to a function.
  function handler(this: unknown, request: unknown, ...added: unknown[]): Promise<unknown> {
    const args = [request, ...added]
    return serve(plan, this, args)
  }
  return Object.assign(markAsPlain(handler), {
    direct(this: unknown, values?: unknown): Promise<unknown> {
      return direct(plan, typeof this === 'function' ? undefined : this, values)
    },
    [CONTRACT]: contract,
  })
}

/**
 * Turns a function that takes one object into a handler for any framework. The config declares where in
 * the request each key comes from, and bad input never reaches the function.
 * @example app.get('/notes/:id', endpoint({ path: { id: Integer } })(({ id }) => findNote(id)))
 */
export const endpoint: EndpointBuilder = /* @__PURE__ */ withBases(
  /* @__PURE__ */ withTraits(
    { takesHandlerArguments: true, passesOneObject: true },
    /* @__PURE__ */ deferred(createHandler, { name: 'endpoint', params: 'required', check }),
  ) as AnyFunction,
  check,
) as unknown as EndpointBuilder // The function's type follows from the config, which a hook's type cannot say.
