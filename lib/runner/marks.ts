/** Values kept for objects, where nobody else can see or copy them. */
export interface Marks<Value> {
  get(key: object): Value | undefined
  /** An object can be marked once only. */
  set(key: object, value: Value): void
}

/**
 * Does the job of a `WeakMap`, whose entries cost the garbage collector more than all the rest of
 * decorating. A constructor that returns the key puts the private field of its subclass on the key.
 */
export function createMarks<Value>(): Marks<Value> {
  // Newer engines reject a private field on an object that cannot be extended.
  const others = new WeakMap<object, Value>()
  class Key {
    constructor(key: object) {
      return key
    }
  }
  class Marked extends Key {
    #value: Value | undefined

    static get(key: object): Value | undefined {
      return #value in key ? key.#value : others.get(key)
    }

    static set(key: object, value: Value): void {
      if (Object.isExtensible(key)) new Marked(key).#value = value
      else others.set(key, value)
    }
  }
  return Marked
}
