// Async stays async: whatever a hook does, an `async` function returns a promise at every layer,
// and an `async function*` returns an async generator.

import { ASYNC, isAsync, isThenable, sourceOf, tagOf, type AnyFunction } from '../values.js'
import { shortcutTo, type Run, type Stack } from './layer.js'
import type { Source } from './source.js'
import { layersIn } from './stack.js'
import { toPromise } from './waiting.js'

/** Wraps a link, if necessary, so that it returns what the stack's subject would. */
export function keepAsync(stack: Stack, run: Run): Run {
  if (!needsWrapping(stack)) return run
  if (stack.subject.tag !== ASYNC) {
    return function asyncGenerator(self, args, resolved) {
      return asGenerator(stack, run(self, args, resolved))
    }
  }
  const asyncCall: Run = (self, args, resolved) => {
    try {
      return toPromise(shortcutTo(run, self, args, resolved)(self, args, resolved))
    } catch (error) {
      return Promise.reject(error)
    }
  }
  return Object.assign(asyncCall, { unwrapped: run })
}

/** The generated form of `keepAsync`, for statements that leave their result in `r`. */
export function emitKeepAsync(source: Source, stack: Stack, statements: string): string {
  if (!needsWrapping(stack)) return statements
  if (stack.subject.tag !== ASYNC)
    return `${statements} r = ${source.call(asGenerator, source.value(stack), 'r')};`
  return `try { ${statements} r = ${source.call(toPromise, 'r')} } catch (error) { r = Promise.reject(error) }`
}

/** Whether a function is written with `async`. A proxy or a wrapper may only look like it. */
export function isDeclaredAsync(fn: AnyFunction): boolean {
  return /^async\b/.test(sourceOf(fn))
}

function needsWrapping(stack: Stack): boolean {
  const { tag } = stack.subject
  if (!isAsync(tag)) return false
  if (!stack.step) return !isDeclaredAsync(stack.fn)
  return tag !== ASYNC || !!stack.step.enabled || !stack.step.kind.staysAsync?.(stack)
}

/** Turns a promise into a generator that waits for it in its first `next()`. */
function asGenerator(stack: Stack, result: unknown): unknown {
  if (!isThenable(result) || tagOf(result) === 'AsyncGenerator') return result
  const pending: Promise<any> = toPromise(result)
  async function* delegate(): AsyncGenerator {
    return yield* await pending
  }
  // A generator is called directly, so that `return` reaches it even before the first item.
  const inner = pending.then(
    (value) => (tagOf(value) === 'AsyncGenerator' ? value : delegate()),
    delegate,
  )
  const generator: any = delegate()
  for (const method of ['next', 'throw', 'return'] as const) {
    generator[method] = (value: unknown) => inner.then((target) => target[method](value))
  }
  // A hook may have replaced the generator with something else, such as an array of its items.
  const mayBeReplaced = layersIn(stack).some(({ step }) => step.traits.replacesResult !== 'never')
  if (mayBeReplaced) generator.then = pending.then.bind(pending)
  return generator
}
