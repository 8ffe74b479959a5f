import { DecorationError } from '../errors.js'

type Side = 'before' | 'after'
export type Rules = Record<Side, readonly string[]>

const SIDES = ['before', 'after'] as const

/** Names with rules on their order. A rule about a name that is not here waits until it is. */
export class Order {
  /** In the order of registration. */
  readonly #rules = new Map<string, Rules>()
  /** The rules seen from the other end: by name, the names whose `before` or `after` lists it. */
  readonly #listedBy = {
    before: new Map<string, Set<string>>(),
    after: new Map<string, Set<string>>(),
  }

  /** Adds a name, unless that would close a cycle. */
  add(name: string, rules: Rules): void {
    this.#rules.set(name, rules)
    for (const side of SIDES) {
      const index = this.#listedBy[side]
      for (const other of rules[side])
        index.set(other, (index.get(other) ?? new Set<string>()).add(name))
    }

    const cycle = this.#cycleThrough(name)
    if (!cycle) return
    this.remove(name)
    throw new DecorationError(
      'ORDER_CYCLE',
      `registry: "${name}" closes a cycle, ${cycle.join(' before ')}; drop one of these rules`,
    )
  }

  remove(name: string): void {
    for (const side of SIDES) {
      for (const other of this.#rules.get(name)?.[side] ?? []) {
        const names = this.#listedBy[side].get(other)
        names?.delete(name)
        if (names?.size === 0) this.#listedBy[side].delete(other)
      }
    }
    this.#rules.delete(name)
  }

  /** Takes the names in the order of registration, each after whatever must precede it. */
  sorted(): string[] {
    const names = [...this.#rules.keys()]
    const serials = new Map(names.map((name, serial) => [name, serial]))
    const opened = new Set<string>()
    const placed = new Set<string>()
    // A stack in place of recursion, which a long chain of rules would overflow.
    const pending = names.reverse()
    for (let name; (name = pending.pop()) !== undefined;) {
      if (opened.has(name)) {
        placed.add(name)
        continue
      }
      opened.add(name)
      pending.push(name)
      const earlier = [...this.#neighbours(name, 'after')]
      for (const other of earlier.sort((a, b) => serials.get(b)! - serials.get(a)!))
        pending.push(other)
    }
    return [...placed]
  }

  /** The names that this one must be before, or after. */
  *#neighbours(name: string, side: Side): Generator<string> {
    yield* this.#rules.get(name)![side].filter((other) => this.#rules.has(other))
    yield* this.#listedBy[side === 'before' ? 'after' : 'before'].get(name) ?? []
  }

  /** Searches both previous in step, so that adding to either end of a long chain stays cheap. */
  #cycleThrough(name: string): string[] | undefined {
    const forwards = this.#search(name, 'before')
    const backwards = this.#search(name, 'after')
    for (;;) {
      const ahead = forwards.next()
      if (ahead.done) return ahead.value?.reverse()
      const behind = backwards.next()
      if (behind.done) return behind.value
    }
  }

  /**
   * Follows one rule a step. If it comes back to the start, it returns its path in reverse.
   */
  *#search(start: string, side: Side): Generator<void, string[] | undefined> {
    const previous = new Map([[start, start]])
    for (const name of previous.keys()) {
      for (const next of this.#neighbours(name, side)) {
        if (next === start) {
          const path = [start]
          for (let at = name; at !== start; at = previous.get(at)!) path.push(at)
          return [...path, start]
        }
        if (!previous.has(next)) previous.set(next, name)
        yield
      }
    }
    return undefined
  }
}
