import { DecorationError, listed, refuseUnknownKeys } from '../errors.js'
import { splitKwargs } from '../signature/kwargs.js'

/** Fills an options object from params, the way Python fills keyword arguments. */
export function resolveOptions(
  who: string,
  defaults: object,
  positional: readonly string[],
  params: readonly unknown[],
): object {
  const names = Object.keys(defaults)
  let count = params.length
  while (count > 0 && params[count - 1] === undefined) count--
  const [values, keywords] = splitKwargs(params.slice(0, count))

  if (values.length > positional.length) {
    throw new DecorationError(
      'TOO_MANY_PARAMS',
      `${who}: too many params; by position it takes ${listed(positional)}, and by name ${listed(names)}`,
    )
  }
  refuseUnknownKeys(keywords, names, who, 'UNKNOWN_OPTION')

  const options: Record<string, unknown> = { ...defaults }
  for (const key of names) {
    const byPosition = values[positional.indexOf(key)]
    const byName = Object.hasOwn(keywords, key) ? keywords[key] : undefined
    if (byPosition !== undefined && byName !== undefined) {
      throw new DecorationError(
        'REPEATED_OPTION',
        `${who}: "${key}" is given by position and by name`,
      )
    }
    if (byPosition !== undefined) options[key] = byPosition
    if (byName !== undefined) options[key] = byName
  }
  return Object.freeze(options)
}
