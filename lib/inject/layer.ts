// What the layer of one injected name keeps, and how it ends: by running what is inside.

import { DecorationError } from '../errors.js'
import { copyOf } from '../runner/arguments.js'
import { checked, writeGoesOn } from '../runner/call.js'
import type { Carried, LayerCall, Writer, Written } from '../runner/layer.js'
import type { Traits } from '../runner/traits.js'
import { writeFilling } from '../runner/update.js'
import { fill, type Slot } from '../signature/place.js'
import type { Need } from './recipe.js'

export const PROVIDING: Traits = { listedAs: 'pre', replacesResult: 'never', provides: true }

export interface Memo {
  readonly slot: Slot
  readonly need: Need
  /** Set for a plain provider that a made one inside the layer needs. */
  readonly isNeededInside: boolean
  /** Whether its teardown waits until the result has been used up. */
  readonly untilDone: boolean
  /** The tag of a generator function on which it starts at the first `next()`. */
  readonly startsLazily: unknown
}

export type InjectCall = LayerCall<Memo>

/** Runs the rest of a call with a provider's value, and gives the result. */
export type Rest = (value: unknown) => unknown

/** Gives a provider's answer, or else runs what is inside with a value in the layer's slot. */
export function runWith(call: InjectCall, value: unknown, carried: Carried | undefined): unknown {
  const { answered } = call
  if (answered) {
    // So an answer that is found later is known to have come too late.
    call.answered = undefined
    return answered['~answer']
  }
  const args = copyOf(checked(call, call.args))
  fill(call.layer.memo.slot, args, value)
  return call.inside(call.self, args, carried)
}

/** An expression for the caller's own value in a slot, unless that takes more than one step. */
export function writeGiven(slot: Slot, { source, args }: Writer): string | undefined {
  if (slot.parameter.rest) return undefined
  const arg = args[slot.index] ?? 'undefined'
  return slot.keyed ? `${arg}?.[${source.value(slot.name)}]` : arg
}

/** The generated form of `runWith` for the value in `r`: an `if` that still lacks its `else`. */
export function writeRunWith(
  slot: Slot,
  writer: Writer,
  call: string,
  carried: Written,
  test = 'true',
): string {
  const { source, args } = writer
  // An argument that the caller leaves out is made as a literal, with no copying.
  const isNew = slot.keyed && slot.index >= args.length && slot.startsEmpty
  const filling: [Slot, string] = isNew
    ? [{ ...slot, keyed: false }, `{ [${source.value(slot.name)}]: r }`]
    : [slot, 'r']
  const inside: Writer['inside'] = (passed) => writer.inside(passed, carried)
  return `if (${test} && ${writeGoesOn(call, `${call}.args`, args.length)}) {
    ${writeFilling({ ...writer, inside }, call, [filling])}
  }`
}

/** The error for a provider that is at fault. */
export function misuse({ who }: { who: string }, name: string, fault: string): DecorationError {
  return new DecorationError('BAD_HOOK', `${who}: the provider of "${name}" ${fault}`)
}

/** The fault of a provider that a reader would have to wait for, and cannot. */
export const NEEDS_ASYNC =
  'has to be waited for, which a sync generator cannot do; make it an async function*'

/** Throws if a provider has answered after the function has run. */
export function refuseLateAnswer(call: InjectCall, name: string): void {
  if (!call.answered) return
  call.answered = undefined
  throw misuse(call, name, 'answered after the function had run; to recover, use an error hook')
}
