// The layer of one injected name. It is a kind of its own, so that a hot stack calls the provider
// in line and makes the argument on the spot.

import { copyOf } from '../runner/arguments.js'
import { HookCall, writeGoesOn } from '../runner/call.js'
import type { LayerKind } from '../runner/layer.js'
import { IS_THENABLE } from '../runner/source.js'
import { writeFilling } from '../runner/update.js'
import { read, type Slot } from '../signature/place.js'
import { AROUND, hasTeardown, isValue, open } from './forms.js'
import { runWith, type InjectCall, type Memo } from './layer.js'
import { refuseWaiting, startingLazily } from './lazy.js'

/** Its hook is the provider. */
export const INJECT: LayerKind<Memo> = {
  traits: { listedAs: 'pre', replacesResult: 'never' },
  answers: true,

  link: (layer, next) =>
    function injecting(self, args, carried) {
      if (read(layer.memo.slot, args) !== undefined) return next(self, args, carried)
      const call = new HookCall(layer, next, self, copyOf(args))
      return goOn(call, layer.step.hook(call))
    },

  write({ step, memo: { slot } }, writer) {
    const { source, args, newCall, byLink } = writer
    if (slot.parameter.rest || slot.name in Object.prototype) return byLink()
    const call = source.variable()
    const arg = args[slot.index] ?? 'undefined'
    const key = source.value(slot.name)
    const given = slot.keyed ? `${arg}?.[${key}]` : arg
    const tag = 'r?.[Symbol.toStringTag]'
    const isValue = `!(${IS_THENABLE}) && !(${tag} && ${source.value(AROUND)}.has(${tag}))`
    // An argument that the caller leaves out is made as a literal, with no copying.
    const isMade = slot.keyed && slot.index >= args.length && slot.startsEmpty
    const filling: [Slot, string] = isMade
      ? [{ ...slot, keyed: false }, `{ [${key}]: r }`]
      : [slot, 'r']
    return `
      if (${given} !== undefined) { ${byLink()} }
      else {
        const ${call} = ${newCall};
        r = ${source.call(step.hook, call)};
        if (${isValue} && ${writeGoesOn(call, `${call}.args`, args.length)}) {
          ${writeFilling(writer, call, [filling])}
        } else r = ${source.call(goOn, call, 'r')};
      }`
  },
}

/** Goes on from what the provider gave. */
function goOn(call: InjectCall, given: unknown): unknown {
  if (isValue(given)) return runWith(call, given, undefined)
  const { name } = call.layer.memo.slot
  const start = (): unknown => open(call, name, given, (value) => runWith(call, value, undefined))
  if (!hasTeardown(given)) return start()
  refuseWaiting(call, name, given)
  return startingLazily(call, name, start)
}
