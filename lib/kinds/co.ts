// A co layer: its hook is a generator, which stays synchronous until there is a thenable to wait
// for, and only then gives a promise.

import { DecorationError } from '../errors.js'
import { HookCall, writeCall } from '../runner/call.js'
import { hookOf } from '../runner/hook.js'
import type { LayerCall, LayerKind, Step } from '../runner/layer.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { callOn, isAsync, isThenable, tagOf, type AnyFunction } from '../values.js'

/** `yield*` hands on its iterator's own result, so a wait for what is inside can be marked. */
type Progress = IteratorResult<unknown> & { isInside?: true }

export const CO: LayerKind = {
  name: 'co',

  link(layer, next) {
    const start = starterOf(layer.step)
    return function co(...args) {
      const call = new YieldingCall(layer, next, this, args)
      const generator: Generator = start(call)
      return drive(call, generator, generator.next())
    }
  },

  write(layer, { source, args, next }) {
    const call = source.variable()
    const generator = source.variable()
    return `
      const ${call} = ${writeCall(source, layer, next, args, YieldingCall)};
      const ${generator} = ${source.call(starterOf(layer.step), call)};
      r = ${generator}.next();
      r = r.done ? r.value : ${source.call(drive, call, generator, 'r')};`
  },

  checkHook(hook, name) {
    if (!isAsync(tagOf(hook))) return
    throw new DecorationError(
      'BAD_HOOK',
      `${name}: write the hook as function*, without async; yield a promise to wait for it`,
    )
  },
}

/** Runs a generator as the hook of a co layer, for a call that another kind has made. */
export function runCoroutine(
  { layer, next, self, args }: LayerCall,
  hook: (call: LayerCall & Iterable<unknown>) => Generator<unknown, unknown, any>,
): unknown {
  const call = new YieldingCall(layer, next, self, args)
  const generator = hook(call)
  return drive(call, generator, generator.next())
}

/** The hook with its params. What it gives is checked, unless it is a real generator function. */
function starterOf(step: Step): AnyFunction {
  const hook = hookOf(step)
  if (tagOf(step.hook) === 'GeneratorFunction') return hook
  return (call: LayerCall) => {
    const given = hook(call)
    if (typeof given?.throw === 'function' && !isAsync(tagOf(given))) return given
    throw new DecorationError('BAD_HOOK', `${call.who}: write the hook as function* (call) { … }`)
  }
}

class YieldingCall extends HookCall {
  override [Symbol.iterator](): Iterator<unknown> {
    return new Inside(this)
  }
}

/** What `yield* call` goes through: it runs what is inside, and yields only to wait for that. */
class Inside implements IterableIterator<unknown> {
  /** The call, until it has been run. */
  declare call: LayerCall | undefined

  constructor(call: LayerCall) {
    this.call = call
  }

  next(settled?: unknown): Progress {
    const { call } = this
    this.call = undefined
    const value = call ? runInside(call) : settled
    return call && waitsFor(call.layer, value)
      ? { value, done: false, isInside: true }
      : { value, done: true }
  }

  throw(error: unknown): never {
    throw error
  }

  [Symbol.iterator](): this {
    return this
  }
}

/** With the usual few arguments spelled out, the engine makes a direct call. */
function runInside({ next, self, args }: LayerCall): unknown {
  if (args.length === 1) return callOn.call(next, self, args[0])
  return args.length === 2
    ? callOn.call(next, self, args[0], args[1])
    : Reflect.apply(next, self, args)
}

/** Runs a generator on from where it has got to. What it yields comes back to it, settled. */
function drive(call: LayerCall, generator: Generator, progress: Progress): unknown {
  while (!progress.done) {
    if (progress.value === call) progress = resumeWithInside(call, generator)
    else if (isThenable(progress.value)) return waitFor(call, generator, progress)
    else progress = generator.next(progress.value)
  }
  return progress.value
}

function waitFor(call: LayerCall, generator: Generator, progress: Progress): Promise<unknown> {
  const onValue = (value: unknown): unknown => drive(call, generator, generator.next(value))
  const onError = (error: unknown): unknown => drive(call, generator, generator.throw(error))
  return progress.isInside
    ? whenSettled(call.layer, progress.value as PromiseLike<unknown>, onValue, onError)
    : Promise.resolve(progress.value).then(onValue, onError)
}

/** A plain `yield call` means the same as `yield* call`. */
function resumeWithInside(call: LayerCall, generator: Generator): Progress {
  let progress: Progress
  try {
    progress = new Inside(call).next()
  } catch (error) {
    return generator.throw(error)
  }
  return progress.done ? generator.next(progress.value) : progress
}
