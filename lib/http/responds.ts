import { decoration, deferred, isThenable, type AnyFunction, type AroundCall } from '../index.js'
import { isResponse } from '../shapes.js'
import { hostCallOf, routeFinderFor, SHAPE, type Shape } from './calls.js'
import type { RespondsJSON } from './handlers.js'
import { handOver, type Answers, type HostArgs } from './hosts/host.js'
import { replyFor } from './hosts/reply.js'
import { forHosts } from './plain.js'

const NO_QUERY: Shape = { hostPositions: [0], queryNames: [], anyHost: false }

/** Sends a result that is the handler's answer, and gives what the handler must then return. */
function sendResult(answers: Answers, args: HostArgs, result: unknown): unknown {
  if (result === undefined && !answers.isEmpty?.(args)) return result
  if (answers.takesResponse && isResponse(result)) return result
  return answers.send(args, replyFor(result, answers.contentType?.(args)))
}

function responding(fn: AnyFunction & { [SHAPE]?: Shape }): AnyFunction {
  const shape = fn[SHAPE] ?? NO_QUERY
  const routeOf = routeFinderFor(shape)

  function hook(call: AroundCall): unknown {
    const { host, args } = hostCallOf(call.args, shape, routeOf(call)) ?? {}
    if (!host?.answers || !args) return call.proceed()

    const { answers } = host
    const hasAnswered = answers.watch(args as unknown[])
    const send = (result: unknown): unknown =>
      hasAnswered(result) ? result : sendResult(answers, args, result)
    const result: unknown = call.proceed(call.args)
    if (!isThenable(result)) return send(result)

    return Promise.resolve(result).then((settled) => {
      try {
        return send(settled)
      } catch (error) {
        return handOver(host, args, error)
      }
    })
  }
  return decoration(hook, { name: 'respondsJSON' })(forHosts(fn))
}

/**
 * Sends a handler's return value, on any host: a `Response`, bytes or a stream as it is, and any
 * other value as JSON. `undefined` and an answer that is already sent are left alone, and a direct
 * call just gets the value.
 */
export const respondsJSON = /* @__PURE__ */ deferred(responding, {
  name: 'respondsJSON',
}) as unknown as RespondsJSON // It gives a `Response` to some hosts, which a hook's type cannot say.
