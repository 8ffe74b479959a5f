// Tells whether a result has been changed in place since it was checked.

import { isPlainObject } from '../../index.js'
import { isRaw } from '../response/results.js'

/** All the keys and values in a result, at any depth, in one flat array. */
export function snapshotOf(result: unknown): unknown[] {
  const flat = [result]
  const seen = new Set<unknown>()
  for (const value of flat) {
    if (typeof value !== 'object' || value === null || seen.has(value) || isRaw(value)) continue
    seen.add(value)
    if (value instanceof Map) for (const entry of value) flat.push(...entry)
    else if (value instanceof Set || Array.isArray(value)) for (const item of value) flat.push(item)
    else for (const key of Object.keys(value)) flat.push(key, ownValue(value, key))
    flat.push(hidesState(value) && jsonOf(value))
  }
  return flat
}

export function isUnchanged(result: unknown, snapshot: readonly unknown[]): boolean {
  if (!Object.is(result, snapshot[0])) return false
  const now = snapshotOf(result)
  return now.length === snapshot.length && now.every((value, at) => Object.is(value, snapshot[at]))
}

/** The getter of a lazy relation would run a query, so it is not called. */
function ownValue(object: object, key: string): unknown {
  return Object.getOwnPropertyDescriptor(object, key)!.value
}

/** A date or an entity keeps its fields private, and shows them only to `JSON.stringify`. */
function hidesState(value: object): boolean {
  return 'toJSON' in value && !isPlainObject(value)
}

function jsonOf(value: object): string | undefined {
  try {
    return JSON.stringify(value)
  } catch {
    return undefined
  }
}
