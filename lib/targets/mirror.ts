import type { AnyFunction } from '../values.js'

/** The part of the reflect-metadata package that mirroring needs. It may not be loaded. */
interface Metadata {
  getOwnMetadataKeys?(target: object): unknown[]
  getOwnMetadata(key: unknown, target: object): unknown
  defineMetadata(key: unknown, value: unknown, target: object): void
}

/** Gives a function the name and length of a model, and its properties and metadata. */
export function mirror(fn: AnyFunction, model: AnyFunction): void {
  Object.defineProperty(fn, 'name', { value: model.name, configurable: true })
  Object.defineProperty(fn, 'length', { value: model.length, configurable: true })
  for (const key of Reflect.ownKeys(model)) {
    if (Object.hasOwn(fn, key) || !isProperty(key)) continue
    Object.defineProperty(fn, key, Object.getOwnPropertyDescriptor(model, key)!)
  }
  mirrorMetadata(fn, model)
}

export function mirrorMetadata(fn: AnyFunction, model: AnyFunction): void {
  const metadata = Reflect as unknown as Metadata
  for (const key of metadata.getOwnMetadataKeys?.(model) ?? []) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, model), fn)
  }
}

/** A sloppy-mode function owns `arguments` and `caller`, which describe its own running calls. */
export function isProperty(key: string | symbol): boolean {
  return key !== 'arguments' && key !== 'caller'
}

export function withLength(fn: AnyFunction, length: number): AnyFunction {
  return Object.defineProperty(fn, 'length', { value: length })
}
