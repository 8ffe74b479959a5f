// Making `instance.method` the instance's own function, under each decorator standard.

import type { AnyFunction } from '../values.js'
import { descriptorsOf } from './inheritance.js'
import { methodIn } from './members.js'
import type { Binding, BoundMethod } from './types.js'

/** Returns a receiver's own function for a method, which is the same one each time. */
export type Bind = (method: AnyFunction, receiver: object) => AnyFunction

/** `bindsIn` finds those of the layers that a method shows, outermost first. */
export function createBinding(bind: Bind, bindsIn: (method: AnyFunction) => Bind[]): Binding {
  const binding: Binding = {
    toAccessor(descriptor, key, method) {
      const state: BoundMethod = { method, binding }
      const accessor = accessorFor(state, key, bind)
      passForMethod(descriptor, accessor, state)
      return accessor
    },

    addInitializer({ name: key, private: isPrivate, static: isStatic, addInitializer }) {
      if (isPrivate) return
      addInitializer(function (this: any) {
        // A field of a base class hides the method.
        if (Object.prototype.propertyIsEnumerable.call(this, key)) return
        const [nearest, ...overridden] = descriptorsOf(
          isStatic ? this : Object.getPrototypeOf(this),
          key,
        )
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

/** The getter stores nothing on the instance, where it would hide an override that used `super`. */
function accessorFor(state: BoundMethod, key: PropertyKey, bind: Bind): PropertyDescriptor {
  const isPrototype = (object: object): boolean => object.constructor?.prototype === object

  function get(this: object): AnyFunction {
    return isPrototype(this) ? state.method : bind(state.method, this)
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
      get: (base, key) => (key === 'value' ? state.method : Reflect.get(base, key)),
      set: (base, key, value, receiver) =>
        key === 'value'
          ? Reflect.set(state, 'method', value)
          : Reflect.set(base, key, value, receiver),
    },
  )
  Object.setPrototypeOf(descriptor, prototype)
}
