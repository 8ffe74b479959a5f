// The plain runner: it walks the layers, and defines what each kind of layer does.

import { DecorationError } from '../errors.js'
import { isPlainObject, isThenable } from '../values.js'
import { copyOf, LayerCall, waitsFor, type Construction } from './call.js'
import { drive } from './coroutine.js'
import type { Stack } from './layer.js'
import { placeFor } from './subject.js'

/** Runs a stack. `args` is only read: each layer takes its own copy. */
export function run(
  stack: Stack,
  self: unknown,
  args: readonly unknown[],
  construction?: Construction,
): unknown {
  if (!stack.subject.async) return runOutermost(stack, self, args, construction)
  try {
    return Promise.resolve(runOutermost(stack, self, args, construction))
  } catch (error) {
    return Promise.reject(error)
  }
}

function runOutermost(
  stack: Stack,
  self: unknown,
  args: readonly unknown[],
  construction: Construction | undefined,
): unknown {
  if (stack.kind === 'base') {
    const { fn } = stack.subject
    if (!construction) return Reflect.apply(fn, self, args)
    return (construction.instance = Reflect.construct(fn, args, construction.newTarget ?? fn))
  }

  const { kind, hook, params, enabled, inner } = stack
  if (enabled && !enabled()) return run(inner, self, args, construction)
  if (kind === 'deferred') return run(stack.made!, self, args, construction)
  if (kind === 'around') {
    return hook(new AroundLayerCall(stack, self, copyOf(args), construction), ...params)
  }

  const call = new LayerCall(stack, self, copyOf(args), construction)
  if (kind === 'pre') return afterPreHook(call, hook(call, ...params))
  if (kind === 'post') return withPostHook(call, proceed(call))
  if (kind === 'error') return withErrorHook(call)
  return drive(call, hook(call, ...params), proceed)
}

function proceed(call: LayerCall, args: readonly unknown[] = call.args): unknown {
  return run(call.layer.inner, call.self, args, call.construction)
}

/** Goes on from what a pre hook returned. */
export function afterPreHook(call: LayerCall, returned: unknown): unknown {
  if (!Array.isArray(returned) && isThenable(returned)) {
    return Promise.resolve(returned).then((settled) => afterPreHook(call, settled))
  }
  return call.answered ? call.answered['~answer'] : proceed(call, argumentsFrom(call, returned))
}

function argumentsFrom(call: LayerCall, returned: unknown): readonly unknown[] {
  if (Array.isArray(returned)) return returned
  if (!isPlainObject(returned)) return call.args
  const args = copyOf(call.args)
  for (const key of Object.keys(returned)) placeFor(call.layer, key).set(args, returned[key])
  return args
}

/** Hands a result to a post hook, once it has settled. */
export function withPostHook(call: LayerCall, result: unknown): unknown {
  const { hook, params } = call.layer
  if (!isThenable(result) || !waitsFor(call, result)) return hook(result, call, ...params)
  return Promise.resolve(result).then((settled) => hook(settled, call, ...params))
}

function withErrorHook(call: LayerCall): unknown {
  let result: unknown
  try {
    result = proceed(call)
  } catch (error) {
    return recover(call, error)
  }
  if (!isThenable(result) || !waitsFor(call, result)) return result
  return Promise.resolve(result).catch((error: unknown) => recover(call, error))
}

function recover(call: LayerCall, error: unknown): unknown {
  const { hook, params } = call.layer
  const returned: unknown = hook(error, call, ...params)
  const conclude = (): unknown => {
    if (call.answered) return call.answered['~answer']
    throw error
  }
  return isThenable(returned) ? Promise.resolve(returned).then(conclude) : conclude()
}

class AroundLayerCall extends LayerCall {
  override get proceed(): (args?: unknown) => unknown {
    return (args = this.args) => {
      if (Array.isArray(args)) return proceed(this, args)
      throw new DecorationError('BAD_CALL', `${this.who}: call.proceed() takes an array`, {
        got: args,
      })
    }
  }
}
