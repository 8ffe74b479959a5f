// The two ways to call an endpoint: as a host does, and directly.

import {
  DecorationError,
  isPlainObject,
  layerLabel,
  predecoration,
  signatureOf,
  type AnyFunction,
} from '../../index.js'
import { isGenerator } from '../../shapes.js'
import { hostOf } from '../hosts/find.js'
import type { HostArgs } from '../hosts/host.js'
import { sendError, sendResult, started } from './answer.js'
import type { EndpointConfig } from './config.js'
import { RESERVED, type Declared } from './declared.js'
import { withDefaults } from './defaults.js'
import { readerFor } from './read.js'
import { filtered } from './returns.js'
import type { ResponseHead } from './types.js'

/** The calls of one endpoint. */
export interface Calls {
  readonly serve: (self: unknown, args: unknown[]) => Promise<unknown>
  readonly direct: (values?: unknown) => Promise<unknown>
}

/** Plans the calls of a function. It throws if a layer beneath supplies one of the names too. */
export function callsOf(
  fn: AnyFunction,
  config: EndpointConfig,
  parts: readonly Declared[],
): Calls {
  const who = layerLabel('endpoint', fn.name)
  const { returns, body, status } = config
  const names = parts.flatMap((part) => part.names)
  const supplies = [...names, ...RESERVED]
  const run = predecoration(() => {}, { name: 'endpoint', supplies })(fn)
  const read = readerFor(who, config, parts, [...supplies, ...suppliedBeneath(fn)])
  const newHead = (): ResponseHead => ({ status: status ?? 200, headers: new Headers() })

  async function serve(self: unknown, args: HostArgs): Promise<unknown> {
    const host = hostOf(args)
    if (!host?.answers) throw noHost(who)
    const hasAnswered = host.answers.watch(args as unknown[])
    try {
      const values = await read(host, args)
      const response = newHead()
      values.request = args[0]
      values.response = response
      let result = unlessError(await run.call(self, values))

      if (hasAnswered(undefined)) return undefined
      // Data is never taken for an answer in the host's own terms, whatever keys it has.
      if (!returns && !isPlainObject(result) && hasAnswered(result)) return result
      if (isGenerator(result)) result = await started(result)
      result = await filtered(who, returns, result, 'host')
      if (result === undefined && !status && response.status === 200) response.status = 204
      return sendResult(who, host, args, result, response)
    } catch (error) {
      return sendError(host, args, error, hasAnswered(undefined))
    }
  }

  async function direct(this: unknown, given: unknown = {}): Promise<unknown> {
    if (!isPlainObject(given)) {
      throw new DecorationError('BAD_ARGUMENT', `${who}: direct takes a plain object of values`, {
        got: given,
      })
    }
    const values = await withDefaults(given, parts, body)
    values.response ??= newHead()
    const self = typeof this === 'function' ? undefined : this
    return filtered(who, returns, unlessError(await run.call(self, values)), 'direct')
  }

  return { serve, direct }
}

/** An error that is returned counts as thrown. Sent as data, it would pass for a success. */
function unlessError(result: unknown): unknown {
  if (result instanceof Error) throw result
  return result
}

function suppliedBeneath(fn: AnyFunction): string[] {
  const keys = signatureOf(fn)?.[0]?.keys ?? []
  return keys.filter(({ suppliedBy }) => suppliedBy).map(({ name }) => name)
}

function noHost(who: string): DecorationError {
  return new DecorationError(
    'BAD_CALL',
    `${who}: these are not the arguments of a known host; pass on all that the host gives, or call it as a function with .direct(values)`,
  )
}
