// An around layer: its hook returns the result, and runs the inner layers with `call.proceed()`.

import { copyOf } from '../runner/arguments.js'
import { isDeclaredAsync } from '../runner/async.js'
import { checked, HookCall, emitArray } from '../runner/call.js'
import { chain } from '../runner/chain.js'
import { emitHook } from '../runner/hook.js'
import { shortcutTo, type Carried, type LayerKind, type Run } from '../runner/layer.js'
import { applyUpdate, type Updates } from '../runner/update.js'
import { toPromise } from '../runner/waiting.js'
import { ASYNC, isPlainObject, tagOf, type AnyFunction } from '../values.js'

export const AROUND: LayerKind<Updates> = {
  traits: { listedAs: 'around', replacesResult: 'maybe' },
  staysAsync: ({ step: { hook } }) => tagOf(hook) === ASYNC && isDeclaredAsync(hook),

  link(layer, next) {
    const { hook, params } = layer.step
    const proceed = proceedTo(next)
    const newCall: Run = (self, args, carried) =>
      new ProceedingCall(layer, carried ? proceedTo(next, carried) : proceed, self, copyOf(args))
    const around: Run = (self, args, carried) => hook(newCall(self, args, carried), ...params)
    const prepare: Run['prepare'] = (self, args, carried) => {
      const call = newCall(self, args, carried)
      return Reflect.apply.bind(
        undefined,
        hook,
        undefined,
        params.length ? [call, ...params] : [call],
      )
    }
    return Object.assign(around, { prepare })
  },

  write(layer, { source, args, carried, inside, byLink }) {
    // The inner layers get a function of their own, which cannot see the values of providers.
    if (carried) return byLink()
    const passed = source.variables(args.length)
    const proceed = source.declare(
      ['given'],
      `const { self } = this, args = ${source.call(argumentsFor, 'this', 'given')};
      if (args.length !== ${passed.length}) return ${source.call(chain(layer.inner), 'self', 'args')};
      ${passed.map((arg, at) => `const ${arg} = args[${at}];`).join('')}
      let r; ${inside(passed)} return r`,
    )
    const fields = [source.value(layer), proceed, 'self', emitArray(source, args)]
    return `r = ${emitHook(source, layer.step, `new ${source.call(ProceedingCall, ...fields)}`)};`
  },
}

/** Its `inside` is `proceed` itself. A bound function takes no frame of a stack trace. */
class ProceedingCall extends HookCall<Updates> {
  override get proceed(): AnyFunction {
    return this.inside.bind(this)
  }
}

function proceedTo(next: Run, carried?: Carried): Run {
  return function proceed(this: ProceedingCall, given: unknown) {
    const { self } = this
    const args = argumentsFor(this, given)
    const target = shortcutTo(next, self, args, carried)
    if (!next.unwrapped) return target(self, args, carried)
    try {
      return toPromise(target(self, args, carried))
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

function argumentsFor(call: ProceedingCall, given: unknown): unknown[] {
  if (given === undefined) return checked(call, call.args)
  if (!isPlainObject(given)) return checked(call, given)
  call.layer.memo ??= { slots: [] }
  return applyUpdate(call, checked(call, call.args), given)
}
