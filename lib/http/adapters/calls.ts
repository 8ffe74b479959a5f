// Tells a framework's call of a handler from a direct one.

import { isPlainObject, type Call } from '../../index.js'
import { extend, isContext, isFunction } from '../adapter.js'
import type { Adapter, FrameworkCall, HandlerArgs } from '../adapter.js'
import { BARE } from './bare.js'
import { adapterOf, REQUEST_ADAPTERS } from './find.js'
import { nestRouteOf, type NestRoute } from './nest.js'

/** What the two kinds of call differ by, for one handler. */
export interface Shape {
  /** The positions of the parameters that the framework fills. */
  readonly frameworkPositions: readonly number[]
  /** The names of the query parameters. */
  readonly queryNames: readonly string[]
  /** Whether `config.query` is set, which serves a framework that has no adapter. */
  readonly hasOwnQuery: boolean
}

/**
 * Where `acceptsGET` leaves the shape, for `respondsJSON`. Wrappers between the two copy it along.
 * The number changes whenever `Shape` does.
 */
export const SHAPE: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.http.shape.2')

/** A framework's call of a handler that may also be called directly. */
export interface HandlerCall extends FrameworkCall {
  /** The arguments as they came. They differ under NestJS. */
  readonly given: HandlerArgs
}

/** With `config.query`, an event counts as an unknown framework's, since such a handler responds by itself. */
const UNKNOWN: Adapter = /* @__PURE__ */ extend(BARE, { recognizes: () => true })
const WITH_OWN_QUERY = /* @__PURE__ */ REQUEST_ADAPTERS.concat(UNKNOWN)

/** Returns a function that finds the NestJS route of a call of this handler, if it has one. */
export function routeFinderFor(shape: Shape): (call: Call) => NestRoute | undefined {
  const routes = new WeakMap<Function, NestRoute | undefined>()
  const isHandler = (method: any): boolean => method[SHAPE] === shape
  return (call) => {
    const owner: unknown = call.self?.constructor
    if (!isFunction(owner)) return undefined
    if (!routes.has(owner)) routes.set(owner, nestRouteOf(owner, call.name, isHandler))
    return routes.get(owner)
  }
}

/** Recognizes a framework's call, which carries nothing but a request and what the framework adds. */
export function frameworkCallOf(
  given: HandlerArgs,
  shape: Shape,
  route?: NestRoute,
): HandlerCall | undefined {
  const args = route ? route.handlerArgs(given) : given
  const adapter = adapterOf(args, shape.hasOwnQuery ? WITH_OWN_QUERY : undefined)
  if (!adapter) return undefined
  const isFromFramework = route ? fillsOnlyOwned(given, route) : hasNoValues(args, adapter, shape)
  return isFromFramework ? { adapter, args, given } : undefined
}

function fillsOnlyOwned(given: HandlerArgs, { owned }: NestRoute): boolean {
  return given.every((arg, index) => arg === undefined || owned.includes(index))
}

function hasNoValues(args: HandlerArgs, adapter: Adapter, shape: Shape): boolean {
  // Where the handler takes the values first, they may pass for a request of which little is known.
  const mayBeValues = shape.frameworkPositions[0] !== 0 && !adapter.responder
  if (mayBeValues && holdsQueryName(args[0], shape)) return false

  for (let index = 1; index < args.length; index++) {
    const arg = args[index]
    if (arg === undefined || shape.frameworkPositions.includes(index)) continue
    const isAdded =
      adapter.adds(arg, args) || (shape.hasOwnQuery && (isFunction(arg) || isContext(arg)))
    if (!isAdded || holdsQueryName(arg, shape)) return false
  }
  return true
}

function holdsQueryName(value: unknown, { queryNames }: Shape): boolean {
  return isPlainObject(value) && queryNames.some((name) => Object.hasOwn(value, name))
}
