// The layer of `perInstance`. On a method it looks up the receiver's own function on each call, so
// `super`, subclasses and the decorators above it see an ordinary method.

import { DecorationError, layerLabel, listed } from '../errors.js'
import { DEFERRED } from '../kinds/deferred.js'
import { createLayer, createStep, type Stack, type Step } from '../runner/layer.js'
import { shared } from '../runner/shared.js'
import { layersIn, stackOf, subjectOn } from '../runner/stack.js'
import { isObject, nameOf, type AnyFunction } from '../values.js'
import { createBinding, type Bind } from './binding.js'
import { addDeferred, forwardProperties, replaceWith } from './deferred.js'
import { mirror, withLength } from './mirror.js'
import { applyStep, kindOf } from './steps.js'
import type { Member } from './types.js'

/** By layer: binds a method that has this layer. */
const binds = /* @__PURE__ */ new WeakMap<Stack, Bind>()

/** Those of a method's layers, outermost first. */
function bindsIn(method: AnyFunction): Bind[] {
  return layersIn(stackOf(method)).flatMap((layer) => binds.get(layer) ?? [])
}

export function addPerInstance(step: Step, target: AnyFunction, member?: Member): AnyFunction {
  if (!member && kindOf(target) === 'class') {
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel(step.name, nameOf(target))}: it cannot decorate a class; for its methods, write ${step.name}.methods(…)`,
    )
  }
  if (!member) return addDeferred(step, target)
  if (member.receiver) return addDeferred(step, bindTo(target, member.receiver, member), member)

  const who = layerLabel(step.name, member.name)
  // The method's own layer asks `enabled`.
  const ownStep = { ...step, enabled: undefined }
  const [bindInner] = bindsIn(target)
  const functionOf = memoized((receiver: object) =>
    applyStep(ownStep, bindInner?.(target, receiver) ?? target, { ...member, receiver }),
  )

  let mayBeUnbound = member.kind === 'method'
  const dispatcher = replaceWith(step, target, member, function (this: unknown, ...args) {
    if (!isObject(this)) {
      throw new DecorationError(
        'BAD_CALL',
        `${who}: it was called without its instance, and could not be bound; call it on the instance, make it a field, or decorate the method that overrides it`,
      )
    }
    const own = functionOf(this)
    if (mayBeUnbound && !binding.holdsFor(this)) warnOfHiddenProperties(who, own, target)
    mayBeUnbound = false
    return Reflect.apply(own, this, args)
  })

  /** Where decorators stand above, the instance's member runs them and forwards the rest. */
  function memberFor(method: AnyFunction, receiver: object): AnyFunction {
    mayBeUnbound = false
    const own = functionOf(receiver)
    if (method === dispatcher && !step.enabled) {
      // A decorator above may have put properties or metadata on the method without wrapping it.
      const { length } = own
      mirror(own, method)
      return withLength(own, length)
    }
    const bound = bindTo(method, receiver, member)
    const missing = Reflect.ownKeys(own).filter((key) => !Object.hasOwn(bound, key))
    forwardProperties(bound, own, missing)
    return bound
  }

  const membersOf = memoized((method: AnyFunction) =>
    memoized((receiver: object) => memberFor(method, receiver)),
  )
  const bind: Bind = (method, receiver) => membersOf(method)(receiver)
  binds.set(stackOf(dispatcher), bind)
  const binding = createBinding(bind, bindsIn)
  if (member.kind === 'method') member.binding = binding
  return dispatcher
}

/** All instances share a method that could not be bound, so it cannot show one instance's `cancel`. */
function warnOfHiddenProperties(who: string, own: AnyFunction, target: AnyFunction): void {
  const hidden = Object.keys(own).filter((key) => !(key in target))
  if (hidden.length === 0) return
  console.warn(
    `${who}: the method could not be bound, and so lacks ${listed(hidden)}; move the decorator to a field, or to a public method with no other decorator`,
  )
}

/** Like `bind`, but the function keeps its name, properties, parameter names and layers. */
function bindTo(fn: AnyFunction, receiver: object, member?: Member): AnyFunction {
  const bound: AnyFunction = Function.prototype.bind.call(fn, receiver)
  const inner = stackOf(fn)
  const traits = { ...DEFERRED.traits, listedAs: undefined, replacesResult: 'never' } as const
  const step = createStep({
    kind: DEFERRED,
    traits,
    apply: addDeferred,
    name: 'bind',
    hook: bindTo,
  })
  shared.stacks.set(bound, createLayer(step, inner, subjectOn(inner, member), stackOf(bound)))
  mirror(bound, fn)
  return bound
}

function memoized<Key extends object, Value>(create: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>()
  return (key) => values.get(key) ?? values.set(key, create(key)).get(key)!
}
