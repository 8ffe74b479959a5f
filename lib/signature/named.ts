// Reading arguments by name.

import { isObject } from '../values.js'
import type { Signature } from './types.js'

/** Where the names of a signature are read from. Of two with one name, the later wins. */
export interface Names {
  readonly places: readonly { name: string; index: number; keyed?: true; rest?: true | undefined }[]
}

/** The order gives the precedence of an update: a parameter, then the first such key. */
export function namesIn(signature: Signature): Names {
  const keys = signature.flatMap(({ keys: own = [] }, index) =>
    own.map(({ name }) => ({ name, index, keyed: true as const })),
  )
  const parameters = signature.flatMap(({ name, rest }, index) =>
    name === undefined ? [] : { name, index, rest },
  )
  return { places: [...keys.reverse(), ...parameters] }
}

/** The arguments that were given, by parameter name and destructured key. */
export function byName({ places }: Names, args: readonly unknown[]): Record<string, unknown> {
  const entries: [string, unknown][] = []
  for (const { name, index, keyed, rest } of places) {
    const arg: any = rest ? args.slice(index) : args[index]
    const given = keyed ? isObject(arg) && name in arg : rest || index < args.length
    if (given) entries.push([name, keyed ? arg[name] : arg])
  }
  return Object.fromEntries(entries)
}
