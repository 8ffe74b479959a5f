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
//       if (call.answered || !Array.isArray(r) || r.length !== 1) r = continueFrom(call, r)
//       else r = fn.call(self, r[0])
//     } catch (error) {
//       r = recover(new HookCall(errorLayer, next, self, [a]), error)
//     }
//     return r
//   }
//
// An engine inlines only so much code into one caller, so generated forms are kept short.

import { callerOf, type AnyFunction } from '../values.js'
import { emitKeepAsync } from './async.js'
import { emitCall, emitArray } from './call.js'
import { chain } from './chain.js'
import { isOn } from './enabled.js'
import { nextOf, type EmittedValue, type Run, type Stack } from './layer.js'
import { Source } from './source.js'

/** Further layers run through their links, since a very long function is not optimized. */
const MOST_LAYERS = 24

/** Compiles a stack for calls with `count` arguments. Other calls go to `otherwise`. */
export function compile(top: Stack, count: number, otherwise: { run: AnyFunction }): AnyFunction {
  const source = new Source()

  /** Statements that run a stack with these arguments, and leave the result in `r`. */
  function emit(
    stack: Stack,
    args: readonly string[],
    resolved: EmittedValue,
    room: number,
  ): string {
    const emitRun = (run: Run): string =>
      `r = ${source.call(run, 'self', emitArray(source, args), `${resolved?.value}`)};`
    if (!stack.step) {
      const called = `r = ${source.call(callerOf(stack.fn), 'self', ...args)};`
      return emitKeepAsync(source, stack, called)
    }
    if (room === 0) return emitRun(chain(stack))

    const { kind, enabled } = stack.step
    const part = nextOf(stack)
    const next = chain(part)
    const byLink = (): string => emitRun(kind.link(stack, next))
    let statements =
      kind.emit?.(stack, {
        source,
        args,
        resolved,
        byLink,
        newCall: emitCall(source, stack, next, args, resolved),
        inside: (passed, more = resolved) => emit(part, passed, more, room - 1),
      }) ?? byLink()
    if (enabled) {
      const test = source.call(isOn, source.value(stack), source.call(enabled))
      statements = `if (${test}) { ${statements} } else { ${emit(stack.inner, args, resolved, 0)} }`
    }
    return emitKeepAsync(source, stack, statements)
  }

  const args = source.variables(count)
  const others = `${source.value(otherwise)}.run(...arguments)`
  return source.evaluate(
    ['self', ...args],
    `if (arguments.length !== ${args.length + 1}) return ${others};` +
      `let r; ${emit(top, args, undefined, MOST_LAYERS)} return r`,
  )
}
