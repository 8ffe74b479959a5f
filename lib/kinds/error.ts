// An error layer: its hook gets what was thrown, which is rethrown unless the hook answers.

import { copyOf } from '../runner/arguments.js'
import { bindResolved, HookCall } from '../runner/call.js'
import type { LayerCall, LayerKind } from '../runner/layer.js'
import { IS_THENABLE } from '../runner/source.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { isThenable } from '../values.js'

export const ERROR: LayerKind = {
  traits: { listedAs: 'error', replacesResult: 'never' },
  staysAsync: (layer) => layer.awaits,
  answers: true,

  link: (layer, next) =>
    function catchError(self, args, resolved) {
      const call = new HookCall(layer, bindResolved(next, resolved), self, copyOf(args))
      let result: unknown
      try {
        result = next(self, args, resolved)
      } catch (error) {
        return recover(call, error)
      }
      return watch(call, result)
    },

  emit(_, { source, args, newCall, inside }) {
    const label = source.variable()
    return `${label}: {
      try { ${inside(args)} }
      catch (error) { r = ${source.call(recover, newCall, 'error')}; break ${label} }
      if (${IS_THENABLE}) r = ${source.call(watch, newCall, 'r')};
    }`
  },
}

/** Recovers from a rejection. */
function watch(call: LayerCall, result: unknown): unknown {
  const { layer } = call
  if (!waitsFor(layer, result)) return result
  return whenSettled(layer, result, undefined, (error) => recover(call, error))
}

function recover(call: LayerCall, error: unknown): unknown {
  const { hook, params } = call.layer.step
  const returned: unknown = hook(error, call, ...params)
  const conclude = (): unknown => {
    if (call.answered) return call.answered['~answer']
    throw error
  }
  return isThenable(returned) ? Promise.resolve(returned).then(conclude) : conclude()
}
