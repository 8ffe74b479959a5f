// The plain runner: it walks the layers. It is complete by itself, and the compiler's reference.

import { DecorationError } from '../errors.js'
import { isPlainObject, isThenable } from '../values.js'
import { createCall, waitsFor, type Construction, type LayerCall } from './call.js'
import type { Stack } from './layer.js'
import { placeFor } from './subject.js'

/** Runs a stack. `args` is only read: each layer takes its own copy. */
export function run(
  stack: Stack,
  self: unknown,
  args: readonly unknown[],
  construction?: Construction,
): unknown {
  if (!stack.subject.async) return walk(stack, self, args, construction)
  try {
    return Promise.resolve(walk(stack, self, args, construction))
  } catch (error) {
    return Promise.reject(error)
  }
}

function walk(
  stack: Stack,
  self: unknown,
  args: readonly unknown[],
  construction: Construction | undefined,
): unknown {
  // The commonest layers take short cuts: pre hooks that return arrays, and post hooks
  // with no call.
  for (; stack.kind === 'pre' && !stack.enabled; stack = stack.inner) {
    const { bound: hook } = stack
    const call = createCall(stack, self, args, construction)
    const returned: unknown = hook(call)
    if (call.answered || !Array.isArray(returned)) return afterPreHook(call, returned)
    args = returned
    stack.count = args.length
  }
  if (stack.kind === 'base') {
    const { fn } = stack.subject
    if (!construction) return Reflect.apply(fn, self, args)
    return (construction.instance = Reflect.construct(fn, args, construction.newTarget ?? fn))
  }
  if (stack.made && !stack.enabled) return walk(stack.made, self, args, construction)
  if (stack.takesCall || stack.enabled) return runLayer(createCall(stack, self, args, construction))

  const { hook } = stack
  const result = run(stack.inner, self, args, construction)
  return isThenable(result)
    ? withPostHook(createCall(stack, self, args, construction), result)
    : hook(result)
}

/** Runs the layer that a call was made for, and through it all that is inside. */
export function runLayer(call: LayerCall): unknown {
  const { layer } = call
  const { enabled } = layer
  return enabled && !enabled() ? proceed(call, call.args) : layer.run(call, layer.bound)
}

/** Runs what is inside a call's layer. */
export function proceed(call: LayerCall, args: readonly unknown[]): unknown {
  const { layer, self, inside } = call
  return inside ? inside.run(self, ...args) : run(layer.inner, self, args, call.construction)
}

export function checked(call: LayerCall, args: unknown): unknown[] {
  if (Array.isArray(args)) return args
  throw new DecorationError('BAD_CALL', `${call.who}: the arguments must be an array`, {
    got: args,
  })
}

/** Goes on from what a pre hook returned. */
export function afterPreHook(call: LayerCall, returned: unknown): unknown {
  const args = argumentsFrom(call, returned)
  if (!Array.isArray(args)) return afterWaiting(call, args, afterPreHook)
  if (call.answered) return call.answered['~answer']
  call.layer.count = args.length
  return proceed(call, args)
}

/** A closure costs the function that holds it on every call, so this one has its own. */
function afterWaiting(
  call: LayerCall,
  pending: PromiseLike<unknown>,
  next: (call: LayerCall, settled: unknown) => unknown,
): unknown {
  return Promise.resolve(pending).then((settled) => next(call, settled))
}

/** The arguments after a pre hook, or the thenable to wait for first. */
export function argumentsFrom(
  call: LayerCall,
  returned: unknown,
): unknown[] | PromiseLike<unknown> {
  if (Array.isArray(returned) || isThenable(returned)) return returned
  if (call.answered || !isPlainObject(returned)) return checked(call, call.args)
  const args = call.args.slice()
  for (const key of Object.keys(returned)) placeFor(call.layer, key).set(args, returned[key])
  return args
}

/** Hands a result to a post hook, once it has settled. */
export function withPostHook(call: LayerCall, result: unknown): unknown {
  const { bound: hook } = call.layer
  if (!isThenable(result) || !waitsFor(call, result)) return hook(result, call)
  return afterWaiting(call, result, withPostHook)
}
