// What the layers of `inject` and `guard` have in common: each ends by running what is inside it.

import { DecorationError } from '../errors.js'
import { assertArguments, emitContinues } from '../runner/call.js'
import type { Emitter, EmittedValue } from '../runner/layer.js'
import type { Traits } from '../runner/traits.js'
import { emitFill } from '../runner/update.js'
import { withValue, type Slot } from '../signature/place.js'
import type { InjectCall, Resolved } from './model.js'

export const PROVIDING: Traits = { listedAs: 'pre', replacesResult: 'never', provides: true }

/** Returns a provider's answer, or else runs what is inside with a value in the layer's slot. */
export function runWith(call: InjectCall, value: unknown, resolved: Resolved | undefined): unknown {
  const { answered } = call
  if (answered) {
    // So an answer that is found later is known to have come too late.
    call.answered = undefined
    return answered['~answer']
  }
  const args = assertArguments(call, call.args)
  const { slot } = call.layer.data
  return call.inside(call.self, slot ? withValue(slot, args, value) : args, resolved)
}

/** An expression for the caller's own value in a slot, unless that takes more than one step. */
export function emitGiven(slot: Slot | undefined, { source, args }: Emitter): string | undefined {
  if (!slot) return 'undefined'
  if (slot.parameter.rest) return undefined
  const arg = args[slot.index] ?? 'undefined'
  return slot.keyed ? `${arg}?.[${source.value(slot.name)}]` : arg
}

/** The generated form of `runWith` for the value in `r`: an `if` that still lacks its `else`. */
export function emitRunWith(
  slot: Slot | undefined,
  emitter: Emitter,
  call: string,
  resolved: EmittedValue,
  test = 'true',
): string {
  const { source, args } = emitter
  // An argument that the caller leaves out is created as a literal, with no copying.
  const isNew = slot?.keyed && slot.index >= args.length && slot.startsEmpty
  const filling: [Slot, string][] = isNew
    ? [[{ ...slot, keyed: false }, `{ [${source.value(slot.name)}]: r }`]]
    : slot
      ? [[slot, 'r']]
      : []
  const inside: Emitter['inside'] = (passed) => emitter.inside(passed, resolved)
  return `if (${test} && ${emitContinues(call, `${call}.args`, args.length)}) {
    ${emitFill({ ...emitter, inside }, call, filling)}
  }`
}

/** The error for a provider that breaks a rule. */
export function misuse({ who }: { who: string }, name: string, issue: string): DecorationError {
  return new DecorationError('BAD_HOOK', `${who}: the provider of "${name}" ${issue}`)
}

/** What is wrong with an async provider whose reader cannot wait. */
export const NEEDS_ASYNC =
  'has to be awaited, which a sync generator cannot do; make it an async function*'

/** Throws if a provider has answered after the function has run. */
export function assertNoLateAnswer(call: InjectCall, name: string): void {
  if (!call.answered) return
  call.answered = undefined
  throw misuse(call, name, 'answered after the function had run; to recover, use an error hook')
}
