import { DecorationError, listed, refuseUnknownKeys } from '../errors.js'
import { splitKwargs } from '../signature/kwargs.js'

/** Fills an options object from params, the way Python fills keyword arguments. */
export function resolveOptions(
  who: string,
  defaults: object,
  positional: readonly string[],
  params: readonly unknown[],
): object {
  let count = params.length
  while (count > 0 && params[count - 1] === undefined) count--
  const [values, keywords] = splitKwargs(params.slice(0, count))

  if (values.length > positional.length) {
    throw new DecorationError(
      'TOO_MANY_PARAMS',
      `${who}: too many positional values (${values.length}); by position it takes ${listed(positional)}, and by name ${listed(Object.keys(defaults))}`,
    )
  }
  refuseUnknownKeys(keywords, Object.keys(defaults), who, 'UNKNOWN_OPTION')

  const byPosition = values.map((value, index): [string, unknown] => [positional[index]!, value])
  const given = new Map<string, unknown>()
  for (const [key, value] of [...byPosition, ...Object.entries(keywords)]) {
    if (value === undefined) continue
    if (given.has(key)) {
      throw new DecorationError(
        'REPEATED_OPTION',
        `${who}: "${key}" is given both by position and by name; give it once`,
      )
    }
    given.set(key, value)
  }
  return Object.freeze({ ...defaults, ...Object.fromEntries(given) })
}
