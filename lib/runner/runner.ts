import { ASYNC, tagOf, type AnyFunction } from '../values.js'
import { HookCall } from './call.js'
import { chain } from './chain.js'
import { compile } from './compile.js'
import { nextOf, shortcutTo, type Run, type Stack } from './layer.js'
import { shared, SLOW_TO_REPAY } from './shared.js'
import { tryGenerate } from './source.js'
import { toPromise } from './waiting.js'

/** How many more times a stack may be compiled, for other numbers of arguments. */
const SPARES = 3

/** Runs a stack: through its links while it is cold, and then through code of its own. */
export class Runner {
  readonly #stack: Stack
  readonly #spares: number
  #callsLeft: number
  #link: Run | undefined

  constructor(stack: Stack, calls: number = shared.coldCalls, spares: number = SPARES) {
    this.#stack = stack
    this.#callsLeft = calls
    this.#spares = spares
  }

  /** Counts and runs one call. Once the stack is hot, a property takes the place of this method. */
  run(self: unknown, ...args: unknown[]): unknown {
    const link = this.#link ?? this.#start(args)
    const isDue = this.#callsLeft >= 0 && this.#callsLeft-- === 0
    if (isDue && this.compile(args.length)) return this.run(self, ...args)

    const target = shortcutTo(link, self, args)
    if (!link.unwrapped) return target(self, args)
    try {
      return toPromise(target(self, args))
    } catch (error) {
      return Promise.reject(error)
    }
  }

  #start(args: unknown[]): Run {
    const stack = this.#stack
    if (isSlowToRepay(stack)) this.#callsLeft *= SLOW_TO_REPAY
    if (this.#spares === SPARES) stack.step?.onFirstCall?.(args)
    // Once V8 has seen a field hold anything at all, it stops checking what is stored there.
    Reflect.construct(HookCall, [0, 0, 0, 0])
    return (this.#link = chain(stack))
  }

  /**
   * Compiles the stack for `count` arguments, if it can. For a `#` method that names its class,
   * TypeScript would emit a top-level assignment, which no bundler drops.
   */
  private compile(count: number): unknown {
    const stack = this.#stack
    if (this.#spares < 0 || (stack.step && !stack.step.kind.emit)) return undefined
    const run = tryGenerate(() =>
      compile(stack, count, new Runner(stack, undefined, this.#spares - 1)),
    )
    // A property that is added once and never replaced is a constant that the engine can inline.
    return run && (this.run = run)
  }
}

/** Compiling gains little where a layer is left to its link, or where a hook awaits. */
function isSlowToRepay(stack: Stack): boolean {
  if (!stack.step) return false
  return !stack.step.kind.emit || tagOf(stack.step.hook) === ASYNC || isSlowToRepay(nextOf(stack))
}

/** A function that calls a runner. It is a method, so that like an arrow it rejects `new`. */
export function createWrapper(runner: Runner): AnyFunction {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return runner.run(this, ...args)
    },
  }.wrapper
}
