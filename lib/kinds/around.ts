// An around layer: its hook returns the result, and runs the inner layers with `call.proceed()`.

import { copyOf } from '../runner/arguments.js'
import { isDeclaredAsync } from '../runner/async.js'
import { assertArguments, HookCall, emitArray } from '../runner/call.js'
import { chain } from '../runner/chain.js'
import { emitHook } from '../runner/hook.js'
import { shortcutTo, type ResolvedValue, type LayerKind, type Run } from '../runner/layer.js'
import { applyUpdate, type Updates } from '../runner/update.js'
import { toPromise } from '../runner/waiting.js'
import { ASYNC, isPlainObject, tagOf, type AnyFunction } from '../values.js'

export const AROUND: LayerKind<Updates> = {
  traits: { listedAs: 'around', replacesResult: 'maybe' },
  staysAsync: ({ step: { hook } }) => tagOf(hook) === ASYNC && isDeclaredAsync(hook),

  link(layer, next) {
    const { hook, params } = layer.step
    const proceed = proceedTo(next)
    const newCall: Run = (self, args, resolved) =>
      new ProceedingCall(layer, resolved ? proceedTo(next, resolved) : proceed, self, copyOf(args))
    const around: Run = (self, args, resolved) => hook(newCall(self, args, resolved), ...params)
    const prepare: Run['prepare'] = (self, args, resolved) => {
      const call = newCall(self, args, resolved)
      return Reflect.apply.bind(
        undefined,
        hook,
        undefined,
        params.length ? [call, ...params] : [call],
      )
    }
    return Object.assign(around, { prepare })
  },

  emit(layer, { source, args, resolved, inside, byLink }) {
    // The inner layers get a function of their own, which cannot see the values of providers.
    if (resolved) return byLink()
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

function proceedTo(next: Run, resolved?: ResolvedValue): Run {
  return function proceed(this: ProceedingCall, given: unknown) {
    const { self } = this
    const args = argumentsFor(this, given)
    const target = shortcutTo(next, self, args, resolved)
    if (!next.unwrapped) return target(self, args, resolved)
    try {
      return toPromise(target(self, args, resolved))
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

function argumentsFor(call: ProceedingCall, given: unknown): unknown[] {
  if (given === undefined) return assertArguments(call, call.args)
  if (!isPlainObject(given)) return assertArguments(call, given)
  call.layer.data ??= { slots: [] }
  return applyUpdate(call, assertArguments(call, call.args), given)
}
