// A co layer: its hook is a generator, which stays synchronous until there is a thenable to wait
// for, and only then gives a promise.

import { DecorationError } from '../errors.js'
import { copyOf } from '../runner/arguments.js'
import { carrying, checked, HookCall } from '../runner/call.js'
import { hookOf } from '../runner/hook.js'
import type { LayerCall, LayerKind, Step } from '../runner/layer.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { isAsync, isThenable, tagOf, type AnyFunction } from '../values.js'

type Progress = IteratorResult<unknown>

export const CO: LayerKind = {
  traits: { listedAs: 'co', replacesResult: 'maybe' },

  link(layer, next) {
    const start = starterOf(layer.step)
    return function co(self, args, carried) {
      const call = new YieldingCall(layer, carrying(next, carried), self, copyOf(args))
      const generator: Generator = start(call)
      const progress = untilWaiting(call, generator, generator.next())
      return progress.done ? progress.value : waitFor(call, generator, progress.value as any)
    }
  },

  checkHook(hook, name) {
    if (!isAsync(tagOf(hook))) return
    throw new DecorationError(
      'BAD_HOOK',
      `${name}: write the hook as function*, without async; yield a promise to wait for it`,
    )
  },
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

/** It is its own iterator: `yield* call` runs what is inside, and yields only to wait for that. */
class YieldingCall extends HookCall {
  /** The result of what is inside, while it is being waited for. */
  awaited: unknown = undefined

  override [Symbol.iterator](): Iterator<unknown> {
    this.awaited = undefined
    return this
  }

  next(settled?: unknown): Progress {
    if (this.awaited) return { value: settled, done: true }
    const value = this.inside(this.self, checked(this, this.args))
    if (!waitsFor(this.layer, value)) return { value, done: true }
    this.awaited = value
    return { value, done: false }
  }

  throw(error: unknown): never {
    throw error
  }
}

/** Runs a generator on until it is done, or has yielded a thenable. Other values come back to it. */
function untilWaiting(call: YieldingCall, generator: Generator, progress: Progress): Progress {
  while (!progress.done && !isThenable(progress.value)) {
    progress =
      progress.value === call ? resumeWithInside(call, generator) : generator.next(progress.value)
  }
  return progress
}

/** A plain `yield call` means the same as `yield* call`. */
function resumeWithInside(call: YieldingCall, generator: Generator): Progress {
  let progress: Progress
  try {
    progress = call[Symbol.iterator]().next()
  } catch (error) {
    return generator.throw(error)
  }
  return progress.done ? generator.next(progress.value) : progress
}

/** The first wait. Most hooks have no other, and so cost one `then`. */
function waitFor(call: YieldingCall, generator: Generator, pending: PromiseLike<unknown>): unknown {
  const onValue = (value: unknown): unknown => finish(call, generator, generator.next(value))
  const onError = (error: unknown): unknown => finish(call, generator, generator.throw(error))
  return pending === call.awaited
    ? whenSettled(call.layer, pending, onValue, onError)
    : Promise.resolve(pending).then(onValue, onError)
}

function finish(call: YieldingCall, generator: Generator, resumed: Progress): unknown {
  const progress = untilWaiting(call, generator, resumed)
  return progress.done ? progress.value : keepWaiting(call, generator, progress)
}

/** All further waits. A loop holds one promise, where a `then` for each would hold them all. */
async function keepWaiting(
  call: YieldingCall,
  generator: Generator,
  progress: Progress,
): Promise<unknown> {
  while (!progress.done) {
    let method: 'next' | 'throw' = 'next'
    let settled: unknown
    try {
      settled = await progress.value
    } catch (error) {
      method = 'throw'
      settled = error
    }
    progress = untilWaiting(call, generator, generator[method](settled))
  }
  return progress.value
}
