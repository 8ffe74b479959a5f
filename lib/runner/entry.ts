import type { AnyFunction } from '../values.js'
import type { Stack } from './layer.js'
import { run } from './plain.js'

/** A function that runs a stack. It is a method, so that like an arrow it refuses `new`. */
export function entryTo(stack: Stack): AnyFunction {
  return {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      return run(stack, this, args)
    },
  }.wrapper
}
