// A pre layer: its hook changes the arguments, or answers in place of what is inside.

import { copyOf } from '../runner/arguments.js'
import { carrying, checked, HookCall, writeGoesOn } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { LayerCall, LayerKind, Writer } from '../runner/layer.js'
import { updated, writeFilling, type Updates } from '../runner/update.js'
import { isPlainObject, isThenable } from '../values.js'

/** What the hook did last. The generated form expects the same again. */
interface Memo extends Updates {
  returned: 'list' | 'update' | 'nothing'
  /** How many arguments it passed on, if it has run. */
  count: number | undefined
}

export const PRE: LayerKind<Memo> = {
  traits: { listedAs: 'pre', replacesResult: 'never' },
  answers: true,

  link(layer, next) {
    const hook = hookOf(layer.step)
    layer.memo ??= { returned: 'nothing', count: undefined, slots: [] }
    const direct = next.unwrapped ?? next
    return function pre(self, args, carried) {
      const call = new HookCall(layer, carrying(next, carried), self, copyOf(args))
      const returned: unknown = hook(call)
      // Calling `next` from here, and not from `goOn`, saves a frame on the stack.
      if (call.answered || isThenable(returned)) return goOn(call, returned)
      return direct(self, argumentsAfter(call, returned), carried)
    }
  },

  write(layer, writer) {
    const memo = (layer.memo ??= { returned: 'nothing', count: undefined, slots: [] })
    if (memo.slots.some(({ parameter }) => parameter.rest)) return writer.byLink()
    const { source, newCall } = writer
    const call = source.variable()
    const writeUsual = memo.returned === 'update' ? writeUpdating : writePassing
    return `
      const ${call} = ${newCall};
      r = ${writeHook(source, layer.step, call)};
      ${writeUsual(memo, writer, call)} else r = ${source.call(goOn, call, 'r')};`
  },
}

/** Goes on from whatever the hook returned. */
function goOn(call: LayerCall<Memo>, returned: unknown): unknown {
  if (isThenable(returned)) return Promise.resolve(returned).then((settled) => goOn(call, settled))
  if (call.answered) return call.answered['~answer']
  return call.inside(call.self, argumentsAfter(call, returned))
}

function argumentsAfter(call: LayerCall<Memo>, returned: unknown): unknown[] {
  const { memo } = call.layer
  if (Array.isArray(returned)) return remembered(memo, 'list', returned)
  const args = checked(call, call.args)
  if (!isPlainObject(returned)) return remembered(memo, 'nothing', args)
  return updated(call, remembered(memo, 'update', args), returned)
}

function remembered(memo: Memo, returned: Memo['returned'], args: unknown[]): unknown[] {
  memo.returned = returned
  memo.count = args.length
  return args
}

/** The `if` for a hook that returns a list, or leaves the call's own. */
function writePassing({ returned, count }: Memo, writer: Writer, call: string): string {
  const { source, args, inside } = writer
  const list = returned === 'list' ? 'r' : `${call}.args`
  const passed = source.variables(count ?? args.length)
  const isUsual = writeGoesOn(call, list, passed.length)
  const unpacked = passed.map((arg, at) => `const ${arg} = ${list}[${at}];`).join('')
  return `if (${returned === 'list' ? isUsual : `!r && ${isUsual}`}) { ${unpacked} ${inside(passed)} }`
}

/** The `if` for a hook that returns an object with the same keys as last time. */
function writeUpdating({ slots }: Memo, writer: Writer, call: string): string {
  const { source, args } = writer
  const names = source.value(slots.map(({ name }) => name))
  const values = slots.map((slot) => [slot, `r[${source.value(slot.name)}]`] as const)
  // Reading `then` first shows the engine the shape, and so answers the test of the prototype.
  const isUpdate = 'r && !r.then && Object.getPrototypeOf(r) === Object.prototype'
  const isSame = source.variable()
  const seen = source.variable()
  return `
    let ${isSame} = ${isUpdate} && ${writeGoesOn(call, `${call}.args`, args.length)};
    let ${seen} = 0;
    if (${isSame}) for (const key in r) if (key !== ${names}[${seen}++]) ${isSame} = false;
    if (${isSame} && ${seen} === ${slots.length}) { ${writeFilling(writer, call, values)} }`
}
