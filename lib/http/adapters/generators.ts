// The core keeps an `async function*` a generator, whatever a layer has to wait for. A framework
// would then get a 400 inside a generator, so a handler counts as a plain function.

import { deferred, type AnyFunction } from '../../index.js'

/** States that a deferred hook's function is a plain one, whatever its target is. */
export function markAsPlain(fn: AnyFunction): AnyFunction {
  return Object.defineProperty(fn, Symbol.toStringTag, { value: undefined, configurable: true })
}

const plain = /* @__PURE__ */ deferred(
  (fn) =>
    markAsPlain(function (...args) {
      return fn.apply(this, args)
    }),
  { name: 'handler' },
)

/** The function that a handler's layers go on. For a generator, it is one that returns it. */
export function asPlainFunction(fn: AnyFunction): AnyFunction {
  return Reflect.get(fn, Symbol.toStringTag) === 'AsyncGeneratorFunction' ? plain(fn) : fn
}
