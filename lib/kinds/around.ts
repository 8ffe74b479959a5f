// An around layer: its hook gives the result, and runs what is inside with `call.proceed()`.

import { checked, HookCall, writeCall } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { Layer, LayerKind } from '../runner/layer.js'
import { updated, type Updates } from '../runner/update.js'
import { callOn, isPlainObject, type AnyFunction } from '../values.js'

export const AROUND: LayerKind<Updates> = {
  name: 'around',

  link(layer, next) {
    const hook = hookOf(layer.step)
    const newCall = callMaker(layer, next)
    return function around(...args) {
      return hook(newCall(this, ...args))
    }
  },

  write(layer, { source, args, next }) {
    const call = writeCall(source, layer, next, args, ProceedingCall)
    return `r = ${call}; r = ${writeHook(source, layer.step, 'r')};`
  },
}

/**
 * A layer's frames stay on the stack while what is inside runs, so the call is made outside them.
 */
function callMaker(layer: Layer<Updates>, next: AnyFunction): AnyFunction {
  return (self, ...args) => new ProceedingCall(layer, next, self, args)
}

class ProceedingCall extends HookCall<Updates> {
  override get proceed(): (given?: unknown) => unknown {
    return (args: any) => {
      args = argumentsFor(this, args)
      // With the usual few arguments spelled out, the engine needs no list at all.
      if (args.length === 1) return callOn.call(this.next, this.self, args[0])
      if (args.length === 2) return callOn.call(this.next, this.self, args[0], args[1])
      return Reflect.apply(this.next, this.self, args)
    }
  }
}

function argumentsFor(call: ProceedingCall, given: unknown): unknown[] {
  if (given === undefined) return checked(call, call.args)
  if (!isPlainObject(given)) return checked(call, given)
  call.layer.memo ??= { slots: [] }
  return updated(call, checked(call, call.args), given)
}
