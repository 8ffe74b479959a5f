// Every place within a schema, at any depth.

import { isArray, isObject, type Input, type TypeNode } from './input.js'

/** A place in a value, with the types that may stand there. */
export interface Position {
  /** Keys joined by dots, with `*` for any item or key. The whole value has `''`. */
  readonly path: string
  readonly depth: number
  readonly input: Input
  /** The array or the object that it is a part of. */
  readonly parent?: TypeNode
}

/** A getter may make a new schema for each level, and so one that has no end. */
const MAX_PLACES = 20_000
const MAX_DEPTH = 128

/**
 * The places of an input, outermost first. An array or an object is entered once, by its shortest
 * path. `select` chooses the types that count at each place.
 */
export function placesIn(root: Input, select = (input: Input): Input => input): Position[] {
  const places: Position[] = [{ path: '', depth: 0, input: select(root) }]
  const entered = new Set<TypeNode>()
  for (const { path, depth, input } of places) {
    for (const parent of input) {
      if (entered.has(parent) || depth > MAX_DEPTH || places.length > MAX_PLACES) continue
      entered.add(parent)
      for (const [key, inner] of partsOf(parent))
        places.push({
          path: path ? `${path}.${key}` : key,
          depth: depth + 1,
          input: select(inner),
          parent,
        })
    }
  }
  return places
}

function partsOf(node: TypeNode): [key: string, input: Input][] {
  if (isObject(node)) return [...node.keys(), ['*', node.others() ?? []]]
  if (!isArray(node)) return []
  const { first, rest } = node.items()
  return [...Object.entries(first), ['*', rest]]
}
