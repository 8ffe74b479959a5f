import type { AnyFunction } from '../values.js'

/** The part of the reflect-metadata package that mirroring needs. It may not be loaded. */
interface Metadata {
  getOwnMetadataKeys?(target: object): unknown[]
  getOwnMetadata(key: unknown, target: object): unknown
  defineMetadata(key: unknown, value: unknown, target: object): void
}

/** Where Node's `promisify` looks for a function's own promise form. */
export const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom')

/** Copies a model's name, length, properties and metadata to a function. */
export function mirror(fn: AnyFunction, model: AnyFunction): void {
  for (const key of ['name', 'length'] as const) {
    Object.defineProperty(fn, key, { value: model[key], configurable: true })
  }
  for (const key of Reflect.ownKeys(model)) {
    if (Object.hasOwn(fn, key) || !isProperty(key)) continue
    Object.defineProperty(fn, key, Object.getOwnPropertyDescriptor(model, key)!)
  }
  mirrorMetadata(fn, model)
}

export function hasMetadata(fn: AnyFunction): boolean {
  return !!(Reflect as unknown as Metadata).getOwnMetadataKeys?.(fn).length
}

export function mirrorMetadata(fn: AnyFunction, model: AnyFunction): void {
  const metadata = Reflect as unknown as Metadata
  for (const key of metadata.getOwnMetadataKeys?.(model) ?? []) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, model), fn)
  }
}

/**
 * Whether a key is for a wrapper to copy. A sloppy-mode function owns `arguments` and `caller`,
 * which describe its own running calls, and the promise form of a function would skip the hooks.
 */
export function isProperty(key: string | symbol): boolean {
  return key !== 'arguments' && key !== 'caller' && key !== PROMISIFIED
}

export function withLength(fn: AnyFunction, length: number): AnyFunction {
  return Object.defineProperty(fn, 'length', { value: length })
}
