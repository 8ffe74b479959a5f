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
  data.slots = Object.keys(update).map((name, at) => {
    const last = data.slots[at]
    return last?.name === name ? last : findSlot(subject.parameters.signature, name, call.who)
  })
  const copy = args.slice()
  for (const slot of data.slots) fill(slot, copy, update[slot.name])
  return copy
}

/**
 * The generated form of `fill`, for a call that still has as many arguments as it came with. Each
 * value is an expression. The statements end by running what is inside.
 */
export function emitFill(
  emitter: Emitter,
  call: string,
  values: readonly (readonly [slot: Slot, value: string])[],
): string {
  const { source, args } = emitter
  const passed = args.map((_, at) => `${call}.args[${at}]`)
  for (const [slot, value] of values) {
    const arg = `${passed[slot.index]}`
    passed[slot.index] = slot.keyed ? source.call(withKey, source.value(slot), arg, value) : value
  }
  return emitPassing(emitter, passed)
}

/** Statements that run what is inside with the values of these expressions. */
export function emitPassing({ source, inside }: Emitter, passed: readonly string[]): string {
  const names = Array.from(passed, () => source.variable())
  return names.map((name, at) => `const ${name} = ${passed[at]};`).join('') + inside(names)
}
