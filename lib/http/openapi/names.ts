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
