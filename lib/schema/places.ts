// Every place within a schema, at any depth.

import type { Input, Want } from './input.js'

/** A place in a value, with the kinds that may stand there. */
export interface Position {
  /** Keys joined by dots, with `*` for any item or key. The whole value has `''`. */
  readonly path: string
  readonly level: number
  readonly input: Input
  /** The list or the object that it is a part of. */
  readonly within?: Want
}

/** A function may make a new schema for each level, and so one that has no end. */
const MOST_PLACES = 20_000
const MOST_LEVELS = 128

/**
 * The places of an input, outermost first. A list or an object is entered once, by its shortest
 * path. `kindsAt` chooses the kinds that count at each.
 */
export function placesIn(root: Input, kindsAt = (input: Input): Input => input): Position[] {
  const places: Position[] = [{ path: '', level: 0, input: kindsAt(root) }]
  const entered = new Set<Want>()
  for (const { path, level, input } of places) {
    for (const within of input) {
      if (entered.has(within) || level > MOST_LEVELS || places.length > MOST_PLACES) continue
      entered.add(within)
      for (const [key, inner] of partsOf(within))
        places.push({
          path: path ? `${path}.${key}` : key,
          level: level + 1,
          input: kindsAt(inner),
          within,
        })
    }
  }
  return places
}

function partsOf(want: Want): [key: string, input: Input][] {
  if (want.kind === 'object') return [...want.keys(), ['*', want.others() ?? []]]
  if (!('items' in want)) return []
  const { first, rest } = want.items()
  return [...first.map((input, at): [string, Input] => [String(at), input]), ['*', rest]]
}
