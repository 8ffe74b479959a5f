import { DecorationError, layerLabel } from '../errors.js'
import { createLayer, type Stack, type Step, type Subject } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { stackOf, subjectOn } from '../runner/stack.js'
import { isAsync, sourceOf, tagOf, type AnyFunction } from '../values.js'
import { isProperty, mirror, mirrorMetadata, withLength } from './mirror.js'
import { whileDecorating } from './steps.js'
import { asSoleSupplier } from './suppliers.js'
import type { Member } from './types.js'
import { isClass, wrap } from './wrapper.js'

const BUILT_IN: PropertyKey[] = ['name', 'length', 'prototype']

/** A function as a hook returned it. */
interface Returned {
  readonly hook: AnyFunction
  readonly stack: Stack
  readonly length: number
  readonly keys: readonly PropertyKey[]
}

/** The functions that have since been made to look like a target. */
const adopted = /* @__PURE__ */ new WeakMap<AnyFunction, Returned>()

/** Runs a deferred hook, and makes the function that it returns pass for the target. */
export function addDeferred(step: Step, target: AnyFunction, member?: Member): AnyFunction {
  const fn = runHook(step, target, member)
  // A hook that returns one of our decorators has taken its target for a param.
  if ((isClass(target) && !step.enabled) || shared.decorators.get(fn)) return fn
  return replaceWith(step, target, member, fn)
}

/** Adds the layer that runs `fn` in the target's place. */
export function replaceWith(
  step: Step,
  target: AnyFunction,
  member: Member | undefined,
  fn: AnyFunction,
): AnyFunction {
  const { hook, enabled } = step
  const inner = stackOf(target)
  const below = subjectOn(inner, member)
  const earlier = adopted.get(fn)
  // A hook may return one function for many targets. Only what it had before the first is its own.
  const own = earlier?.hook === hook ? earlier : describe(hook, fn)
  const { stack } = own
  // `(...args)` says nothing of the parameters, unless it is our own wrapper around the target.
  const hasShape = own.length > 0 || stack.subject.fn === below.fn
  const { parameters } = hasShape ? stack.subject : below
  const { length } = hasShape ? own : target
  // A layer that may be switched off promises no more than its target does.
  const tag = enabled ? below.tag : tagAbove(below, fn)
  const subject = { ...below, tag, parameters }
  const layer = asSoleSupplier(createLayer(withPlan(step, stack, inner), inner, subject, stack))

  // Only a wrapper sees the first call. A member cannot have been meant as a param.
  const needsWrapper = enabled || (step.onFirstCall && !member)
  const isUsableAsIs = !needsWrapper && (tag === tagOf(fn) || !isAsync(tag))
  if (isUsableAsIs && fn !== target && isOwnedByHook(hook, fn)) {
    adopted.set(fn, own)
    mirror(fn, target)
    shared.stacks.set(fn, layer)
    return withLength(fn, length)
  }

  const wrapper = wrap(layer, target)
  if (isClass(target) || fn === target) return wrapper
  forwardProperties(wrapper, fn, own.keys)
  if (own !== earlier) {
    mirrorMetadata(wrapper, fn)
    // So the wrapper is of the function's own sort, and shows the properties that it gains later.
    if (tag === tagOf(fn))
      Object.setPrototypeOf(wrapper, stack.step ? Object.getPrototypeOf(fn) : fn)
  }
  return withLength(wrapper, length)
}

function runHook(
  { hook, params, name: who }: Step,
  target: AnyFunction,
  member?: Member,
): AnyFunction {
  const returned: unknown = whileDecorating(target, member, () => hook(target, ...params))
  if (typeof returned === 'function') return returned as AnyFunction
  throw new DecorationError(
    'BAD_HOOK',
    `${layerLabel(who, subjectOn(stackOf(target), member).name)}: the hook must return the function to use`,
    { got: returned },
  )
}

/** Async stays async, unless the hook's function states its sort in a tag of its own. */
function tagAbove({ tag }: Subject, fn: AnyFunction): unknown {
  if (Object.hasOwn(fn, Symbol.toStringTag)) return tagOf(fn)
  return isAsync(tag) ? tag : (tagOf(fn) ?? tag)
}

function describe(hook: AnyFunction, fn: AnyFunction): Returned {
  const keys = Reflect.ownKeys(fn).filter((key) => isProperty(key) && !BUILT_IN.includes(key))
  return { hook, stack: stackOf(fn), length: fn.length, keys }
}

/**
 * Any function but one that is written inside the hook may be in use elsewhere, as `Math.abs` is.
 */
function isOwnedByHook(hook: AnyFunction, fn: AnyFunction): boolean {
  const isWrittenInside = sourceOf(hook).includes(sourceOf(fn), 1)
  return isWrittenInside && Object.isExtensible(fn) && !shared.stacks.get(fn)
}

/**
 * A hook that only plans returns layers of ours on its target, which then speak for themselves. If
 * the outermost has the hook's name, it is listed in the hook's place.
 */
function withPlan(step: Step, stack: Stack, inner: Stack): Step {
  if (stack.subject.fn !== inner.subject.fn) return step
  const isListedOnce = stack !== inner && stack.step?.name === step.name
  const listedAs = isListedOnce ? undefined : step.traits.listedAs
  const own = { listedAs, replacesResult: 'never', dropsResolved: false } as const
  return { ...step, traits: { ...step.traits, ...own } }
}

/** Forwards the properties that a hook has put on its function, which may go on changing them. */
export function forwardProperties(
  wrapper: AnyFunction,
  fn: AnyFunction,
  keys: readonly PropertyKey[],
): void {
  for (const key of keys) {
    Reflect.defineProperty(wrapper, key, {
      configurable: true,
      enumerable: Object.prototype.propertyIsEnumerable.call(fn, key),
      get: () => Reflect.get(fn, key),
      set(value) {
        Reflect.set(fn, key, value)
      },
    })
  }
}
