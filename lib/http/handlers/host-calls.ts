// Tells a host's call of a handler from a direct one.

import { isPlainObject, type Call } from '../../index.js'
import { BARE } from '../adapters/bare.js'
import { hostOf, REQUEST_HOSTS } from '../adapters/find.js'
import { extend, isContext, isFunction, type Adapter, type HostArgs } from '../adapters/adapter.js'
import { nestRouteOf, type NestRoute } from '../adapters/nest.js'

/** What the two kinds of call differ by, for one handler. */
export interface Shape {
  /** The positions of the parameters that belong to the host. */
  readonly hostPositions: readonly number[]
  /** The names of the query parameters. */
  readonly queryNames: readonly string[]
  /** Whether `config.query` serves a host of which nothing else is known. */
  readonly anyHost: boolean
}

/**
 * Where `acceptsGET` leaves the shape, for `respondsJSON`. Wrappers between the two copy it along.
 */
export const SHAPE: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.http.shape')

/** A call that a host has made. */
export interface HostCall {
  readonly host: Adapter
  /** The arguments in the host's own form. */
  readonly args: HostArgs
  /** The arguments as they came. They differ under NestJS. */
  readonly given: HostArgs
}

/** With `config.query`, an event is of an unknown host: such a program answers it by itself. */
const UNKNOWN: Adapter = /* @__PURE__ */ extend(BARE, { recognises: () => true })
const WITH_OWN_QUERY = /* @__PURE__ */ REQUEST_HOSTS.concat(UNKNOWN)

/** Gives the way to find the NestJS route that a call of this handler is for, if there is one. */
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

/** The call as a host's, if it carries nothing but a request and what its host adds. */
export function hostCallOf(given: HostArgs, shape: Shape, route?: NestRoute): HostCall | undefined {
  const args = route ? route.hostArgs(given) : given
  const host = hostOf(args, shape.anyHost ? WITH_OWN_QUERY : undefined)
  if (!host) return undefined
  const isHosts = route ? fillsOnlyOwned(given, route) : hasNoValues(args, host, shape)
  return isHosts ? { host, args, given } : undefined
}

function fillsOnlyOwned(given: HostArgs, { owned }: NestRoute): boolean {
  return given.every((arg, index) => arg === undefined || owned.includes(index))
}

function hasNoValues(args: HostArgs, host: Adapter, shape: Shape): boolean {
  // Where the handler takes the values first, they may pass for a request of which little is known.
  const mayBeValues = shape.hostPositions[0] !== 0 && !host.answers
  if (mayBeValues && holdsQueryName(args[0], shape)) return false

  for (let index = 1; index < args.length; index++) {
    const arg = args[index]
    if (arg === undefined || shape.hostPositions.includes(index)) continue
    const isAdded = host.adds(arg, args) || (shape.anyHost && (isFunction(arg) || isContext(arg)))
    if (!isAdded || holdsQueryName(arg, shape)) return false
  }
  return true
}

function holdsQueryName(value: unknown, { queryNames }: Shape): boolean {
  return isPlainObject(value) && queryNames.some((name) => Object.hasOwn(value, name))
}
