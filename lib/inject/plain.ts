// The layer of a plain provider, which gives way to the caller's own value. It is a kind of its
// own, so that a hot stack calls the provider in line and makes the argument on the spot.

import { copyOf } from '../runner/arguments.js'
import { carrying, HookCall } from '../runner/call.js'
import type { Carried, LayerKind } from '../runner/layer.js'
import { read } from '../signature/place.js'
import { isValue, writeIsValue } from './forms.js'
import {
  PROVIDING,
  runWith,
  writeGiven,
  writeRunWith,
  type InjectCall,
  type Memo,
} from './layer.js'
import { opening } from './lazy.js'
import { Making } from './making.js'
import { refuseSecondValue } from './stacking.js'

/** Its hook is the provider. */
export const PLAIN: LayerKind<Memo> = {
  traits: PROVIDING,
  answers: true,
  checkInner: refuseSecondValue,

  link: (layer, next) =>
    function injecting(self, args, carried) {
      if (read(layer.memo.slot, args) !== undefined) return next(self, args, carried)
      const call = new HookCall(layer, carrying(next, carried), self, copyOf(args))
      if (isShared(layer.memo, carried)) return new Making(call).run(carried)
      return goOn(call, layer.step.hook(call))
    },

  write({ step, memo }, writer) {
    const { source, carried, newCall, byLink } = writer
    const given = writeGiven(memo.slot, writer)
    if (!given || isShared(memo, carried)) return byLink()
    const call = source.variable()
    return `
      if (${given} !== undefined) { ${byLink()} }
      else {
        const ${call} = ${newCall};
        r = ${source.call(step.hook, call)};
        ${writeRunWith(memo.slot, writer, call, carried, writeIsValue(source))}
        else r = ${source.call(goOn, call, 'r')};
      }`
  },
}

/** Whether a made provider of the stack needs this one too. Else it runs for each of its names. */
function isShared({ need, isNeededInside }: Memo, carried: Carried | undefined): boolean {
  while (carried && carried.provider !== need.recipe.provider) carried = carried.earlier
  return isNeededInside || carried !== undefined
}

/** Goes on from what the provider gave. */
function goOn(call: InjectCall, given: unknown): unknown {
  if (isValue(given)) return runWith(call, given, undefined)
  return opening(call, call.layer.memo.slot.name, given, (value) => runWith(call, value, undefined))
}
