// An around layer: its hook gives the result, and runs what is inside with `call.proceed()`.

import { callMaker, checked } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { LayerKind } from '../runner/layer.js'

// Its frames stay on the stack while what is inside runs. `callMaker` keeps them small.
export const AROUND: LayerKind = {
  name: 'around',

  link(layer, next) {
    const hook = hookOf(layer.step)
    const newCall = callMaker(layer, next)
    return function around(...args) {
      return hook(newCall(this, ...args))
    }
  },

  write(layer, { source, args, next }) {
    const call = source.call(callMaker(layer, next), 'self', ...args)
    return `r = ${call}; r = ${writeHook(source, layer.step, 'r')};`
  },

  passOn: (call, given = call.args) => checked(call, given),
}
