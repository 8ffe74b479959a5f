// A co layer: its hook is a generator, which stays synchronous until there is a thenable to wait
// for, and only then returns a promise.

import { DecorationError } from '../errors.js'
import { copyOf } from '../runner/arguments.js'
import { bindResolved, assertArguments, HookCall } from '../runner/call.js'
import { hookOf } from '../runner/hook.js'
import type { LayerCall, LayerKind, Step } from '../runner/layer.js'
import { toPromise, waitsFor, whenSettled } from '../runner/waiting.js'
import { ASYNC, isAsync, isThenable, sourceOf, tagOf, type AnyFunction } from '../values.js'

type Progress = IteratorResult<unknown>

/** Its `data` says whether `yield* call` may leave the inner layers to the link. */
export const CO: LayerKind<boolean> = {
  traits: { listedAs: 'co', replacesResult: 'maybe' },

  link(layer, next) {
    const start = starterOf(layer.step)
    layer.data ??= onlyYieldsCall(layer.step.hook)
    const isPromised = layer.awaits && layer.subject.tag === ASYNC
    const direct = (isPromised && next.unwrapped) || next
    return function co(self, args, resolved) {
      const call = new YieldingCall(layer, bindResolved(next, resolved), self, copyOf(args))
      call.generator = start(call)
      const progress = resume(call, undefined)
      const isUsual = !progress.done && progress.value === call && Array.isArray(call.args)
      if (!isUsual) return drive(call, progress)

      // This is `resumeWithInside` in line, so that the layer takes one frame of a stack trace.
      let result: unknown
      try {
        result = direct(self, call.args, resolved)
      } catch (error) {
        if (direct === next) return drive(call, call.generator.throw(error))
        result = Promise.reject(error)
      }
      if (isPromised) return toPromise(result).then(onValue.bind(call), onError.bind(call))
      if (waitsFor(layer, result)) return waitFor(call, (call.awaited = result))
      return drive(call, resume(call, result))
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

/** The hook with its params. Its result is checked, unless it is a real generator function. */
function starterOf(step: Step): AnyFunction {
  const hook = hookOf(step)
  if (tagOf(step.hook) === 'GeneratorFunction') return hook
  return (call: LayerCall) => {
    const result = hook(call)
    if (typeof result?.throw === 'function' && !isAsync(tagOf(result))) return result
    throw new DecorationError('BAD_HOOK', `${call.who}: write the hook as function* (call) { … }`)
  }
}

/**
 * Whether a hook does nothing with its call but yield it and use its members. Any other hook might
 * iterate the call inside an async context, which the inner layers must then see.
 */
function onlyYieldsCall(hook: AnyFunction): boolean {
  const [, name, body] = /^(?:function)?\s*\*[\w$\s]*\(\s*([\w$]+)([^]*)/.exec(sourceOf(hook)) ?? []
  if (!body || /\barguments\b|(?:function|async|static|[{},;])\s*\*/.test(body)) return false
  const uses: string[] = body.match(/(?:yield[\s*]+)?[\w$]+[.[]?/g) ?? []
  return !uses.some((use) => use === name || use.endsWith(`${name}[`))
}

/** The call is its own iterator. It yields itself, or else the pending result of the inner layers. */
class YieldingCall extends HookCall<boolean> {
  generator: Generator = undefined!
  /** What `yield* call` is waiting for. */
  awaited: unknown = undefined

  override [Symbol.iterator](): Iterator<unknown> {
    this.awaited = undefined
    return this
  }

  next(settled?: unknown): Progress {
    if (this.awaited) return { value: settled, done: true }
    return this.layer.data ? { value: (this.awaited = this), done: false } : runInside(this)
  }

  throw(error: unknown): never {
    throw error
  }
}

/** Runs the inner layers. The result is `done` unless it has to be awaited. */
function runInside(call: YieldingCall): Progress {
  const value = call.inside(call.self, assertArguments(call, call.args))
  if (!waitsFor(call.layer, value)) return { value, done: true }
  return { value: (call.awaited = value), done: false }
}

/** Each generator function has a prototype of its own, which makes looking up `next` slow. */
const nativeNext: Generator['next'] = /* @__PURE__ */ (() => (function* () {})().next)()

function resume({ layer, generator }: YieldingCall, value: unknown): Progress {
  return layer.data ? nativeNext.call(generator, value) : generator.next(value)
}

function resumeWithInside(call: YieldingCall): Progress {
  let progress: Progress
  try {
    progress = runInside(call)
  } catch (error) {
    return call.generator.throw(error)
  }
  return progress.done ? resume(call, progress.value) : progress
}

/** Resumes a generator until it is done or yields a thenable. Other values are sent back to it. */
function advance(call: YieldingCall, progress: Progress): Progress {
  while (!progress.done && !isThenable(progress.value)) {
    progress = progress.value === call ? resumeWithInside(call) : resume(call, progress.value)
  }
  return progress
}

/** Runs a generator to its end. `wait` takes over at the first thenable. */
function drive(call: YieldingCall, from: Progress, wait = waitFor): unknown {
  const progress = from.done ? from : advance(call, from)
  return progress.done ? progress.value : wait(call, progress.value)
}

/** The first wait. Most hooks have no other, and so cost one `then`. */
function waitFor(call: YieldingCall, pending: any): unknown {
  return pending === call.awaited
    ? whenSettled(call.layer, pending, onValue.bind(call), onError.bind(call))
    : Promise.resolve(pending).then(onValue.bind(call), onError.bind(call))
}

function onValue(this: YieldingCall, value: unknown): unknown {
  return drive(this, resume(this, value), waitInLoop)
}

function onError(this: YieldingCall, error: unknown): unknown {
  return drive(this, this.generator.throw(error), waitInLoop)
}

/** All further waits. A loop holds one promise, where a `then` for each would hold them all. */
async function waitInLoop(call: YieldingCall, pending: unknown): Promise<unknown> {
  let progress: Progress = { value: pending }
  while (!progress.done) {
    let method: 'next' | 'throw' = 'next'
    let settled: unknown
    try {
      settled = await progress.value
    } catch (error) {
      method = 'throw'
      settled = error
    }
    progress = advance(call, call.generator[method](settled))
  }
  return progress.value
}
