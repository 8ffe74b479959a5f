import { withTraits } from '../../builders/add-ons.js'
import { decoration, deferred, isThenable, type AnyFunction, type AroundCall } from '../../index.js'
import { forHosts } from '../handlers/generators.js'
import { hostCallOf, routeFinderFor, SHAPE, type Shape } from '../handlers/host-calls.js'
import { handOver, type Adapter, type HostArgs } from '../adapters/adapter.js'
import { assertSendable } from '../response/prepare.js'
import type { Reply } from '../response/reply.js'
import { replyFor } from '../response/results.js'
import { sendResponse } from '../response/send.js'
import type { RespondsJSON } from './types.js'

const NO_QUERY: Shape = { hostPositions: [0], queryNames: [], anyHost: false }

/** The handler sets its status and headers on the framework, which also serializes the value. */
function prepare(adapter: Adapter, args: HostArgs, result: unknown): Reply {
  const reply = replyFor(result, adapter.answers!.bodyHeader?.(args, 'content-type'))
  assertSendable(reply.headers)
  return reply
}

/** Sends a handler's result, and returns what the handler must then return. */
function respond(adapter: Adapter, args: HostArgs, result: unknown, mayWait: boolean): unknown {
  if (result === undefined && !adapter.answers!.isEmpty?.(args)) return result
  const sent = sendResponse(adapter, args, result, () => prepare(adapter, args, result), mayWait)
  // Only a stream is waited for, and the handler itself has no way to catch its error.
  return sent instanceof Promise ? sent.catch((error) => failLate(adapter, args, error)) : sent
}

function failLate(adapter: Adapter, args: HostArgs, error: unknown): unknown {
  return adapter.failLate ? adapter.failLate(args, error) : handOver(adapter, args, error)
}

function responding(fn: AnyFunction & { [SHAPE]?: Shape }): AnyFunction {
  const shape = fn[SHAPE] ?? NO_QUERY
  const routeOf = routeFinderFor(shape)

  function hook(call: AroundCall): unknown {
    const { host: adapter, args } = hostCallOf(call.args, shape, routeOf(call)) ?? {}
    if (!adapter?.answers || !args) return call.proceed()

    const { answers } = adapter
    const hasResponded = answers.watch(args as unknown[])
    const send = (result: unknown, mayWait: boolean): unknown =>
      hasResponded(result) ? result : respond(adapter, args, result, mayWait)
    const result: unknown = call.proceed(call.args)
    // A sync handler's `Response` is promised at once.
    if (!isThenable(result)) return send(result, !answers.takesResponse)

    return Promise.resolve(result).then((settled) => {
      try {
        return send(settled, true)
      } catch (error) {
        return handOver(adapter, args, error)
      }
    })
  }
  return decoration(hook, { name: 'respondsJSON' })(forHosts(fn))
}

/**
 * Sends a handler's return value, on any framework: a `Response`, bytes or a stream as it is, and any
 * other value as JSON. `undefined` and a response that is already sent are left alone, and a direct
 * call just gets the value.
 */
export const respondsJSON = /* @__PURE__ */ withTraits(
  { takesHostArguments: true, sendsResult: true },
  /* @__PURE__ */ deferred(responding, { name: 'respondsJSON' }),
) as RespondsJSON // It returns a `Response` to some frameworks, which a hook's type cannot say.
