import { isObject, isPlainObject } from '../values.js'
import type { Signature } from './types.js'

/**
 * Splits arguments or decorator parameters into the positional ones and a trailing plain object.
 * @example splitKwargs([1, 2, { a: 3 }]) // [[1, 2], { a: 3 }]
 */
export function splitKwargs(
  list: readonly unknown[],
): [positional: any[], kwargs: Record<string, any>] {
  const last = list.at(-1)
  return isPlainObject(last) ? [list.slice(0, -1), last] : [list.slice(), {}]
}

/** The arguments that were given, by parameter name and destructured key. */
export function byName(signature: Signature, args: readonly unknown[]): Record<string, unknown> {
  const keyed: [string, unknown][] = []
  const named: [string, unknown][] = []
  signature.forEach(({ name, keys = [], rest }, index) => {
    const arg = rest ? args.slice(index) : args[index]
    if (name !== undefined && (rest || index < args.length)) named.push([name, arg])
    for (const key of keys) {
      if (isObject(arg) && key.name in arg) keyed.unshift([key.name, Reflect.get(arg, key.name)])
    }
  })
  // Later entries win, which gives the precedence of an update: a name, then the first such key.
  return Object.fromEntries([...keyed, ...named])
}
