// The layer of a provider that gives a value. It is a kind of its own, so that a hot stack calls
// the provider in line and makes the argument on the spot.

import { checked, HookCall, writeGoesOn } from '../runner/call.js'
import type { LayerCall, LayerKind } from '../runner/layer.js'
import { IS_THENABLE } from '../runner/source.js'
import { writeFilling } from '../runner/update.js'
import { fill, read, type Slot } from '../signature/place.js'
import { isThenable } from '../values.js'

/** Its hook is the provider, and its memo the slot to fill. */
export const VALUE: LayerKind<Slot> = {
  name: 'pre',
  answers: true,

  link: (layer, next) =>
    function injecting(...args) {
      if (read(layer.memo, args) !== undefined) return Reflect.apply(next, this, args)
      const call = new HookCall(layer, next, this, args)
      return goOn(call, layer.step.hook(call))
    },

  write({ step, memo: slot }, writer) {
    const { source, args, newCall } = writer
    if (slot.parameter.rest || slot.name in Object.prototype) return undefined
    const call = source.variable()
    const arg = args[slot.index] ?? 'undefined'
    const given = slot.keyed ? `${arg}?.[${source.value(slot.name)}]` : arg
    return `
      const ${call} = ${newCall};
      if (${given} !== undefined) r = ${source.call(leaveToLink, call)};
      else if (r = ${source.call(step.hook, call)}, !(${IS_THENABLE}) && ${writeGoesOn(call, `${call}.args`, args.length)}) {
        ${writeFilling(writer, call, [[slot, 'r']])}
      } else r = ${source.call(goOn, call, 'r')};`
  },
}

function leaveToLink({ layer, next, self, args }: LayerCall<Slot>): unknown {
  return Reflect.apply(VALUE.link(layer, next), self, args)
}

/** Goes on from what the provider gave. */
function goOn(call: LayerCall<Slot>, value: unknown): unknown {
  if (isThenable(value)) return Promise.resolve(value).then((settled) => goOn(call, settled))
  if (call.answered) return call.answered['~answer']
  fill(call.layer.memo, checked(call, call.args), value)
  return Reflect.apply(call.next, call.self, call.args)
}
