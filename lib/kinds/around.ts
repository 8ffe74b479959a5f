// An around layer: its hook gives the result, and runs what is inside with `call.proceed()`.

import { copyOf } from '../runner/arguments.js'
import { carrying, checked, HookCall, writeList } from '../runner/call.js'
import { chain } from '../runner/chain.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { LayerKind, Run } from '../runner/layer.js'
import { updated, type Updates } from '../runner/update.js'
import { isPlainObject } from '../values.js'

export const AROUND: LayerKind<Updates> = {
  traits: { listedAs: 'around', replacesResult: 'maybe' },

  link(layer, next) {
    const hook = hookOf(layer.step)
    const newCall: Run = (self, args, carried) =>
      new ProceedingCall(layer, carrying(next, carried), self, copyOf(args))
    // A link's frame stays on the stack while what is inside runs, so the call is made outside it.
    return function around(self, args, carried) {
      return hook(newCall(self, args, carried))
    }
  },

  write(layer, { source, args, carried, inside, byLink }) {
    // What is inside gets a function of its own, which cannot see the values of providers.
    if (carried) return byLink()
    const passed = source.variables(args.length)
    const next = source.declare(
      ['self', 'args'],
      `if (args.length !== ${passed.length}) return ${source.call(chain(layer.inner), 'self', 'args')};
      ${passed.map((arg, at) => `const ${arg} = args[${at}];`).join('')}
      let r; ${inside(passed)} return r`,
    )
    const call = source.call(
      ProceedingCall,
      source.value(layer),
      next,
      'self',
      writeList(source, args),
    )
    return `r = ${writeHook(source, layer.step, `new ${call}`)};`
  },
}

class ProceedingCall extends HookCall<Updates> {
  override get proceed(): (given?: unknown) => unknown {
    const { inside, self } = this
    return (given) => {
      given = argumentsFor(this, given)
      return inside(self, given as unknown[])
    }
  }
}

function argumentsFor(call: ProceedingCall, given: unknown): unknown[] {
  if (given === undefined) return checked(call, call.args)
  if (!isPlainObject(given)) return checked(call, given)
  call.layer.memo ??= { slots: [] }
  return updated(call, checked(call, call.args), given)
}
