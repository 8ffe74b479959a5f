// The compiler joins the generated forms of a stack's layers into a function of that stack's own,
// so that the engine can inline each hook and drop the `call` objects. It mirrors chain.ts. For an
// error hook over a pre hook, called with one argument, the outcome is in essence:
//
//   function compiled(self, a) {
//     if (arguments.length !== 2) return otherwise.run(...arguments)
//     let r
//     try {
//       const call = new HookCall(preLayer, next, self, [a])
//       r = preHook(call)
//       if (call.answered || !Array.isArray(r) || r.length !== 1) r = goOn(call, r)
//       else r = fn.call(self, r[0])
//     } catch (error) {
//       r = recover(new HookCall(errorLayer, next, self, [a]), error)
//     }
//     return r
//   }
//
// An engine inlines only so much code into one caller, so generated forms are kept short.

import { callerOf, type AnyFunction } from '../values.js'
import { writeStayingAsync } from './async.js'
import { writeCall } from './call.js'
import { nextOf, type Layer, type Stack } from './layer.js'
import { Source } from './source.js'

/** Further layers are compiled by themselves, since a very long function is not optimized. */
const MOST_LAYERS = 24

/**
 * Compiles a stack for calls with `count` arguments. Other calls go to `otherwise`, and `enter`
 * gives a function that runs an inner part of the stack by itself.
 */
export function compile(
  top: Stack,
  count: number,
  otherwise: { run: AnyFunction },
  enter: (part: Stack) => AnyFunction,
): AnyFunction | undefined {
  const source = new Source()
  const run = (fn: AnyFunction, args: readonly string[]): string =>
    `r = ${source.call(callerOf(fn), 'self', ...args)};`

  /** Statements that run a stack with these arguments, and leave the result in `r`. */
  function write(stack: Stack, args: readonly string[], room: number): string {
    if (!stack.step) return writeStayingAsync(source, stack, run(stack.fn, args))
    if (room === 0) return run(enter(stack), args)

    const { enabled } = stack.step
    const layer = writeLayer(stack, args, room)
    return writeStayingAsync(
      source,
      stack,
      enabled
        ? `if (${source.call(enabled)}) { ${layer} } else ${write(stack.inner, args, 0)}`
        : layer,
    )
  }

  function writeLayer(layer: Layer, args: readonly string[], room: number): string {
    const { kind } = layer.step
    const part = nextOf(layer)
    const next = enter(part)
    const generated = kind.write?.(layer, {
      source,
      args,
      next,
      newCall: writeCall(source, layer, next, args),
      inside: (passed) => write(part, passed, room - 1),
    })
    return generated ?? run(kind.link(layer, next), args)
  }

  const args = source.variables(count)
  const others = `${source.value(otherwise)}.run(...arguments)`
  return source.evaluate(
    ['self', ...args],
    `if (arguments.length !== ${args.length + 1}) return ${others};` +
      `let r; ${write(top, args, MOST_LAYERS)} return r`,
  )
}
