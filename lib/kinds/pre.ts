// A pre layer: its hook changes the arguments, or answers in place of what is inside.

import { copyOf } from '../runner/arguments.js'
import { bindResolved, assertArguments, HookCall, emitContinues } from '../runner/call.js'
import { hookOf, emitHook } from '../runner/hook.js'
import type { LayerCall, LayerKind, Emitter } from '../runner/layer.js'
import { applyUpdate, emitFill, emitPassing, type Updates } from '../runner/update.js'
import { isPlainObject, isThenable } from '../values.js'

/** What the hook did last. The generated form expects the same again. */
interface LastOutcome extends Updates {
  isArray?: boolean
  isUpdate?: boolean
  /** How many arguments it passed on, if it has run. */
  count?: number
}

export const PRE: LayerKind<LastOutcome> = {
  traits: { listedAs: 'pre', replacesResult: 'never' },
  answers: true,

  link(layer, next) {
    const hook = hookOf(layer.step)
    layer.data ??= { slots: [] }
    const direct = next.unwrapped ?? next
    return function pre(self, args, resolved) {
      const call = new HookCall(layer, bindResolved(next, resolved), self, copyOf(args))
      const returned: unknown = hook(call)
      // Calling `next` from here, and not from `continueFrom`, saves a frame on the stack.
      if (call.answered || isThenable(returned)) return continueFrom(call, returned)
      return direct(self, argumentsAfter(call, returned), resolved)
    }
  },

  emit(layer, emitter) {
    const { data } = layer
    if (data.slots.some(({ parameter }) => parameter.rest)) return emitter.byLink()
    const { source, newCall } = emitter
    const call = source.variable()
    const emitUsual = data.isUpdate ? emitUpdate : emitPassOn
    const hooked = `const ${call} = ${newCall}; r = ${emitHook(source, layer.step, call)};`
    const unusual = source.call(continueFrom, call, 'r')
    return `${hooked} ${emitUsual(data, emitter, call)} else r = ${unusual};`
  },
}

/** Continues from whatever the hook returned. */
function continueFrom(call: LayerCall<LastOutcome>, returned: unknown): unknown {
  if (isThenable(returned))
    return Promise.resolve(returned).then((settled) => continueFrom(call, settled))
  if (call.answered) return call.answered['~answer']
  return call.inside(call.self, argumentsAfter(call, returned))
}

function argumentsAfter(call: LayerCall<LastOutcome>, returned: unknown): unknown[] {
  const { data } = call.layer
  data.isArray = Array.isArray(returned)
  data.isUpdate = !data.isArray && isPlainObject(returned)
  const args = assertArguments(call, data.isArray ? returned : call.args)
  data.count = args.length
  return data.isUpdate ? applyUpdate(call, args, returned as Record<string, unknown>) : args
}

/** The `if` for a hook that returns an array, or leaves `call.args` in use. */
function emitPassOn({ isArray, count }: LastOutcome, emitter: Emitter, call: string): string {
  const { source, args } = emitter
  const array = isArray ? 'r' : `${call}.args`
  const passed = source.variables(count ?? args.length).map((_, at) => `${array}[${at}]`)
  const isUsual = emitContinues(call, array, passed.length)
  return `if (${isArray ? isUsual : `!r && ${isUsual}`}) { ${emitPassing(emitter, passed)} }`
}

/** The `if` for a hook that returns an object with the same keys as last time. */
function emitUpdate({ slots }: LastOutcome, emitter: Emitter, call: string): string {
  const { source, args } = emitter
  const names = source.value(slots.map(({ name }) => name))
  const values = slots.map((slot) => [slot, `r[${source.value(slot.name)}]`] as const)
  // Reading `then` first shows the engine the shape, which makes the test of the prototype free.
  const isUpdate = 'r && !r.then && Object.getPrototypeOf(r) === Object.prototype'
  const isSame = source.variable()
  const seen = source.variable()
  const isUsual = emitContinues(call, `${call}.args`, args.length)
  return (
    `let ${isSame} = ${isUpdate} && ${isUsual}, ${seen} = 0;` +
    `if (${isSame}) for (const key in r) if (key !== ${names}[${seen}++]) ${isSame} = false;` +
    `if (${isSame} && ${seen} === ${slots.length}) { ${emitFill(emitter, call, values)} }`
  )
}
