import {
  decoration,
  DecorationError,
  deferred,
  isPlainObject,
  placeOf,
  refuseUnknownKeys,
  splitKwargs,
  type AnyFunction,
} from '../index.js'
import { pfuncOf } from './pfunc.js'
import type { Dek, Dek2, DekConfig } from './types.js'

/** The hook's params by position, with the keywords put in their places. */
function toPositional(hook: AnyFunction, params: unknown[]): unknown[] {
  const [positional, keywords] = splitKwargs(params)
  // The first parameter is the call or the function, and so is always given.
  const args: unknown[] = [null, ...positional]
  for (const [name, value] of Object.entries(keywords)) {
    const place = placeOf(hook, name, 'dek')
    if (value === undefined) continue
    if (place.index === 0 || place.get(args) !== undefined) {
      throw new DecorationError(
        'REPEATED_OPTION',
        `${hook.name || 'dek'}: "${name}" is given both by position and by name; give it once`,
      )
    }
    place.set(args, value)
  }
  return args.slice(1)
}

function build(hook: AnyFunction, { defer, methods }: DekConfig): unknown {
  if (typeof hook !== 'function') {
    throw new DecorationError('BAD_HOOK', 'dek: the hook must be a function', { got: hook })
  }
  const name = hook.name || 'dek'
  const around = (fn: AnyFunction, params: unknown[]): AnyFunction =>
    decoration((call, ...given: unknown[]) => hook(pfuncOf(call, fn), ...given), { name }).with(
      ...params,
    )(fn)
  return deferred(
    (fn, ...given: unknown[]): AnyFunction => {
      const params = toPositional(hook, given)
      return defer ? hook(fn, ...params) : around(fn, params)
    },
    { name, methods, check: (...given) => void toPositional(hook, given) },
  )
}

function toConfig(config: unknown, fixed: DekConfig): DekConfig {
  if (!isPlainObject(config)) {
    throw new DecorationError('BAD_CONFIG', 'dek: expected a hook, { defer, methods }, or both', {
      got: config,
    })
  }
  refuseUnknownKeys(config, ['defer', 'methods'], 'dek', 'BAD_CONFIG')
  const { defer = fixed.defer ?? false, methods } = config
  if (defer !== (fixed.defer ?? Boolean(defer))) {
    throw new DecorationError('BAD_CONFIG', 'dek: defer must be a boolean, and true for dek2', {
      got: defer,
    })
  }
  // The core validates `methods`. Asking it here rejects a wrong one before there is a hook.
  deferred((fn) => fn, { name: 'dek', methods })
  return { defer, methods }
}

/** Serves `dek(hook, config)` and `dek(config)(hook)`. */
function dekWith(fixed: DekConfig): unknown {
  return (first: unknown = {}, second?: unknown): unknown => {
    const hasHook = typeof first === 'function' || second !== undefined
    const config = toConfig(hasHook ? (second ?? {}) : first, fixed)
    return hasHook
      ? build(first as AnyFunction, config)
      : (hook: AnyFunction) => build(hook, config)
  }
}

/**
 * Makes a decorator from one function that gets the intercepted call as a partial.
 * @example const logged = dek((pfunc, label = 'call') => (console.log(label), pfunc()))
 */
export const dek = /* @__PURE__ */ dekWith({}) as Dek

/** `dek` with `defer`: the hook gets the function once, and returns the one to use. */
export const dek2 = /* @__PURE__ */ dekWith({ defer: true }) as Dek2
