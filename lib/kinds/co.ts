// A co layer: its hook is a generator, which stays synchronous until there is a thenable to wait
// for, and only then gives a promise.

import { DecorationError } from '../errors.js'
import { HookCall } from '../runner/call.js'
import { hookOf, writeHook } from '../runner/hook.js'
import type { LayerCall, LayerKind } from '../runner/layer.js'
import { waitsFor, whenSettled } from '../runner/waiting.js'
import { isAsync, isThenable, tagOf, type AnyFunction } from '../values.js'

type Progress = IteratorResult<unknown>

export const CO: LayerKind = {
  name: 'co',

  link(layer, next) {
    const hook = hookOf(layer.step)
    return function co(...args) {
      const call = new YieldingCall(layer, next, this, args)
      const generator = asGenerator(call, hook(call))
      return drive(call, generator, generator.next())
    }
  },

  write(layer, { source, args, next }) {
    const newCall: AnyFunction = (self, ...given) => new YieldingCall(layer, next, self, given)
    const call = source.variable()
    const generator = source.variable()
    return `
      const ${call} = ${source.call(newCall, 'self', ...args)};
      const ${generator} = ${source.call(asGenerator, call, writeHook(source, layer.step, call))};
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

function asGenerator(call: LayerCall, returned: any): Generator {
  if (typeof returned?.throw === 'function' && tagOf(returned) !== 'AsyncGenerator') return returned
  throw new DecorationError('BAD_HOOK', `${call.who}: write the hook as function* (call) { … }`)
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
  declare pending?: PromiseLike<unknown>

  constructor(call: LayerCall) {
    this.call = call
  }

  next(settled?: unknown): Progress {
    const { call } = this
    if (!call) return { done: true, value: settled }
    this.call = undefined
    const result: unknown = Reflect.apply(call.next, call.self, call.args)
    if (!waitsFor(call.layer, result)) return { done: true, value: result }
    this.pending = result
    return { done: false, value: this }
  }

  throw(error: unknown): never {
    throw error
  }

  [Symbol.iterator](): this {
    return this
  }
}

/** Runs a generator on from where it has got to. What it yields comes back to it, settled. */
function drive(call: LayerCall, generator: Generator, progress: Progress): unknown {
  while (!progress.done) {
    let { value } = progress
    try {
      // A plain `yield call` means the same as `yield* call`.
      if (value === call) ({ value } = new Inside(call).next())
      else if (isThenable(value)) return Promise.resolve(value).then(...resumers(call, generator))
    } catch (error) {
      progress = generator.throw(error)
      continue
    }
    if (value instanceof Inside) {
      return whenSettled(call.layer, value.pending!, ...resumers(call, generator))
    }
    progress = generator.next(value)
  }
  return progress.value
}

function resumers(call: LayerCall, generator: Generator): [AnyFunction, AnyFunction] {
  return [
    (value) => drive(call, generator, generator.next(value)),
    (error) => drive(call, generator, generator.throw(error)),
  ]
}
