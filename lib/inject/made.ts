// The layer of a made provider, for which no caller can stand in.

import { DecorationError } from '../errors.js'
import { copyOf } from '../runner/arguments.js'
import { HookCall } from '../runner/call.js'
import type { Layer, LayerKind, Writer, Written } from '../runner/layer.js'
import { read } from '../signature/place.js'
import { writeIsValue } from './forms.js'
import type { Made } from './kept.js'
import {
  PROVIDING,
  runWith,
  writeGiven,
  writeRunWith,
  type InjectCall,
  type Memo,
} from './layer.js'
import { Making } from './making.js'
import { reachedFrom, type Need } from './recipe.js'
import { fakesIn } from './served.js'
import { refuseSecondValue } from './stacking.js'

/** A larger graph is left to the link, since a very long function is not optimized. */
const MOST_WRITTEN = 12

export const MADE: LayerKind<Memo> = {
  traits: PROVIDING,
  answers: true,
  checkInner: refuseSecondValue,

  link: (layer, next) =>
    function making(self, args, carried) {
      const call = new HookCall(layer, next, self, copyOf(args))
      if (read(layer.memo.slot, args) !== undefined) {
        if (isFilled(layer.memo.need.name, carried)) return next(self, args, carried)
        throw givenByCaller(call)
      }
      return new Making(call).run(carried)
    },

  write(layer, writer) {
    const { slot, need } = layer.memo
    const { source, args, byLink } = writer
    const given = writeGiven(slot, writer)
    const all = [...reachedFrom([need]).values()].map(({ recipe }) => recipe)
    const isSimple = all.every(({ lifetime, waits }) => lifetime === 'call' && !waits)
    if (!given || !isSimple || all.length > MOST_WRITTEN) return byLink()

    const unusual = [
      `${given} !== undefined`,
      ...all.map((recipe) => `${source.value(recipe)}.standIns`),
      ...(args[0] ? [source.call(fakesIn, args[0])] : []),
    ]
    return `if (${unusual.join('||')}) { ${byLink()} } else { ${writeMaking(layer, writer)} }`
  },
}

/** Whether a layer outside has filled a name, which it can only have done with the same provider. */
function isFilled(name: string, carried: Made | undefined): boolean {
  while (carried && carried.filled !== name) carried = carried.earlier
  return carried !== undefined
}

/** An argument may be a client's data, in which a key `user` must not skip a check. */
function givenByCaller({ layer, who }: InjectCall): DecorationError {
  const { name } = layer.memo.need
  return new DecorationError(
    'BAD_ARGUMENT',
    `${who}: "${name}" comes from a made provider, and no caller may give it; in a test, use override(provider, fake)`,
  )
}

/** The generated form of `Making`, for as long as each provider gives just a value. */
function writeMaking(layer: Layer<Memo>, writer: Writer): string {
  const { source, newCall } = writer
  const call = source.variable()
  const label = source.variable()
  let { carried } = writer
  let statements = `const ${call} = ${newCall};`

  function add({ recipe: { provider } }: Need, fields: string): string {
    const made = source.variable()
    statements += `const ${made} = { provider: ${source.value(provider)}, earlier: ${carried?.value}, ${fields} };`
    carried = { provider, value: made, earlier: carried }
    return made
  }

  /** Gives the variable that holds a need's `Made`. */
  function write(need: Need): string {
    const { provider, needs, make, takesNeeds } = need.recipe
    const earlier = writtenFor(provider, carried)
    if (earlier) return earlier
    const values = needs.map((one) => `[${source.value(one.name)}]: ${write(one)}.value`)
    const resumed = source.call(resume, call, source.value(need), 'r', `${carried?.value}`)
    statements += `
      r = ${source.call(make, ...(takesNeeds ? [`{ ${values.join()} }`] : []), call)};
      if (!(${writeIsValue(source)}) || r instanceof Error || ${call}.answered) { r = ${resumed}; break ${label} }`
    return add(need, 'value: r')
  }

  const { need, slot } = layer.memo
  const made = write(need)
  const filled = add(need, `value: ${made}.value, filled: ${source.value(need.name)}`)
  return `${label}: {
    ${statements}
    r = ${filled}.value;
    ${writeRunWith(slot, writer, call, carried)}
    else r = ${source.call(runWith, call, 'r', filled)};
  }`
}

function writtenFor(provider: object, carried: Written): string | undefined {
  return carried?.provider === provider
    ? carried.value
    : carried && writtenFor(provider, carried.earlier)
}

function resume(call: InjectCall, need: Need, given: unknown, carried: Made | undefined): unknown {
  return new Making(call).resume(need, given, carried)
}
