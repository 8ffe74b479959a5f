// The `experimentalDecorators` protocol: a member's decorator is called with
// `(owner, key, descriptor)`. A class comes alone, like a function.

import { DecorationError, layerLabel } from '../errors.js'
import type { Step } from '../runner/layer.js'
import { isObject, type AnyFunction } from '../values.js'
import { applySteps, nameOfKey } from './steps.js'
import { isClass } from './wrapper.js'

/** A field has no descriptor, and a parameter has its index in that place. */
type LegacyCall = [
  owner: object,
  key: PropertyKey | undefined,
  PropertyDescriptor | number | undefined,
]

export function isLegacyCall(args: readonly unknown[]): args is LegacyCall {
  const [owner, key, descriptor] = args
  if (args.length !== 3 || !isObject(owner) || isObject(key)) return false
  if (isObject(descriptor)) return 'configurable' in descriptor && 'enumerable' in descriptor

  // Three params could look like the rest, so the owner must be a class or its prototype.
  const isOwner =
    typeof owner === 'function'
      ? isClass(owner as AnyFunction)
      : owner.constructor?.prototype === owner
  if (descriptor === undefined) return isOwner && key !== undefined
  return (
    isOwner && typeof descriptor === 'number' && (key === undefined || (key as string) in owner)
  )
}

export function applyLegacy(
  steps: readonly Step[],
  who: string,
  [, key = 'constructor', descriptor]: LegacyCall,
): PropertyDescriptor {
  const name = nameOfKey(key)
  if (typeof descriptor === 'number') {
    throw new DecorationError(
      'BAD_TARGET',
      `${layerLabel(who, name)}: decorate the method, not its parameter`,
    )
  }

  const parts = (['value', 'get', 'set'] as const).filter(
    (part) => typeof descriptor?.[part] === 'function',
  )
  if (!descriptor || parts.length === 0) {
    throw new DecorationError(
      'LEGACY_FIELD',
      `${layerLabel(who, name)}: legacy decorators cannot reach a field's value; make it a method, or write ${name} = ${who}(…)`,
    )
  }
  const decorated = parts.map((part) => [part, applySteps(steps, descriptor[part], name)])
  // In place, because NestJS's `applyDecorators` drops a descriptor that is returned.
  return Object.assign(descriptor, Object.fromEntries(decorated))
}
