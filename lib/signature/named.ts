// Reading arguments by name. Every name that an update can set is read from the same place.

import { isObject, put } from '../values.js'
import { endsInOptions, renamedFrom } from './place.js'
import type { Parameter, Signature } from './types.js'

/** A name that a signature declares, as a parameter or as a destructured key. */
interface Binding {
  readonly name: string
  readonly index: number
  readonly keyed?: true
  readonly rest?: true | undefined
}

/** A later binding wins, which matches an update: a parameter first, then the first such key. */
export function bindingsIn(signature: Signature): Binding[] {
  const keys = signature.flatMap(({ keys: own = [] }, index) =>
    own.map(({ name }): Binding => ({ name, index, keyed: true })),
  )
  const parameters = signature.flatMap(({ name, rest }, index) =>
    name === undefined ? [] : { name, index, rest },
  )
  return [...keys.reverse(), ...parameters]
}

/** Returns arguments by parameter name, destructured key and key of the options object. */
export type ByName = (args: readonly any[]) => Record<string, unknown>

export function byNameFor(signature: Signature): ByName {
  const bindings = bindingsIn(signature)
  const last = endsInOptions(signature) ? signature.length - 1 : -1
  // Most calls pass only simple parameters, and need none of the general rules.
  const mostSimple = signature.at(-1)?.rest
    ? -1
    : [...signature, {} as Parameter].findIndex(
        ({ name, keys }, index) => !name || keys || index === last,
      )

  return (args) => {
    const named: Record<string, unknown> = {}
    if (args.length <= mostSimple) {
      for (let at = 0; at < args.length; at++) put(named, signature[at]!.name!, args[at])
      return named
    }
    if (last >= 0 && isObject(args[last])) {
      for (const name of Object.keys(args[last])) {
        const isDeclared = bindings.some((other) => other.name === name)
        if (!isDeclared && !renamedFrom(signature, name))
          put(named, name, (args[last] as Record<string, unknown>)[name])
      }
    }
    for (const { name, index, keyed, rest } of bindings) {
      const arg = args[index]
      if (rest) put(named, name, args.slice(index))
      else if (!keyed && index < args.length) put(named, name, arg)
      else if (isObject(arg as unknown) && name in arg) put(named, name, arg[name])
    }
    return named
  }
}
