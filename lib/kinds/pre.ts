// A pre layer: its hook changes the arguments, or answers in place of what is inside.

import { checked, HookCall, writeGoesOn } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { LayerCall, LayerKind, Writer } from '../runner/layer.js'
import { updated, writeFilling, type Updates } from '../runner/update.js'
import { isPlainObject, isThenable } from '../values.js'

/** What the hook did last. The generated form expects the same again. */
interface Memo extends Updates {
  returned?: 'list' | 'update' | 'nothing'
  /** How many arguments it passed on. */
  count: number
}

export const PRE: LayerKind<Memo> = {
  name: 'pre',
  answers: true,

  link(layer, next) {
    const hook = hookOf(layer.step)
    layer.memo ??= { count: 0, slots: [] }
    return function pre(...args) {
      const call = new HookCall(layer, next, this, args)
      const returned: unknown = hook(call)
      // Calling `next` from here, and not from `goOn`, saves a frame on the stack.
      if (call.answered || isThenable(returned)) return goOn(call, returned)
      return Reflect.apply(next, this, argumentsAfter(call, returned))
    }
  },

  write(layer, writer) {
    if (!layer.memo?.returned || layer.memo.slots.some(({ parameter }) => parameter.rest))
      return undefined
    const { source, newCall } = writer
    const call = source.variable()
    const write = layer.memo.returned === 'update' ? writeUpdating : writePassing
    return (
      `const ${call} = ${newCall}; r = ${writeHook(source, layer.step, call)};` +
      `${write(layer.memo, writer, call)} else r = ${source.call(goOn, call, 'r')};`
    )
  },
}

/** Goes on from whatever the hook returned. */
function goOn(call: LayerCall<Memo>, returned: unknown): unknown {
  if (isThenable(returned)) return Promise.resolve(returned).then((settled) => goOn(call, settled))
  if (call.answered) return call.answered['~answer']
  return Reflect.apply(call.next, call.self, argumentsAfter(call, returned))
}

function argumentsAfter(call: LayerCall<Memo>, returned: unknown): unknown[] {
  const { memo } = call.layer
  const isList = Array.isArray(returned)
  const args = isList ? returned : checked(call, call.args)
  memo.count = args.length
  memo.returned = isList ? 'list' : isPlainObject(returned) ? 'update' : 'nothing'
  return memo.returned === 'update'
    ? updated(call, args, returned as Record<string, unknown>)
    : args
}

/** The `if` for a hook that returns a list, or leaves the call's own. */
function writePassing({ returned, count }: Memo, { source, inside }: Writer, call: string): string {
  const [test, list] = returned === 'list' ? ['', 'r'] : ['!r &&', `${call}.args`]
  const passed = source.variables(count)
  const unpacked = passed.map((arg, at) => `const ${arg} = ${list}[${at}];`).join('')
  return `if (${test} ${writeGoesOn(call, list, passed.length)}) { ${unpacked} ${inside(passed)} }`
}

/** The `if` for a hook that returns an object with the same keys as last time. */
function writeUpdating({ slots }: Memo, writer: Writer, call: string): string {
  const { source, args } = writer
  const left = source.variable()
  const names = source.value(slots.map(({ name }) => name).reverse())
  const values = slots.map((slot) => [slot, `r[${source.value(slot.name)}]`] as const)
  // Reading `then` first shows the engine the shape, and so answers the test of the prototype.
  const isUpdate = 'r && !r.then && Object.getPrototypeOf(r) === Object.prototype'
  return (
    `let ${left} = ${isUpdate} && ${writeGoesOn(call, `${call}.args`, args.length)} ? ${slots.length} : -1;` +
    `if (${left} >= 0) for (const key in r) if (key !== ${names}[--${left}]) ${left} = -1;` +
    `if (${left} === 0) { ${writeFilling(writer, call, values)} }`
  )
}
