// Legacy decorators (`experimentalDecorators`): a member's decorator is called with
// `(owner, key, descriptor)`. A class comes alone, like a function.

import { DecorationError, layerLabel } from '../errors.js'
import type { Step } from '../runner/layer.js'
import { stackOf } from '../runner/stack.js'
import { isObject, type AnyFunction } from '../values.js'
import { overBinder } from './binders.js'
import { boundMethodIn, decorateParts, memberDecorator, methodIn, nameOfKey } from './members.js'
import { accepts } from './steps.js'
import { isClass } from './wrapper.js'

/** A field has no descriptor, and a parameter has its index in that place. */
type LegacyCall = [
  owner: object,
  key: PropertyKey | undefined,
  PropertyDescriptor | number | undefined,
]

export function isLegacyCall(args: readonly unknown[]): args is LegacyCall {
  const [owner, key, descriptor] = args as LegacyCall
  if (args.length !== 3 || !isObject(owner) || isObject(key)) return false

  // Three params could look like the rest, so the owner must be a class or its prototype.
  const isOwner =
    typeof owner === 'function'
      ? isClass(owner as AnyFunction)
      : owner.constructor?.prototype === owner
  if (typeof descriptor === 'number') return isOwner && hasParameter(owner, key, descriptor)
  if (key === undefined) return false
  if (!isObject(descriptor)) return isOwner && descriptor === undefined

  // Another decorator may have returned a descriptor with only some of its keys.
  const isPartial = Object.keys(descriptor).every((name) =>
    /^(value|[gs]et|writable|enumerable|configurable)$/.test(name),
  )
  return (isPartial && key in owner) || ('configurable' in descriptor && 'enumerable' in descriptor)
}

/** Whether a number can be a parameter's index, which the 5000 of `(Store, 'read', 5000)` cannot. */
function hasParameter(owner: object, key: PropertyKey | undefined, index: number): boolean {
  const fn = key === undefined ? owner : methodIn(Object.getOwnPropertyDescriptor(owner, key))
  if (typeof fn !== 'function') return false
  return index === 0 || index in (stackOf(fn as AnyFunction).subject.parameters.signature ?? [])
}

/**
 * Changes the descriptor in place, because NestJS's `applyDecorators` drops one that is returned.
 */
export function applyLegacy(
  steps: readonly Step[],
  who: string,
  owner: object,
  key: PropertyKey = 'constructor',
  descriptor: PropertyDescriptor | number = {},
): PropertyDescriptor {
  const name = nameOfKey(key)
  if (typeof descriptor === 'number') {
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel(who, name)}: decorate the method, not its parameter; for params, write ${who}.with(…)`,
    )
  }

  const existing = Object.getOwnPropertyDescriptor(owner, key)
  if (methodIn(existing) && descriptor.get && !boundMethodIn(descriptor)) {
    const decorate = memberDecorator(steps, who, { name, kind: 'method' })
    descriptor.get = overBinder(descriptor.get, owner, key, decorate)
    return descriptor
  }

  const parts = decorateParts(steps, who, key, descriptor, existing)
  if (!(parts.value ?? parts.get ?? parts.set)) {
    for (const step of steps) accepts(step, { name, kind: 'field' })
    throw new DecorationError(
      'LEGACY_FIELD',
      `${layerLabel(who, name)}: legacy decorators cannot reach a field's value; use a method, or write ${name} = ${who}(…)`,
    )
  }
  // A decorator above ours may go by the member itself, as Lit's `@property` does.
  if (existing) Reflect.defineProperty(owner, key, parts)
  return Object.assign(descriptor, parts)
}
