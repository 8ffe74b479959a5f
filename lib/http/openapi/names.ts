// The names in a document. A schema in `components` is named only when all of them are known.

import type { Side } from '../../schema/describe.js'
import type { JSONSchema } from '../../schema/json-schema.js'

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

/** Hands out names, each once. */
export class Names {
  /** For each name that is taken, the last number that was put after it. */
  readonly #counts = new Map<string, number>()

  constructor(taken: readonly string[]) {
    for (const name of taken) this.#counts.set(name, 1)
  }

  /** The name if it is free, and else the name with a number. */
  claim(name: string): string {
    let free = name
    while (this.#counts.has(free)) {
      const count = this.#counts.get(name)! + 1
      this.#counts.set(name, count)
      free = `${name}${count}`
    }
    this.#counts.set(free, 1)
    return free
  }
}

/** Some words as one, each with a capital. */
export function pascalCase(text: string): string {
  const words = text.match(/[a-z\d]+/gi) ?? []
  return words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('')
}
