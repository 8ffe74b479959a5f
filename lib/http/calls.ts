// Tells a host's call of a handler from a direct one, and finds the host's values in it.

import { isPlainObject } from '../index.js'
import { isFetch, isHono, isKoa, isResponseTo, type HostArgs } from './hosts.js'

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

/** Whether a call that begins with a request carries nothing but what its host adds. */
export function isHostCall(args: HostArgs, shape: Shape): boolean {
  if (shape.hostPositions[0] !== 0 && holdsQueryName(args[0], shape)) return false
  for (let index = 1; index < args.length; index++) {
    const isHosts =
      args[index] === undefined ||
      shape.hostPositions.includes(index) ||
      isAdded(args, index, shape)
    if (!isHosts) return false
  }
  return true
}

function isAdded(args: HostArgs, index: number, shape: Shape): boolean {
  const request = args[0]
  const arg = args[index]
  if (typeof arg === 'function') {
    return isResponseTo(request, args[1]) || isKoa(request) || isHono(request) || shape.anyHost
  }
  if (isResponseTo(request, arg)) return true
  // Each Fetch runtime adds objects of its own. A query value is never one, but for a list or date.
  const isContext =
    typeof arg === 'object' && arg !== null && !Array.isArray(arg) && !(arg instanceof Date)
  return isContext && (shape.anyHost || isFetch(request)) && !holdsQueryName(arg, shape)
}

function holdsQueryName(value: unknown, { queryNames }: Shape): boolean {
  return isPlainObject(value) && queryNames.some((name) => Object.hasOwn(value, name))
}

type Picker = (args: HostArgs) => unknown

const objectsIn = (args: HostArgs): unknown[] =>
  args.slice(1).filter((arg) => typeof arg === 'object')
const firstObject: Picker = (args) => objectsIn(args)[0]
const lastObject: Picker = (args) => objectsIn(args).at(-1)

const PICKERS: Record<string, Picker> = {
  res: firstObject,
  response: firstObject,
  reply: firstObject,
  env: firstObject,
  ctx: lastObject,
  context: lastObject,
  next: (args) => args.find((arg) => typeof arg === 'function'),
}

/** A name without the digits that a bundler adds where it shadows another: `page2`, `page$1`. */
export function withoutDigits(name = ''): string {
  return name.replace(/\$?\d+$/, '')
}

/** How to find the value for a parameter named like one of a host's, wherever it stands. */
export function pickerFor(name: string): Picker | undefined {
  const stem = withoutDigits(name).replace(/^_+/, '')
  return Object.hasOwn(PICKERS, stem) ? PICKERS[stem] : undefined
}

/** The route's params: Next.js passes them beside the request, and most other hosts on it. */
export function routeParamsIn(args: HostArgs): unknown {
  return args[1]?.params ?? args[0].params
}
