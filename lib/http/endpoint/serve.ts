// The two ways to call an endpoint: as a host does, and directly.

import {
  DecorationError,
  deferred,
  isPlainObject,
  isThenable,
  layerLabel,
  signatureOf,
  type AnyFunction,
} from '../../index.js'
import { isSchema } from '../../schema/standard.js'
import { hostOf } from '../hosts/find.js'
import type { HostArgs } from '../hosts/host.js'
import { sendResult } from '../sending/result.js'
import { signalFor } from '../sending/signal.js'
import type { EndpointConfig } from './config.js'
import { RESERVED, type Declared } from './declared.js'
import { withDefaults } from './defaults.js'
import { asBadInput, sendError } from './errors.js'
import { readerFor, type Values } from './read.js'
import { directResponse, draftWith, responseOver } from './response.js'
import { resultsOf } from './returns.js'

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
  const { returns, body, errors } = config
  const names = parts.flatMap((part) => part.names)
  const supplies = [...names, ...RESERVED]
  // This layer runs no hook. It claims the names, so that none beneath may supply one too.
  const run = deferred((target) => target, { name: 'endpoint', supplies })(fn)
  const read = readerFor(who, config, parts, [...supplies, ...suppliedBeneath(fn)])
  const { firstStatus, filtered, statusFor } = resultsOf(who, config)

  // It waits only for what is a promise, since each `await` costs a turn of the microtask queue.
  async function serve(self: unknown, args: HostArgs): Promise<unknown> {
    const host = hostOf(args)
    if (!host?.answers) throw noHost(who)
    const hasAnswered = host.answers.watch(args as unknown[])
    let isRead = false
    try {
      const reading = read(host, args)
      const values: Values = reading instanceof Promise ? await reading : reading
      isRead = true
      const draft = draftWith(firstStatus)
      values.request = args[0]
      values.response = responseOver(draft, () => signalFor(host, args))
      const returned: unknown = run.call(self, values)
      const result = unlessError(isThenable(returned) ? await returned : returned)

      if (hasAnswered(undefined)) return undefined
      // Data is never taken for an answer in the host's own terms, whatever keys it has.
      if (!returns && !isPlainObject(result) && hasAnswered(result)) return result
      const checked = filtered(result, draft.status, 'host')
      const sent = checked instanceof Promise ? await checked : checked
      const answer = sendResult(host, args, sent, () => ({
        status: statusFor(sent, draft.status),
        headers: draft.headers,
      }))
      return isThenable(answer) ? await answer : answer
    } catch (thrown) {
      const error = isRead ? thrown : asBadInput(thrown, errors)
      return sendError(who, hasAnswered(undefined) ? 'throw' : errors, host, args, error)
    }
  }

  async function direct(this: unknown, given: unknown = {}): Promise<unknown> {
    if (!isPlainObject(given)) {
      throw new DecorationError('BAD_ARGUMENT', `${who}: direct takes a plain object of values`, {
        got: given,
      })
    }
    const values = await withDefaults(given, parts, body)
    const response = (values.response = directResponse(values.response, firstStatus))
    const self = typeof this === 'function' ? undefined : this
    const result = unlessError(await run.call(self, values))
    const sent = await filtered(result, response.status, 'direct')
    if (returns && !isSchema(returns)) statusFor(sent, response.status)
    return sent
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
