import { AROUND } from '../kinds/around.js'
import { CO } from '../kinds/co.js'
import { DEFERRED } from '../kinds/deferred.js'
import { ERROR } from '../kinds/error.js'
import { POST } from '../kinds/post.js'
import { PRE } from '../kinds/pre.js'
import { addDeferred } from '../targets/deferred.js'
import { addLayer } from '../targets/layering.js'
import { addPerInstance } from '../targets/per-instance.js'
import { createBuilder } from './build.js'
import type { Builder } from './types.js'

/**
 * Makes a decorator from a hook that runs before the call. An array that it returns replaces the
 * arguments, a plain object updates them by name, and `call.answer(value)` skips the call.
 * @example const trimmed = predecoration((call) => call.args.map((arg) => arg.trim()))
 */
export const predecoration: Builder<'pre'> = /* @__PURE__ */ createBuilder(
  PRE,
  'predecoration',
  addLayer,
)

/**
 * Makes a decorator from a hook that gets the settled result, and returns the result to use.
 * @example const rounded = postdecoration((n: number, call, digits = 0) => +n.toFixed(digits))
 */
export const postdecoration: Builder<'post'> = /* @__PURE__ */ createBuilder(
  POST,
  'postdecoration',
  addLayer,
)

/**
 * Makes a decorator from a hook that gets what the call threw or rejected with. The error goes on
 * unless the hook calls `call.answer(value)`.
 * @example const orNull = errordecoration((error, call) => call.answer(null))
 */
export const errordecoration: Builder<'error'> = /* @__PURE__ */ createBuilder(
  ERROR,
  'errordecoration',
  addLayer,
)

/**
 * Makes a decorator from a hook that runs around the call, and runs it with `call.proceed()`.
 * @example const twice = decoration((call) => [call.proceed(), call.proceed()])
 */
export const decoration: Builder<'around'> = /* @__PURE__ */ createBuilder(
  AROUND,
  'decoration',
  addLayer,
)

/**
 * Makes a decorator from a generator, so that one `try` serves sync and async functions.
 * @example const logged = codecoration(function* (call) {
 *   try { return yield* call } finally { console.log(call.name, 'has settled') }
 * })
 */
export const codecoration: Builder<'co'> = /* @__PURE__ */ createBuilder(
  CO,
  'codecoration',
  addLayer,
)

/**
 * Makes a decorator from a hook that runs once, at decoration time, and returns the
 * function to use.
 * @example const later = deferred((fn, ms = 0) => (...args) => setTimeout(fn, ms, ...args))
 */
export const deferred: Builder<'deferred'> = /* @__PURE__ */ createBuilder(
  DEFERRED,
  'deferred',
  addDeferred,
)

/**
 * Makes a decorator from a hook that runs once for each instance. It gets the method bound to that
 * instance, and returns the instance's own function. On a plain function it is `deferred`.
 * @example const debounced = perInstance((fn, ms: number = 100) => debounce(fn, ms))
 */
export const perInstance: Builder<'deferred'> = /* @__PURE__ */ createBuilder(
  DEFERRED,
  'perInstance',
  addPerInstance,
)
