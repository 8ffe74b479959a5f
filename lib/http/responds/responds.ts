import { withTraits } from '../../builders/add-ons.js'
import { decoration, deferred, isThenable, type AnyFunction, type AroundCall } from '../../index.js'
import { handOver, handOverLate } from '../adapter.js'
import { frameworkCallOf, routeFinderFor, SHAPE, type Shape } from '../adapters/calls.js'
import { asPlainFunction } from '../adapters/generators.js'
import { RawRequest } from '../raw-request.js'
import type { Reply } from '../reply.js'
import { assertSendable } from '../response/prepare.js'
import { replyFor } from '../response/results.js'
import { closeUnsent, sendResponse } from '../response/send.js'
import type { RespondsJSON } from './types.js'

const NO_QUERY: Shape = { frameworkPositions: [0], queryNames: [], hasOwnQuery: false }

/** The handler sets its status and headers on the framework, which also serializes the value. */
function prepare(request: RawRequest, result: unknown): Reply {
  const reply = replyFor(result, request.responder.bodyHeader?.(request.args, 'content-type'))
  assertSendable(reply.headers)
  return reply
}

/** Sends a handler's result, and returns what the handler must then return. */
function respond(request: RawRequest, result: unknown, mayWait: boolean): unknown {
  if (result === undefined && !request.responder.isEmpty?.(request.args)) return result
  try {
    const sent = sendResponse(request, result, () => prepare(request, result), mayWait)
    // Only a stream is waited for, and the handler itself has no way to catch its error.
    return sent instanceof Promise ? sent.catch((error) => handOverLate(request, error)) : sent
  } catch (error) {
    void closeUnsent(result, error)
    throw error
  }
}

function createHandler(fn: AnyFunction & { [SHAPE]?: Shape }): AnyFunction {
  const shape = fn[SHAPE] ?? NO_QUERY
  const routeOf = routeFinderFor(shape)

  function hook(call: AroundCall): unknown {
    const { adapter, args } = frameworkCallOf(call.args, shape, routeOf(call)) ?? {}
    if (!adapter?.responder || !args) return call.proceed()

    const request = new RawRequest(adapter, args)
    const send = (result: unknown, mayWait: boolean): unknown =>
      request.hasResponded(result) ? result : respond(request, result, mayWait)
    const result: unknown = call.proceed(call.args)
    // A sync handler's `Response` is promised at once.
    if (!isThenable(result)) return send(result, !request.responder.takesResponse)

    return Promise.resolve(result).then((settled) => {
      try {
        return send(settled, true)
      } catch (error) {
        return handOver(request, error)
      }
    })
  }
  return decoration(hook, { name: 'respondsJSON' })(asPlainFunction(fn))
}

/**
 * Sends a handler's return value, on any framework: a `Response`, bytes or a stream as it is, and any
 * other value as JSON. `undefined` and a response that is already sent are left alone, and a direct
 * call just gets the value.
 */
export const respondsJSON = /* @__PURE__ */ withTraits(
  { takesHandlerArguments: true, sendsResult: true },
  /* @__PURE__ */ deferred(createHandler, { name: 'respondsJSON' }),
) as RespondsJSON // It returns a `Response` to some frameworks, which a hook's type cannot say.
