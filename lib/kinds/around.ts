// An around layer: its hook returns the result, and runs the inner layers with `call.proceed()`.
// The hook stays on the call stack meanwhile, so one frame of ours does all between two hooks.

import { copyOf } from '../runner/arguments.js'
import { emitToPromise, isWrittenAsync } from '../runner/async.js'
import { checked, HookCall, writeList } from '../runner/call.js'
import { chain } from '../runner/chain.js'
import { writeHook } from '../runner/hook.js'
import type { Carried, Layer, LayerKind, Run } from '../runner/layer.js'
import { updated, type Updates } from '../runner/update.js'
import { toPromise } from '../runner/waiting.js'
import { ASYNC, isPlainObject, tagOf, type AnyFunction } from '../values.js'

/** `call.proceed`, before it is bound to its call. */
type Proceed = (call: ProceedingCall, given?: unknown) => unknown

export const AROUND: LayerKind<Updates> = {
  traits: { listedAs: 'around', replacesResult: 'maybe' },
  staysAsync: () => true,

  link(layer, next: Run & { proceed?: Proceed }) {
    const proceed = next.proceed ?? proceedTo(next)
    const newCall = (self: unknown, args: readonly unknown[], carried?: Carried): ProceedingCall =>
      new ProceedingCall(layer, proceed, self, copyOf(args), carried)
    const fromOuter: Proceed = (outer, given) =>
      newCall(outer.self, argumentsFor(outer, given), outer.carried)
    return Object.assign(hookRunner(layer, newCall), { proceed: hookRunner(layer, fromOuter) })
  },

  write(layer, { source, args, carried, inside, byLink }) {
    // The inner layers get a function of their own, which cannot see the values of providers.
    if (carried) return byLink()
    const passed = source.variables(args.length)
    const proceed = source.declare(
      ['call', 'given'],
      `const { self } = call, args = ${source.call(argumentsFor, 'call', 'given')};
      if (args.length !== ${passed.length}) return ${source.call(chain(layer.inner), 'self', 'args')};
      ${passed.map((arg, at) => `const ${arg} = args[${at}];`).join('')}
      let r; ${inside(passed)} return r`,
    )
    const fields = [source.value(layer), proceed, 'self', writeList(source, args)]
    const called = `r = ${writeHook(source, layer.step, `new ${source.call(ProceedingCall, ...fields)}`)};`
    return mustPromise(layer) ? emitToPromise(source, called) : called
  },
}

class ProceedingCall extends HookCall<Updates> {
  declare readonly carried: Carried | undefined

  constructor(
    layer: Layer<Updates>,
    proceed: Proceed,
    self: unknown,
    args: unknown[],
    carried?: Carried,
  ) {
    super(layer, proceed as Run, self, args)
    this.carried = carried
  }

  override get proceed(): (given?: unknown) => unknown {
    return (this.inside as Proceed).bind(undefined, this)
  }
}

/** Whether the layer has to return a promise, and its hook might not. */
function mustPromise({ subject, step: { hook } }: Layer): boolean {
  return subject.tag === ASYNC && !(tagOf(hook) === ASYNC && isWrittenAsync(hook))
}

/** A function that passes its arguments to `newCall`, and runs the hook on that call. */
function hookRunner(layer: Layer, newCall: AnyFunction): AnyFunction {
  const { hook, params } = layer.step
  const promises = mustPromise(layer)
  return function around(first, second, third) {
    const call: unknown = newCall(first, second, third)
    if (!promises) return params.length === 0 ? hook(call) : hook(call, ...params)
    try {
      return toPromise(params.length === 0 ? hook(call) : hook(call, ...params))
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

function proceedTo(next: Run): Proceed {
  const { unwrapped } = next
  return function proceed(call, given) {
    const args = argumentsFor(call, given)
    if (!unwrapped) return next(call.self, args, call.carried)
    try {
      return toPromise(unwrapped(call.self, args, call.carried))
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

function argumentsFor(call: ProceedingCall, given: unknown): unknown[] {
  if (given === undefined) return checked(call, call.args)
  if (!isPlainObject(given)) return checked(call, given)
  call.layer.memo ??= { slots: [] }
  return updated(call, checked(call, call.args), given)
}
