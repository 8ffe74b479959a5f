import { deferred, postdecoration, type AnyFunction } from '../index.js'
import { isHostCall, SHAPE, type Shape } from './calls.js'
import type { RespondsJSON } from './handlers.js'
import { hostOf } from './hosts.js'

const JSON_TYPE = 'application/json; charset=utf-8'
const NO_QUERY: Shape = { hostPositions: [0], queryNames: [], anyHost: false }

function isResponse(value: any): boolean {
  return typeof value?.arrayBuffer === 'function' && typeof value.status === 'number'
}

function responding(fn: AnyFunction & { [SHAPE]?: Shape }): AnyFunction {
  const shape = fn[SHAPE] ?? NO_QUERY
  const sending = postdecoration(
    (result: unknown, { args }): unknown => {
      if (result === undefined || isResponse(result)) return result
      const host = hostOf(args)
      return host && isHostCall(args, shape) && !host.sent(result)
        ? host.send(result, JSON_TYPE)
        : result
    },
    { name: 'respondsJSON' },
  )
  return sending(fn)
}

/**
 * Sends a handler's return value as JSON, on any host. `undefined`, a `Response` and an answer that
 * is already sent are left alone, and a direct call just gets the value.
 */
export const respondsJSON = /* @__PURE__ */ deferred(responding, {
  name: 'respondsJSON',
}) as unknown as RespondsJSON // It gives a `Response` to some hosts, which a hook's type cannot say.
