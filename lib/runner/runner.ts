import { ASYNC, tagOf } from '../values.js'
import { chain } from './chain.js'
import { compile } from './compile.js'
import { nextOf, type Run, type Stack } from './layer.js'
import { shared } from './shared.js'
import { generated } from './source.js'

/** How many times longer a stack stays cold if the engine cannot inline one of its hooks. */
const SLOW_TO_REPAY = 20

/** How many more times a stack may be compiled, for other numbers of arguments. */
const SPARES = 3

/** Runs a stack: through its links while it is cold, and then through code of its own. */
export class Runner {
  /** A property that is added once and never replaced is a constant that the engine can inline. */
  declare isHot?: true
  readonly #stack: Stack
  readonly #spares: number
  #callsLeft: number
  #link: Run | undefined

  constructor(stack: Stack, calls: number = shared.coldCalls, spares: number = SPARES) {
    this.#stack = stack
    this.#callsLeft = calls
    this.#spares = spares
  }

  /** Runs one call. Once the stack is hot, the compiled function takes the place of this method. */
  run(self: unknown, ...args: unknown[]): unknown {
    const link = this.linkFor(args)
    return link ? link(self, args) : this.run(self, ...args)
  }

  /** Counts a cold call and returns the link to run it, unless the stack has just become hot. */
  linkFor(args: readonly unknown[]): Run | undefined {
    const stack = this.#stack
    if (!this.#link) {
      this.#link = chain(stack)
      if (isSlowToRepay(stack)) this.#callsLeft *= SLOW_TO_REPAY
      if (this.#spares === SPARES) stack.step?.onFirstCall?.(args)
    }
    if (this.#callsLeft >= 0 && this.#callsLeft-- === 0)
      heat(this, stack, args.length, this.#spares)
    return this.isHot ? undefined : this.#link
  }
}

function heat(runner: Runner, stack: Stack, count: number, spares: number): void {
  if (spares < 0 || (stack.step && !stack.step.kind.write)) return
  const run = generated(() => compile(stack, count, new Runner(stack, undefined, spares - 1)))
  if (run) Object.assign(runner, { run, isHot: true })
}

/** Compiling gains little where a layer is left to its link, or where a hook awaits. */
function isSlowToRepay(top: Stack): boolean {
  for (let stack = top; stack.step; stack = nextOf(stack)) {
    if (!stack.step.kind.write || tagOf(stack.step.hook) === ASYNC) return true
  }
  return false
}
