import { compile } from './compile.js'
import type { Stack, Way } from './layer.js'
import { run } from './plain.js'
import { shared } from './shared.js'

/** Compiling costs about as much as a thousand plain calls, so it waits for that many. */
export const CALLS_BEFORE_COMPILING = 1000

/**
 * The way into a stack: through the plain runner while it is cold, and then through its own code.
 */
export class Entry implements Way {
  declare readonly stack: Stack
  /**
   * How many more compilings may follow from this one: for other argument counts, or inner parts.
   */
  declare readonly spares: number
  declare calls: number

  constructor(stack: Stack, spares = 3) {
    this.stack = stack
    this.spares = spares
    this.calls = 0
  }

  run(self: unknown, ...args: unknown[]): unknown {
    const result = run(this.stack, self, args)
    // The call that has just run left its argument counts on the layers, so now is the time.
    if (shared.compile && this.spares >= 0) this.warm(args.length)
    return result
  }

  private warm(count: number): void {
    const { warmUp } = this.stack.subject
    if (++this.calls < (warmUp?.calls ?? CALLS_BEFORE_COMPILING) || Object.hasOwn(this, 'run'))
      return
    const hot = compile(this.stack, count, (part) => new Entry(part, this.spares - 1))
    // A property that is added once and never replaced is a constant that the engine can inline.
    if (hot) this.run = hot
    if (warmUp) warmUp.calls *= 2
  }
}
