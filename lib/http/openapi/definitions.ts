// The schemas that move to `components`. Each is named only when all of them are known.

import type { Side } from '../../schema/describe.js'
import type { JSONSchema } from '../../schema/json-schema.js'
import { Names } from './names.js'

/** A named or recursive schema, as one side sees it. */
export interface Definition {
  /** The name that it would like. */
  readonly name: string
  readonly side: Side
  /** Equal for the two sides of a schema, unless they really differ. */
  readonly fingerprint: string
  schema: JSONSchema
}

/**
 * The name of each definition. Where an output has the fingerprint of an input, it has that one's name
 * too: the description of the input, which allows other keys, is true of both.
 */
export function namesOf(all: readonly Definition[], taken: readonly string[]): string[] {
  const free = new Names(taken)
  const inputs = all.filter(({ side }) => side === 'input')
  const outputs = all.filter(({ side }) => side === 'output')
  const names = new Map<Definition, string>()

  for (const output of outputs) {
    const twin = inputs.find(
      (input) => input.fingerprint === output.fingerprint && !names.has(input),
    )
    names.set(output, free.claim(output.name))
    if (twin) names.set(twin, names.get(output)!)
  }
  const alone = inputs.filter((input) => !names.has(input))
  const hasRival = ({ name }: Definition): boolean => outputs.some((other) => other.name === name)
  for (const input of alone) if (!hasRival(input)) names.set(input, free.claim(input.name))
  for (const input of alone) if (hasRival(input)) names.set(input, free.claim(`${input.name}Input`))
  return all.map((definition) => names.get(definition)!)
}
