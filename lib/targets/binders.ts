// A binder, such as `@autobind`, is a legacy decorator that turns a method into a getter of the
// bound method. Hooks belong around what that getter returns.

import type { AnyFunction } from '../values.js'
import type { Decorate } from './members.js'
import { passingFor } from './wrapper.js'

/** The getter to use in place of a binder's. It decorates the method once for each receiver. */
export function overBinder(
  get: () => AnyFunction,
  owner: any,
  key: PropertyKey,
  decorate: Decorate,
): () => unknown {
  const method: AnyFunction = owner[key]
  const known = new WeakMap<object, [bound: AnyFunction, wrapper: AnyFunction]>()
  return function (this: object) {
    const hadOwn = Object.hasOwn(this, key)
    const bound = get.call(this)
    let read = known.get(this)
    if (!read || read[0] !== bound) {
      const isPrototype = this === owner || Object.hasOwn(this, 'constructor')
      const wrapper = decorate(passingFor(method, bound), isPrototype ? undefined : this)
      // Binding again shows the hooks their receiver. A prototype is none.
      read = [bound, isPrototype ? wrapper : passingFor(wrapper, wrapper.bind(this))]
      known.set(this, read)
    }
    const value = read[1]
    // The binder has left its own function on the instance, where it would hide this getter.
    if (!hadOwn && Object.hasOwn(this, key))
      Object.defineProperty(this, key, { value, writable: true })
    return value
  }
}
