import type { AnyFunction } from '../values.js'

/** The part of the reflect-metadata package that mirroring needs. It may not be loaded. */
interface Metadata {
  getOwnMetadataKeys?(target: object): unknown[]
  getOwnMetadata(key: unknown, target: object): unknown
  defineMetadata(key: unknown, value: unknown, target: object): void
}

/** Gives a function the name and length of a model, and its properties and metadata. */
export function mirror(fn: AnyFunction, model: AnyFunction, length: number = model.length): void {
  Object.defineProperty(fn, 'name', { value: model.name, configurable: true })
  Object.defineProperty(fn, 'length', { value: length, configurable: true })
  for (const key of missingKeys(fn, model)) {
    Object.defineProperty(fn, key, Object.getOwnPropertyDescriptor(model, key)!)
  }
  mirrorMetadata(fn, model)
}

/** Makes a function's properties read and write those of a model that goes on changing them. */
export function forwardProperties(fn: AnyFunction, model: AnyFunction): void {
  for (const key of missingKeys(fn, model)) {
    Object.defineProperty(fn, key, {
      configurable: true,
      enumerable: Object.prototype.propertyIsEnumerable.call(model, key),
      get: () => Reflect.get(model, key),
      set(value) {
        Reflect.set(model, key, value)
      },
    })
  }
}

export function mirrorMetadata(fn: AnyFunction, model: AnyFunction): void {
  const metadata = Reflect as unknown as Metadata
  for (const key of metadata.getOwnMetadataKeys?.(model) ?? []) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, model), fn)
  }
}

function missingKeys(fn: AnyFunction, model: AnyFunction): (string | symbol)[] {
  // A sloppy-mode function owns `arguments` and `caller`, which describe its own running calls.
  return Reflect.ownKeys(model).filter(
    (key) => !Object.hasOwn(fn, key) && key !== 'arguments' && key !== 'caller',
  )
}
