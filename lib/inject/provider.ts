// The layer of one provider. It is a kind of its own, so that a hot stack calls the provider in
// line and makes the argument on the spot.

import { checked, HookCall, writeGoesOn } from '../runner/call.js'
import type { LayerCall, LayerKind } from '../runner/layer.js'
import { IS_THENABLE } from '../runner/source.js'
import { writeFilling } from '../runner/update.js'
import { fill, read, startsEmpty, type Slot } from '../signature/place.js'
import { isThenable, tagOf } from '../values.js'
import { startingLazily } from './lazy.js'
import type { Memo } from './memo.js'
import { runInScope, SCOPE } from './scoped.js'
import { runWithTeardown } from './teardown.js'

/** How the rest of the call runs, by the tag of what a provider gives in place of a value. */
const AROUND = new Map<unknown, (call: LayerCall<Memo>, given: any) => unknown>([
  ['Generator', runWithTeardown],
  ['AsyncGenerator', runWithTeardown],
  [SCOPE, runInScope],
])

/** Its hook is the provider. */
export const PROVIDER: LayerKind<Memo> = {
  name: 'pre',
  answers: true,

  link: (layer, next) =>
    function injecting(...args) {
      return provide(new HookCall(layer, next, this, args))
    },

  write({ step, memo: { slot } }, writer) {
    const { source, args, newCall } = writer
    if (slot.parameter.rest || slot.name in Object.prototype) return undefined
    const call = source.variable()
    const arg = args[slot.index] ?? 'undefined'
    const key = source.value(slot.name)
    const given = slot.keyed ? `${arg}?.[${key}]` : arg
    const tag = 'r?.[Symbol.toStringTag]'
    const isValue = `!(${IS_THENABLE}) && !(${tag} && ${source.value(AROUND)}.has(${tag}))`
    // An argument that the caller leaves out is made as a literal, with no copying.
    const isMade = slot.keyed && slot.index >= args.length && startsEmpty(slot.parameter)
    const filling: [Slot, string] = isMade
      ? [{ ...slot, keyed: false }, `{ [${key}]: r }`]
      : [slot, 'r']
    return `
      const ${call} = ${newCall};
      if (${given} !== undefined) r = ${source.call(provide, call)};
      else {
        r = ${source.call(step.hook, call)};
        if (${isValue} && ${writeGoesOn(call, `${call}.args`, args.length)}) {
          ${writeFilling(writer, call, [filling])}
        } else r = ${source.call(goOn, call, 'r')};
      }`
  },
}

function provide(call: LayerCall<Memo>): unknown {
  const { layer, next, self, args } = call
  if (read(layer.memo.slot, args) !== undefined) return Reflect.apply(next, self, args)
  return goOn(call, layer.step.hook(call))
}

/** Goes on from what the provider gave. */
function goOn(call: LayerCall<Memo>, given: unknown): unknown {
  if (isThenable(given)) return Promise.resolve(given).then((value) => runWith(call, value))
  const around = AROUND.get(tagOf(given))
  return around ? startingLazily(call, given, () => around(call, given)) : runWith(call, given)
}

function runWith(call: LayerCall<Memo>, value: unknown): unknown {
  if (call.answered) return call.answered['~answer']
  fill(call.layer.memo.slot, checked(call, call.args), value)
  return Reflect.apply(call.next, call.self, call.args)
}
