// Async stays async: whatever a hook does, an `async` function gives a promise at every layer, and
// an `async function*` gives an async generator.

import { ASYNC, isAsync, isThenable, sourceOf, tagOf, type AnyFunction } from '../values.js'
import type { Run, Stack } from './layer.js'
import type { Source } from './source.js'
import { layersIn } from './stack.js'
import { promised } from './waiting.js'

/** Makes the function that runs a stack give what the stack's subject gives. */
export function stayingAsync(stack: Stack, run: Run): Run {
  if (!needsHelp(stack)) return run
  if (stack.subject.tag !== ASYNC) {
    return function generating(self, args, carried) {
      return asGenerator(stack, run(self, args, carried))
    }
  }
  return function promising(self, args, carried) {
    try {
      return promised(run(self, args, carried))
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

/** The same for statements that leave their result in `r`. */
export function writeStayingAsync(source: Source, stack: Stack, statements: string): string {
  if (!needsHelp(stack)) return statements
  if (stack.subject.tag !== ASYNC)
    return `${statements} r = ${source.call(asGenerator, source.value(stack), 'r')};`
  const promising = `${statements} r = ${source.call(promised, 'r')};`
  return `try { ${promising} } catch (error) { r = Promise.reject(error) }`
}

/** A real `async` function needs none, and nor does a layer that first waits for its promise. */
function needsHelp({ subject: { tag }, step, fn }: Stack & { fn?: AnyFunction }): boolean {
  if (!isAsync(tag)) return false
  if (!step) return !/^async\b/.test(sourceOf(fn!))
  const onlyWaits = step.kind.waits && step.awaits && !step.enabled
  return !(tag === ASYNC && onlyWaits)
}

/** Turns a promise into a generator that waits for it in its first `next()`. */
function asGenerator(stack: Stack, result: unknown): unknown {
  if (!isThenable(result) || isAsyncGenerator(result)) return result
  const pending = Promise.resolve(result)
  async function* delegating(): AsyncGenerator {
    return yield* await pending
  }
  // A generator is called directly, so that `return` reaches it even before the first item.
  const inner = pending.then(
    (given) => (isAsyncGenerator(given) ? given : delegating()),
    delegating,
  )
  const generator: any = delegating()
  for (const method of ['next', 'throw', 'return'] as const) {
    generator[method] = (value: unknown) => inner.then((given) => given[method](value))
  }
  // A hook that gives the result may have made something else of it, such as a list of the items.
  const mayBeReplaced = layersIn(stack).some(({ step }) => step.traits.replacesResult !== 'never')
  if (mayBeReplaced) generator.then = pending.then.bind(pending)
  return generator
}

function isAsyncGenerator(value: unknown): value is AsyncGenerator {
  return tagOf(value) === 'AsyncGenerator'
}
