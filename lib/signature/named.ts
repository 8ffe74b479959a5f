// Reading arguments by name. Every name that an update can set is read from the same place.

import { isObject, put } from '../values.js'
import { endsInOptions, renamedFrom } from './place.js'
import type { Signature } from './types.js'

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

  return (args) => {
    const named: Record<string, unknown> = {}
    const options: unknown = last < 0 ? undefined : args[last]
    if (isObject(options)) {
      for (const name of Object.keys(options)) {
        const isDeclared = bindings.some((other) => other.name === name)
        if (!isDeclared && !renamedFrom(signature, name))
          put(named, name, Reflect.get(options, name))
      }
    }
    // Until it is optimized, a loop with an index is much faster than an iterator.
    for (let at = 0; at < bindings.length; at++) {
      const { name, index, keyed, rest } = bindings[at]!
      const arg = args[index]
      if (rest) put(named, name, args.slice(index))
      else if (!keyed && index < args.length) put(named, name, arg)
      else if (isObject(arg) && name in arg) put(named, name, Reflect.get(arg, name))
    }
    return named
  }
}
