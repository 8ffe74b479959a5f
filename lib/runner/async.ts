// Async stays async: whatever a hook does, an `async` function gives a promise at every layer, and
// an `async function*` gives an async generator.

import { ASYNC, isAsync, isThenable, sourceOf, tagOf, type AnyFunction } from '../values.js'
import type { Stack } from './layer.js'
import type { Source } from './source.js'
import { layersIn } from './stack.js'

/** Makes the function that runs a stack give what the stack's subject gives. */
export function stayingAsync(stack: Stack, run: AnyFunction): AnyFunction {
  if (!needsHelp(stack)) return run
  if (stack.subject.tag !== ASYNC) {
    return function generating(...args) {
      return asGenerator(stack, Reflect.apply(run, this, args))
    }
  }
  return function promising(...args) {
    try {
      return Promise.resolve(Reflect.apply(run, this, args))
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
  // The test costs less than the call that it saves.
  const promised = 'if (r?.constructor !== Promise) r = Promise.resolve(r)'
  return `try { ${statements} ${promised} } catch (error) { r = Promise.reject(error) }`
}

/** A real `async` function needs none, and nor does a layer that first waits for its promise. */
function needsHelp({ subject: { tag }, step, fn }: Stack & { fn?: AnyFunction }): boolean {
  if (!isAsync(tag)) return false
  return step ? !(tag === ASYNC && step.kind.waits && step.awaits) : !/^async\b/.test(sourceOf(fn!))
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
  const mayBeReplaced = layersIn(stack).some(({ step: { kind } }) => kind.name && !kind.answers)
  if (mayBeReplaced) generator.then = pending.then.bind(pending)
  return generator
}

function isAsyncGenerator(value: unknown): value is AsyncGenerator {
  return tagOf(value) === 'AsyncGenerator'
}
