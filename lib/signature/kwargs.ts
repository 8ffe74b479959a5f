import { isPlainObject } from '../values.js'

/**
 * Splits arguments or decorator parameters into the positional ones and a trailing plain object.
 * @example splitKwargs([1, 2, { a: 3 }]) // [[1, 2], { a: 3 }]
 */
export function splitKwargs(
  list: readonly unknown[],
): [positional: any[], kwargs: Record<string, any>] {
  const last = list.at(-1)
  return isPlainObject(last) ? [list.slice(0, -1), last] : [[...list], {}]
}
