import { runInside, stepWith, withTraits } from '../../builders/add-ons.js'
import { DecorationError, deferred, layerLabel, predecoration } from '../../index.js'
import type { AnswerableCall, AnyFunction } from '../../index.js'
import { after } from '../../pending.js'
import { isSchema } from '../../schema/standard.js'
import { handOver } from '../adapter.js'
import { frameworkCallOf, routeFinderFor, SHAPE } from '../adapters/calls.js'
import type { HandlerCall, Shape } from '../adapters/calls.js'
import { asPlainFunction } from '../adapters/generators.js'
import type { NestRoute } from '../adapters/nest.js'
import { PROBLEM_TYPE } from '../errors/problem.js'
import { QueryError } from '../errors/query-error.js'
import { CONTRACT, type Contract } from '../openapi/contract.js'
import { typed } from '../reply.js'
import { declarationOf } from '../values/declaration.js'
import { warnerFor } from '../values/warn.js'
import { binderFor, type Binder, type Bound } from './bind.js'
import { checkConfig, type QueryConfig } from './config.js'
import { planFor } from './plan.js'
import type { AcceptsGET } from './types.js'
import { warningsAbout } from './warnings.js'

const NO_REQUEST =
  'NestJS passes this method no request, so its query is not read; add the parameter @Req() request'

function check(types: unknown = {}, config: unknown = {}): void {
  declarationOf('acceptsGET', types)
  checkConfig(config)
}

/** An ArkType schema is a function, so `acceptsGET(schema)` takes it for the handler at first. */
function createHandlerOrDecorator(
  fn: AnyFunction,
  types?: object,
  config?: QueryConfig,
): AnyFunction {
  return isSchema(fn) && !types
    ? (acceptsGET.with(fn) as AnyFunction)
    : createHandler(fn, types, config)
}

function createHandler(fn: AnyFunction, types: object = {}, config: QueryConfig = {}): AnyFunction {
  const who = layerLabel('acceptsGET', fn.name)
  if (stepWith('sendsResult', fn)) {
    throw new DecorationError(
      'BAD_TARGET',
      `${who}: below it, respondsJSON would take every call for a direct one; put respondsJSON outside`,
    )
  }
  const declaration = declarationOf('acceptsGET', types)
  const { frameworkParameters, names, part } = planFor(fn, declaration)
  const shape: Shape = {
    frameworkPositions: frameworkParameters.map(({ index }) => index),
    queryNames: names,
    hasOwnQuery: config.query !== undefined,
  }
  const routeOf = routeFinderFor(shape)
  const warn = warnerFor(who)
  const binders = new Map<unknown, Binder>()

  /** NestJS and hapi claim parameters of their own, so the last word on a plan waits for a call. */
  function binderOn(
    { adapter: { responseName } }: HandlerCall,
    route: NestRoute | undefined,
  ): Binder {
    let binder = binders.get(route ?? responseName)
    if (binder) return binder
    const plan = planFor(fn, declaration, { owned: route?.owned, responseName })
    for (const warning of warningsAbout(plan, fn, declaration)) warn(warning)
    binders.set(route ?? responseName, (binder = binderFor(plan, config, warn)))
    return binder
  }

  function reject(frameworkCall: HandlerCall, error: QueryError): unknown {
    const { adapter, args } = frameworkCall
    if (!adapter.responder || config.errors === 'throw') return handOver(frameworkCall, error)
    return adapter.responder.send(args, typed(PROBLEM_TYPE, JSON.stringify(error), error.status))
  }

  /**
   * After an async schema, what a sync handler throws would be a rejection, which Express 4 misses.
   */
  function runLate(call: AnswerableCall, frameworkCall: HandlerCall, bound: unknown[]): unknown {
    try {
      return runInside(call, bound)
    } catch (error) {
      return handOver(frameworkCall, error)
    }
  }

  function conclude(
    call: AnswerableCall,
    frameworkCall: HandlerCall,
    pending: Bound | Promise<Bound>,
  ): unknown {
    return after(pending, (bound) =>
      call.answer(
        bound instanceof QueryError
          ? reject(frameworkCall, bound)
          : runLate(call, frameworkCall, bound),
      ),
    )
  }

  function hook(call: AnswerableCall, _types: object, _config: QueryConfig): unknown {
    const route = routeOf(call)
    const frameworkCall = frameworkCallOf(call.args, shape, route)
    if (!frameworkCall) {
      if (route && !route.hasRequest && !route.handlerArgs(call.args)[0]) warn(NO_REQUEST)
      return undefined
    }
    const bound = binderOn(frameworkCall, route)(frameworkCall)
    return Array.isArray(bound) ? bound : conclude(call, frameworkCall, bound)
  }

  const binding = predecoration(hook, { name: 'acceptsGET', supplies: names })
  return Object.defineProperties(binding.with(types, config)(asPlainFunction(fn)), {
    // Express skips a handler whose length is 4 or more.
    length: { value: frameworkParameters.length },
    [SHAPE]: { value: shape, configurable: true },
    [CONTRACT]: { value: { parts: { query: part } } satisfies Contract, configurable: true },
  })
}

/**
 * Binds a request's query to a handler's parameters, on any framework. Bad input gets a 400.
 * A direct call passes through unchanged.
 * @example acceptsGET({ limit: Integer })((request, { limit = 20 }) => list(limit))
 */
export const acceptsGET: AcceptsGET = /* @__PURE__ */ withTraits(
  { takesHandlerArguments: true },
  /* @__PURE__ */ deferred(createHandlerOrDecorator, { name: 'acceptsGET', check }),
) as AcceptsGET // A handler's type follows from `types`, which a hook's type cannot say.
