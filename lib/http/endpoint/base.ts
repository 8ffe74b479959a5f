// A base holds what several endpoints share: defaults for the config, and steps to run inside each.

import { withExplanation } from '../../builders/add-ons.js'
import { DecorationError, isPlainObject, pipeline } from '../../index.js'
import type { AnyFunction, PipelineStep } from '../../index.js'
import { adapterOf } from '../adapters/find.js'
import { badCall } from '../misuse.js'
import { checkDefaults, type EndpointConfig, type EndpointDefaults } from './config.js'
import { requestLabel } from './label.js'

type Fields = Readonly<Record<string, any>>

/** Adds the two methods that return a base to `endpoint`. `check` is that of its params. */
export function withBases(endpoint: AnyFunction, check: AnyFunction): AnyFunction {
  function baseOf(defaults: EndpointDefaults, steps: readonly PipelineStep[]): AnyFunction {
    function base(...params: [EndpointConfig?]): unknown {
      // A mistake in the route's own config is named before a merge can hide it.
      check(...params)
      return pipeline(endpoint(merged(defaults, params[0] ?? {})), ...steps)
    }
    return withExplanation(assertNotMounted, Object.assign(base, methodsOf(defaults, steps)))
  }

  function methodsOf(defaults: EndpointDefaults, steps: readonly PipelineStep[]): object {
    return {
      use(...more: PipelineStep[]) {
        more.forEach(assertDecorator)
        return baseOf(defaults, [...steps, pipeline(...more)])
      },
      defaults(more: unknown) {
        checkDefaults('endpoint: the defaults', more)
        return baseOf(merged(defaults, more), steps)
      },
    }
  }
  return withExplanation(assertNotMounted, Object.assign(endpoint, methodsOf({}, [])))
}

/** A router takes any function for a handler, so this shows only at the first request. */
function assertNotMounted(args: unknown[]): void {
  const adapter = adapterOf(args)
  if (!adapter?.responder) return
  throw badCall(
    `${requestLabel('endpoint', '', { adapter, args })}: it is mounted without its function; write app.get(path, base(config)(fn))`,
  )
}

function assertDecorator(step: unknown): void {
  if (!isPlainObject(step)) return
  const names = Object.keys(step).join(', ')
  throw new DecorationError(
    'BAD_STEP',
    `endpoint.use: it takes decorators; write use(inject({ ${names} }))`,
  )
}

function merged(defaults: EndpointDefaults, own: EndpointConfig): EndpointConfig {
  return over(defaults, own, {
    errors: over,
    limits: over,
    openapi: (under, fields) =>
      over(under, fields, { responses: over, parameters: both, tags: both }),
  })
}

/** Lays one object over another. Where both have a key that `joins` names, the two are joined. */
function over(under: any, own: any, joins: Record<string, AnyFunction> = {}): Fields {
  if (!isPlainObject(under) || !isPlainObject(own)) return own
  const given = Object.entries(own)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [
      key,
      Object.hasOwn(joins, key) ? joins[key]!(under[key], value) : value,
    ])
  return { ...under, ...Object.fromEntries(given) }
}

function both(under: unknown, own: unknown): unknown {
  return Array.isArray(under) && Array.isArray(own) ? [...new Set([...under, ...own])] : own
}
