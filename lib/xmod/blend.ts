import type { AnyFunction } from '../index.js'

type Key = string | symbol

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

const isIndex = (key: Key): boolean => typeof key === 'string' && String(Number(key) >>> 0) === key

/**
 * A proxy must agree with its target on frozen properties, which would bind it to one of the two
 * objects. So its target is an empty placeholder, which only decides `typeof` and `Array.isArray`.
 */
function placeholderFor(extension: object): object {
  const placeholder =
    typeof extension === 'function' ? function () {}.bind(null) : Array.isArray(extension) ? [] : {}
  // Node prints a proxy by looking straight at its target.
  return Object.assign(placeholder, { [INSPECT]: () => extension })
}

/** One object that shows the names of `extension`, and behind them those of `exports`. */
export function blend(extension: object, exports: object, skipped: ReadonlySet<Key>): object {
  const methods = new WeakMap<AnyFunction, object>()
  // An array's `length` is the one property that its placeholder cannot be rid of.
  const isPinned = (key: Key): boolean => key === 'length' && Array.isArray(extension)
  const receiverFor = <Receiver>(owner: object, receiver: Receiver): Receiver | object =>
    receiver === proxy ? owner : receiver

  function ownerOf(key: Key): object {
    if (skipped.has(key)) return exports
    // A namespace's tag would make the whole print as `[object Module]`.
    if (key in extension || key === Symbol.toStringTag) return extension
    return isIndex(key) && !(key in exports) ? extension : exports
  }

  /** Internal slots and private fields are out of a proxy's reach, so methods get the extension. */
  function asMethod(fn: AnyFunction): object {
    if (!methods.has(fn)) {
      const apply = (_: unknown, self: unknown, args: unknown[]): unknown =>
        Reflect.apply(fn, receiverFor(extension, self), args)
      methods.set(fn, new Proxy(fn, { apply }))
    }
    return methods.get(fn)!
  }

  const proxy: object = new Proxy(placeholderFor(extension), {
    apply: (_, self, args) => Reflect.apply(extension as AnyFunction, self, args),
    construct: (_, args, newTarget) =>
      Reflect.construct(
        extension as AnyFunction,
        args,
        receiverFor(extension, newTarget) as AnyFunction,
      ),

    get(_, key, receiver) {
      const owner = ownerOf(key)
      const value: unknown = Reflect.get(owner, key, receiverFor(owner, receiver))
      if (typeof value !== 'function' || owner !== extension || key === 'constructor') return value
      // An enumerable property is data, such as an item of an array, and keeps its identity.
      return Object.prototype.propertyIsEnumerable.call(owner, key)
        ? value
        : asMethod(value as AnyFunction)
    },
    set: (_, key, value, receiver) =>
      Reflect.set(ownerOf(key), key, value, receiverFor(ownerOf(key), receiver)),
    has: (_, key) => isPinned(key) || key in ownerOf(key),
    deleteProperty: (_, key) => !isPinned(key) && Reflect.deleteProperty(ownerOf(key), key),
    defineProperty: (_, key, descriptor) =>
      descriptor.configurable !== false && Reflect.defineProperty(ownerOf(key), key, descriptor),

    ownKeys() {
      const shownOf = (owner: object): Key[] =>
        Reflect.ownKeys(owner).filter((key) => isPinned(key) || ownerOf(key) === owner)
      return [...new Set([...shownOf(extension), ...shownOf(exports)])]
    },
    getOwnPropertyDescriptor(_, key) {
      if (isPinned(key)) return { value: Reflect.get(ownerOf(key), key), writable: true }
      const descriptor = Reflect.getOwnPropertyDescriptor(ownerOf(key), key)
      return descriptor && { ...descriptor, configurable: true }
    },

    getPrototypeOf: () => Reflect.getPrototypeOf(extension),
    setPrototypeOf: (_, prototype) => Reflect.setPrototypeOf(extension, prototype),
    preventExtensions: () => false,
  })
  return proxy
}
