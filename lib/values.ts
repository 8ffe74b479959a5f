// What the library means by a function, an object, a plain object and a thenable. Every test goes
// by shape, since `instanceof` fails for values from another realm.

/** A function of any parameters and result. */
export type AnyFunction = (this: any, ...args: any[]) => any

/** Whether a value can have properties of its own: an object or a function. */
export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function'
}

/** Whether a value is an object literal or has no prototype, and so counts as keyword arguments. */
export function isPlainObject(value: unknown): value is Record<string, any> {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || !prototype) return true
  // Another realm's Object.prototype is the end of its chain, and has that realm's methods.
  return !Object.getPrototypeOf(prototype) && Object.hasOwn(prototype, 'isPrototypeOf')
}

/** Whether `await` would wait for a value. A hook can ask, and stay sync where the call is sync. */
export function isThenable(value: unknown): value is PromiseLike<any> {
  return isObject(value) && typeof (value as PromiseLike<unknown>).then === 'function'
}

/** Sets an own key. Assigning `__proto__` would set the prototype. */
export function put(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, Object.getOwnPropertyDescriptor({ [key]: value }, key)!)
}

export function isStringArray(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string')
}

/** `AsyncFunction`, `GeneratorFunction`, `Generator` and so on; else `undefined`. */
export function tagOf(value: unknown): unknown {
  return (value as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag]
}

/** Whether a value can say yes or no. An `async` or generator function would always say yes. */
export function isPredicate(value: unknown): boolean {
  return typeof value === 'function' && tagOf(value) === undefined
}

/** The tag of an `async` function. */
export const ASYNC = 'AsyncFunction'

/** Whether a tag is that of an `async` function, generator function or generator. */
export function isAsync(tag: unknown): boolean {
  return typeof tag === 'string' && tag.startsWith('Async')
}

/** A function's source, whatever its own `toString` says. */
export function sourceOf(fn: AnyFunction): string {
  return Function.prototype.toString.call(fn)
}

/** A function's name. A class may have a static `name` that is no string. */
export function nameOf(fn: AnyFunction | Record<string, unknown>): string {
  const name: unknown = fn.name
  return typeof name === 'string' ? name : ''
}

/** Returns `(self, …) => fn.call(self, …)`, even where `fn` has a `call` of its own. V8 sees through it. */
export function callerOf(fn: AnyFunction): AnyFunction {
  return Function.prototype.call.bind(fn) as AnyFunction
}
