// Reading arguments by name. It sees every name that an update can set, in the same place.

import { isObject, put } from '../values.js'
import { endsInOptions, renamedFrom } from './place.js'
import type { Signature } from './types.js'

/** Where a name that the signature spells out is read from. */
export interface Spelled {
  readonly name: string
  readonly index: number
  readonly keyed: boolean
  readonly rest: boolean
}

/**
 * A later one wins, which gives the precedence of an update: a parameter, then the first such key.
 */
export function spelledIn(signature: Signature): Spelled[] {
  const keys = signature.flatMap(({ keys: own = [] }, index) =>
    own.map(({ name }): Spelled => ({ name, index, keyed: true, rest: false })),
  )
  const parameters = signature.flatMap(({ name, rest }, index) =>
    name === undefined ? [] : { name, index, keyed: false, rest: rest === true },
  )
  return [...keys.reverse(), ...parameters]
}

/** Gives a list of arguments by parameter name, destructured key and key of the options object. */
export type ByName = (args: readonly any[]) => Record<string, unknown>

export function byNameFor(signature: Signature): ByName {
  const spelled = spelledIn(signature)
  const isOption = (name: string): boolean =>
    !spelled.some((other) => other.name === name) && !renamedFrom(signature, name)
  const last = endsInOptions(signature) ? signature.length - 1 : Infinity
  // A call that stops short of any parameter with keys needs only these names.
  const names = signature.map(({ name }) => name!)
  const firstOther = signature.findIndex(({ name, keys, rest }) => !name || keys || rest)
  const mostPlain = signature.at(-1)?.rest
    ? -1
    : Math.min(last, firstOther < 0 ? names.length : firstOther)

  return (args) => {
    const named: Record<string, unknown> = {}
    if (args.length <= mostPlain) {
      for (let index = 0; index < args.length; index++) put(named, names[index]!, args[index])
      return named
    }
    const options: unknown = args[last]
    if (isObject(options)) {
      for (const [name, value] of Object.entries(options))
        if (isOption(name)) put(named, name, value)
    }
    for (const { name, index, keyed, rest } of spelled) {
      const arg = args[index]
      if (rest) put(named, name, args.slice(index))
      else if (!keyed && index < args.length) put(named, name, arg)
      else if (keyed && isObject(arg) && name in arg) put(named, name, Reflect.get(arg, name))
    }
    return named
  }
}
