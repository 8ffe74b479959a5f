// NestJS has no adapter of its own: it runs on Express or Fastify, and passes a method what its
// parameter decorators ask for, in their positions. It lists them in metadata on the class.

import { isPlainObject } from '../../index.js'
import type { HandlerArgs } from '../adapter.js'

/** What NestJS knows of one method of a controller. */
export interface NestRoute {
  /** The positions that Nest fills. It passes `undefined` where it has no value. */
  readonly owned: readonly number[]
  /** Whether a decorator asks for the request. */
  readonly hasRequest: boolean
  /** The arguments that Express or Fastify would have passed, as far as Nest hands them on. */
  handlerArgs(args: HandlerArgs): HandlerArgs
}

/** The part of the reflect-metadata package that is needed. Nest loads it, and others may not. */
const reflection = Reflect as { getMetadata?(key: string, target: object, name?: string): any }

/** How the metadata's keys begin for `@Req()`, `@Res()` and `@Next()`. */
const [REQUEST, RESPONSE, NEXT] = ['0:', '1:', '2:']

/**
 * Finds the route of a handler that is called as a method. `isHandler` knows it among the class's
 * methods; where a wrapper hides it, it is taken to be the method of this name.
 */
export function nestRouteOf(
  controller: Function,
  name: string,
  isHandler: (method: unknown) => boolean,
): NestRoute | undefined {
  if (!reflection.getMetadata) return undefined
  const methods = methodsOf(controller.prototype)
  const [key, method] =
    methods.find(([, fn]) => isHandler(fn)) ?? methods.find(([other]) => other === name) ?? []
  if (!method) return undefined
  const listed = reflection.getMetadata('__routeArguments__', controller, key)
  if (!listed && reflection.getMetadata('method', method) === undefined) return undefined

  const entries = Object.entries<{ index: number }>(listed ?? {})
  const [request, response, next] = [REQUEST, RESPONSE, NEXT].map(
    (start) => entries.find(([kind]) => kind.startsWith(start))?.[1].index ?? -1,
  ) as [number, number, number]
  const custom = entries.filter(([kind]) => !/^\d+:/.test(kind)).map(([, { index }]) => index)
  // With `passthrough`, Nest goes on to respond by itself.
  const respondsItself = reflection.getMetadata('__responsePassthrough__', controller, key)

  return {
    owned: entries.map(([, { index }]) => index),
    hasRequest: request >= 0,
    handlerArgs: (args) => [
      request >= 0 ? args[request] : custom.map((index) => args[index]).find(isServersRequest),
      respondsItself ? undefined : args[response],
      args[next],
    ],
  }
}

/**
 * A decorator of the user's own may supply the request. A client's data, with any `url`, is plain.
 */
function isServersRequest(value: any): boolean {
  return typeof value?.url === 'string' && value.headers !== undefined && !isPlainObject(value)
}

function methodsOf(prototype: object | null | undefined): [name: string, method: Function][] {
  if (!prototype) return []
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([, { value }]) => typeof value === 'function')
    .map(([name, { value }]): [string, Function] => [name, value])
  return [...own, ...methodsOf(Object.getPrototypeOf(prototype))]
}
