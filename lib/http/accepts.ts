import {
  DecorationError,
  layerLabel,
  deferred,
  layersOf,
  predecoration,
  type AnswerableCall,
  type AnyFunction,
} from '../index.js'
import { binderFor } from './bind.js'
import { isHostCall, SHAPE, type Shape } from './calls.js'
import type { AcceptsGET } from './handlers.js'
import { hostOf, urlOf } from './hosts.js'
import { after } from './pending.js'
import { planFor } from './plan.js'
import { PROBLEM_TYPE, QueryError } from './problem.js'
import { queryIn, queryText } from './query.js'
import { checkConfig, declaredIn } from './settings.js'
import type { QueryConfig } from './types.js'

function check(types: unknown = {}, config: unknown = {}): void {
  declaredIn(types)
  checkConfig(config)
}

function accepting(fn: AnyFunction, types: object = {}, config: QueryConfig = {}): AnyFunction {
  if (layersOf(fn).some(({ name }) => name === 'respondsJSON')) {
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel('acceptsGET', fn.name)}: beneath it, respondsJSON would take every call for a direct one; put respondsJSON outside`,
    )
  }
  const { query, errors, limits } = config
  const plan = planFor(fn, declaredIn(types))
  const bind = binderFor(plan, limits)
  const shape: Shape = {
    hostPositions: plan.hostParameters.map(({ index }) => index),
    queryNames: plan.fields.map(({ name }) => name),
    anyHost: query !== undefined,
  }

  function refuse(call: AnswerableCall, error: QueryError): unknown {
    const host = hostOf(call.args)
    if (host && errors !== 'throw') return call.answer(host.send(error, PROBLEM_TYPE, error.status))
    if (host?.fail) return call.answer(host.fail(error))
    throw error
  }

  function conclude(call: AnswerableCall, pending: unknown): unknown {
    return after(pending, (bound) => (bound instanceof QueryError ? refuse(call, bound) : bound))
  }

  function hook(call: AnswerableCall, _types: object, _config: QueryConfig): unknown {
    const { args } = call
    const [request] = args
    const url = query ? undefined : urlOf(request)
    const isRequest = query ? typeof request === 'object' && request !== null : url !== undefined
    if (!isRequest || !isHostCall(args, shape)) return undefined
    const text = query ? queryText(query(request)) : queryIn(url!)
    const bound = bind(text, args)
    return Array.isArray(bound) ? bound : conclude(call, bound)
  }

  const binding = predecoration(hook, { name: 'acceptsGET', supplies: shape.queryNames })
  return Object.defineProperties(binding.with(types, config)(fn), {
    // Express skips a handler whose length is 4 or more.
    length: { value: plan.hostParameters.length },
    [SHAPE]: { value: shape, configurable: true },
  })
}

/**
 * Binds a request's query to a handler's parameters, on any host, and answers bad input with 400.
 * A direct call passes through unchanged.
 * @example acceptsGET({ limit: Integer })((request, { limit = 20 }) => list(limit))
 */
export const acceptsGET = /* @__PURE__ */ deferred(accepting, {
  name: 'acceptsGET',
  check,
}) as unknown as AcceptsGET // A handler's type follows from `types`, which a hook's type cannot say.
