import type { AnyFunction } from '../values.js'
import { chain } from './chain.js'
import { compile, shareWritten } from './compile.js'
import type { Run, Stack } from './layer.js'
import { shared } from './shared.js'
import { generated } from './source.js'

/** A stack that is partly left to its links gains less by compiling, and takes longer to repay it. */
const PARTLY_WRITTEN_WAIT = 20

/** Runs a stack: through its links while it is cold, and then through code of its own. */
export class Runner {
  readonly #stack: Stack
  /** How many more compilings may follow from this one, for other numbers of arguments. */
  readonly #spares: number
  #callsLeft: number
  #cold: Run | undefined

  constructor(stack: Stack, calls: number = shared.coldCalls, spares = 3) {
    this.#stack = stack
    this.#callsLeft = calls
    this.#spares = spares
  }

  /** Counts and runs one call. Once the stack is hot, a property takes the place of this method. */
  run(self: unknown, ...args: unknown[]): unknown {
    if (this.#callsLeft-- > 0) return (this.#cold ?? this.#linked())(self, args)
    // A property that is added once and never replaced is a constant that the engine can inline.
    this.run = this.#compiled(args.length) ?? entering(this.#cold ?? chain(this.#stack))
    return this.run(self, ...args)
  }

  #linked(): Run {
    if (shareWritten(this.#stack) === 'some') this.#callsLeft *= PARTLY_WRITTEN_WAIT
    return (this.#cold = chain(this.#stack))
  }

  #compiled(count: number): AnyFunction | undefined {
    const stack = this.#stack
    if (this.#spares < 0 || shareWritten(stack) === 'none') return undefined
    const otherwise = new Runner(stack, shared.coldCalls, this.#spares - 1)
    return generated(() => compile(stack, count, otherwise))
  }
}

function entering(run: Run): AnyFunction {
  return (self, ...args) => run(self, args)
}

/** A function that calls a runner. It is a method, so that like an arrow it refuses `new`. */
export function entranceTo(runner: Runner): AnyFunction {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return runner.run(this, ...args)
    },
  }.wrapper
}
