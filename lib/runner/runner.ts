import { callerOf, type AnyFunction } from '../values.js'
import { chain } from './chain.js'
import { compile } from './compile.js'
import type { Stack } from './layer.js'
import { settings } from './versions.js'
import { CALLS_BEFORE_COMPILING } from './source.js'

/** Runs a stack: through its links while it is cold, and then through code of its own. */
export class Runner {
  readonly #stack: Stack
  /** How many more compilings may follow from this one, for other numbers of arguments. */
  readonly #spares: number
  #callsLeft: number
  #cold: AnyFunction | undefined

  constructor(stack: Stack, calls: number = CALLS_BEFORE_COMPILING, spares = 3) {
    this.#stack = stack
    this.#callsLeft = calls
    this.#spares = spares
  }

  /** Counts and runs one call. Once the stack is hot, a property takes the place of this method. */
  run(self: unknown, ...args: unknown[]): unknown {
    const cold = (this.#cold ??= chain(this.#stack))
    if (--this.#callsLeft === 0) {
      // A property that is added once and never replaced is a constant that the engine can inline.
      this.run = compiled(this.#stack, args.length, this.#spares) ?? callerOf(cold)
    }
    return Reflect.apply(cold, self, args)
  }
}

function compiled(stack: Stack, count: number, spares: number): AnyFunction | undefined {
  if (!settings.compile || spares < 0) return undefined
  const otherwise = new Runner(stack, CALLS_BEFORE_COMPILING, spares - 1)
  return compile(stack, count, otherwise, (part) =>
    part.step ? entranceTo(new Runner(part)) : chain(part),
  )
}

/** A function that calls a runner. It is a method, so that like an arrow it refuses `new`. */
export function entranceTo(runner: Runner): AnyFunction {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return runner.run(this, ...args)
    },
  }.wrapper
}
