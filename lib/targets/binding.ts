// Making `instance.method` the instance's own function, under each decorator standard.

import { isObject, type AnyFunction } from '../values.js'
import { chainOf } from './inheritance.js'
import { boundMethodIn, methodIn } from './members.js'
import { hasMetadata } from './mirror.js'
import type { Binding, BoundMethod } from './types.js'

/** Returns a receiver's own function for a method, which is the same one each time. */
export type Bind = (method: AnyFunction, receiver: object) => AnyFunction

interface CheckableBinding extends Binding {
  /** Whether it took effect for a receiver's class, and no other decorator has undone that. */
  holdsFor(receiver: object): boolean
}

/** `bindsIn` finds those of the layers that a method shows, outermost first. */
export function createBinding(
  bind: Bind,
  bindsIn: (method: AnyFunction) => Bind[],
): CheckableBinding {
  let hasInitializer = false
  let getterKey: PropertyKey | undefined

  const binding: CheckableBinding = {
    holdsFor: (receiver) =>
      getterKey === undefined
        ? hasInitializer
        : descriptorsOf(receiver, getterKey).some(boundMethodIn),

    toAccessor(descriptor, key, method) {
      if (isScannedFor(method)) return restoreMethod(descriptor, method)
      getterKey = key
      const state: BoundMethod = { method, binding }
      const accessor = accessorFor(state, key, bind)
      passForMethod(descriptor, accessor, state)
      return accessor
    },

    addInitializer({ name: key, private: isPrivate, static: isStatic, addInitializer }) {
      if (isPrivate) return
      hasInitializer = true
      addInitializer(function (this: any) {
        // A field of a base class hides the method.
        if (Object.prototype.propertyIsEnumerable.call(this, key)) return
        const prototype: object = Object.getPrototypeOf(this)
        const [nearest, ...overridden] = descriptorsOf(isStatic ? this : prototype, key)
        if (!isStatic && overridden.length > 0) bindForSuper(prototype, key)
        const method: unknown = nearest?.value
        if (typeof method !== 'function') return
        const chosen = bindFor(method as AnyFunction, overridden)
        if (!chosen) return
        // A static needs the getter, since each subclass is a receiver of its own.
        const descriptor = isStatic
          ? accessorFor({ method: method as AnyFunction, binding }, key, chosen)
          : { value: chosen(method as AnyFunction, this), writable: true, configurable: true }
        Reflect.defineProperty(this, key, descriptor)
      })
    },
  }

  /** `super.method` skips the instance, so a method that is overridden needs the getter too. */
  function bindForSuper(prototype: object, key: PropertyKey): void {
    const [, ...overridden] = chainOf(prototype).filter((owner) => Object.hasOwn(owner, key))
    for (const owner of overridden) {
      const method: unknown = Object.getOwnPropertyDescriptor(owner, key)!.value
      if (typeof method !== 'function' || bindsIn(method as AnyFunction)[0] !== bind) continue
      const accessor = accessorFor({ method: method as AnyFunction, binding }, key, bind)
      Reflect.defineProperty(owner, key, accessor)
    }
  }

  /**
   * An initializer is not told its class. A method that shows no such layer is either a subclass's
   * override, which is left alone, or ours inside another library's wrapper.
   */
  function bindFor(method: AnyFunction, overridden: PropertyDescriptor[]): Bind | undefined {
    const [outermost] = bindsIn(method)
    if (outermost) return outermost
    const others = overridden.flatMap((descriptor) => methodIn(descriptor) ?? [])
    return others.flatMap(bindsIn).includes(bind) ? undefined : bind
  }

  return binding
}

/** Each definition of a key along a chain of prototypes, nearest first. */
function descriptorsOf(object: object, key: PropertyKey): PropertyDescriptor[] {
  return chainOf(object).flatMap((owner) => Object.getOwnPropertyDescriptor(owner, key) ?? [])
}

/**
 * Metadata on a function marks it as a route, a listener or the like. NestJS scans a prototype for
 * those and skips getters, so such a method must stay a method, and cannot be bound.
 */
function isScannedFor(method: AnyFunction): boolean {
  return hasMetadata(method)
}

/** Makes a descriptor that of a plain method again, and returns the keys that say so. */
function restoreMethod(descriptor: PropertyDescriptor, value: AnyFunction): PropertyDescriptor {
  const parts = { value, writable: true }
  delete descriptor.get
  delete descriptor.set
  Object.assign(Object.setPrototypeOf(descriptor, Object.prototype), parts)
  return parts
}

/** The getter stores nothing on the instance, where it would hide an override that used `super`. */
function accessorFor(state: BoundMethod, key: PropertyKey, bind: Bind): PropertyDescriptor {
  const isPrototype = (object: object): boolean => object.constructor?.prototype === object

  function get(this: object): AnyFunction {
    // `super.method` in an override that was called without its instance has no receiver.
    return isObject(this) && !isPrototype(this) ? bind(state.method, this) : state.method
  }
  function set(this: object, value: AnyFunction): void {
    const isOwner = isPrototype(this) && Object.getOwnPropertyDescriptor(this, key)?.get === get
    if (isOwner && typeof value === 'function') state.method = value
    else Object.defineProperty(this, key, { value, writable: true, configurable: true })
  }
  return { get: Object.assign(get, { '~method': state }), set }
}

/**
 * A legacy decorator above reads and assigns `descriptor.value`, but `defineProperty` rejects a
 * descriptor that has both `value` and `get`. So `value` is served by a proxy that denies having it.
 * The accessor is not enumerable, which keeps `{ ...descriptor, value }` valid.
 */
function passForMethod(
  descriptor: PropertyDescriptor,
  { get, set }: PropertyDescriptor,
  state: BoundMethod,
): void {
  delete descriptor.value
  delete descriptor.writable
  const hidden = { enumerable: false, writable: true, configurable: true }
  Object.defineProperties(descriptor, {
    get: { ...hidden, value: get },
    set: { ...hidden, value: set },
  })
  const prototype = new Proxy(
    {},
    {
      // `defineProperty` asks for `value` before `get`, and after all decorators have run.
      has(base, key) {
        if (key !== 'value' || !isScannedFor(state.method)) return key in base
        restoreMethod(descriptor, state.method)
        return true
      },
      get: (base, key) => (key === 'value' ? state.method : Reflect.get(base, key)),
      set: (base, key, value, receiver) =>
        key === 'value'
          ? Reflect.set(state, 'method', value)
          : Reflect.set(base, key, value, receiver),
    },
  )
  Object.setPrototypeOf(descriptor, prototype)
}
