// Updating arguments by name.

import { fill, findSlot, withKey, type Slot } from '../signature/place.js'
import type { LayerCall, Emitter } from './layer.js'

/** What a layer keeps of its updates: the slots of the last one's keys, in order. */
export interface Updates {
  slots: readonly Slot[]
}

/** A call's arguments with the values of an update in their places. */
export function applyUpdate(
  call: LayerCall<Updates>,
  args: readonly unknown[],
  update: Record<string, unknown>,
): unknown[] {
  const { data, subject } = call.layer
  const slots = Object.keys(update).map((name, at) => {
    const last = data.slots[at]
    return last?.name === name ? last : findSlot(subject.parameters.signature, name, call.who)
  })
  data.slots = slots
  const copy = args.slice()
  for (const slot of slots) fill(slot, copy, update[slot.name])
  return copy
}

/**
 * The generated form of `fill`, for a call that still has as many arguments as it came with. Each
 * value is an expression. The statements end by running what is inside.
 */
export function emitFill(
  { source, args, inside }: Emitter,
  call: string,
  values: readonly (readonly [slot: Slot, value: string])[],
): string {
  const length = Math.max(args.length, ...values.map(([{ index }]) => index + 1))
  const passed = Array.from({ length }, () => source.variable())
  const declared = passed.map((arg, at) => `let ${arg} = ${args[at] && `${call}.args[${at}]`};`)
  const filled = values.map(([slot, value]) => {
    const arg = passed[slot.index]!
    return `${arg} = ${slot.keyed ? source.call(withKey, source.value(slot), arg, value) : value};`
  })
  return declared.join('') + filled.join('') + inside(passed)
}
