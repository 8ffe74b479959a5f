// The `experimentalDecorators` protocol: a member's decorator is called with
// `(owner, key, descriptor)`. A class comes alone, like a function.

import { DecorationError, layerLabel } from '../errors.js'
import type { Step } from '../runner/layer.js'
import { isObject, type AnyFunction } from '../values.js'
import { overBinder } from './binders.js'
import { decorateParts, memberDecorator, nameOfKey } from './steps.js'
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
  if (typeof descriptor === 'number') return isOwner && (key === undefined || key in owner)
  if (key === undefined) return false
  if (!isObject(descriptor)) return isOwner && descriptor === undefined

  // Another decorator may have returned a descriptor with only some of its keys.
  const isPartial = Object.keys(descriptor).every((name) =>
    /^(value|[gs]et|writable|enumerable|configurable)$/.test(name),
  )
  return (isPartial && key in owner) || ('configurable' in descriptor && 'enumerable' in descriptor)
}

/**
 * Changes the descriptor in place, because NestJS's `applyDecorators` drops one that is returned.
 */
export function applyLegacy(
  steps: readonly Step[],
  who: string,
  [owner, key = 'constructor', descriptor = {}]: LegacyCall,
): PropertyDescriptor {
  const name = nameOfKey(key)
  if (typeof descriptor === 'number') {
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel(who, name)}: decorate the method, not its parameter`,
    )
  }

  const decorate = memberDecorator(steps, who, key)
  const member = Object.getOwnPropertyDescriptor(owner, key)
  if (typeof member?.value === 'function' && descriptor.get) {
    descriptor.get = overBinder(descriptor.get, owner, key, decorate)
    return descriptor
  }

  // What a descriptor leaves out stays as the member has it.
  const parts = decorateParts({ ...member, ...descriptor }, decorate)
  if (!(parts.value ?? parts.get ?? parts.set)) {
    throw new DecorationError(
      'LEGACY_FIELD',
      `${layerLabel(who, name)}: legacy decorators cannot reach a field's value; make it a method, or write ${name} = ${who}(…)`,
    )
  }
  // A decorator above ours may go by the member itself, as Lit's `@property` does.
  if (member) Reflect.defineProperty(owner, key, parts)
  return Object.assign(descriptor, parts)
}
