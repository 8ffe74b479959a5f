import { callerOf, type AnyFunction } from '../values.js'
import { chain } from './chain.js'
import { compile } from './compile.js'
import type { Stack } from './layer.js'
import { settings } from './versions.js'
import { CALLS_BEFORE_COMPILING } from './source.js'

/** How many calls to wait for before compiling. Each compiling doubles it. */
export interface Patience {
  calls: number
}

/** Runs a stack: through its links while it is cold, and then through code of its own. */
export class Runner {
  #cold: AnyFunction | undefined
  #calls = 0
  readonly #stack: Stack
  readonly #patience: Patience | undefined
  /** How many more compilings may follow from this one, for other numbers of arguments. */
  readonly #spares: number

  constructor(stack: Stack, patience?: Patience, spares = 3) {
    this.#stack = stack
    this.#patience = patience
    this.#spares = spares
  }

  /** Counts and runs one call. Once the stack is hot, a property takes the place of this method. */
  run(self: unknown, ...args: unknown[]): unknown {
    const cold = (this.#cold ??= chain(this.#stack))
    if (++this.#calls >= (this.#patience?.calls ?? CALLS_BEFORE_COMPILING)) {
      // A property that is added once and never replaced is a constant that the engine can inline.
      this.run = this.#compile(args.length) ?? callerOf(cold)
    }
    return Reflect.apply(cold, self, args)
  }

  #compile(count: number): AnyFunction | undefined {
    if (!settings.compile || this.#spares < 0) return undefined
    const patience = this.#patience
    if (patience) patience.calls *= 2
    const otherwise = new Runner(this.#stack, patience, this.#spares - 1)
    return compile(this.#stack, count, otherwise, (part) =>
      part.step ? entranceTo(new Runner(part, patience)) : chain(part),
    )
  }
}

/** A function that calls a runner. It is a method, so that like an arrow it refuses `new`. */
export function entranceTo(runner: Runner): AnyFunction {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return runner.run(this, ...args)
    },
  }.wrapper
}
