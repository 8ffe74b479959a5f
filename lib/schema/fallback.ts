// What the public API of any schema tells: Standard JSON Schema, if it has that. It serves unknown
// libraries, and known ones whose internals have changed.

import { ANYTHING, arrayOf, isAny, objectOf, oneOf, piped } from './input.js'
import type { Input, InputReader } from './input.js'
import { nodeAt } from './json-schema.js'
import { once } from './once.js'
import { placesIn } from './places.js'

const DESCRIBED: Input = [{ kind: 'any', isDescribed: true }]

/** The input of any schema. It may convert a string by itself, whatever its description says. */
export function publicInputOf(schema: any): Input {
  try {
    const root = schema['~standard'].jsonSchema.input({ target: 'draft-2020-12' })
    const inputOf: InputReader = once((node) => inputOfNode(node, root, inputOf), new Map())
    return inputOf(root).every(isAny) ? ANYTHING : piped(DESCRIBED, inputOf(root))
  } catch {
    // It has no description, or holds something that JSON Schema cannot express.
    return ANYTHING
  }
}

const UNREADABLE: Input = [{ kind: 'any', isUnreadable: true }]

/**
 * Memoizes a function that reads a library's internals, so that a recursive schema becomes a cycle.
 * A node is unreadable where the function throws or returns nothing.
 */
export function guarded(
  read: (node: any) => Input | undefined,
  cache?: Map<unknown, Input>,
): InputReader {
  return once((node) => {
    try {
      return read(node) ?? UNREADABLE
    } catch (error) {
      // The user's getter refers to a schema that is not defined yet, so the caller must ask again.
      if (error instanceof ReferenceError) throw error
      return UNREADABLE
    }
  }, cache)
}

/** Reads a whole schema. If any part is unreadable, the public API is used, where that tells more. */
export function withFallback(inputOf: InputReader): InputReader {
  let hasWarned = false
  return once((schema) => {
    const input = inputOf(schema)
    const described = isReadable(input) ? ANYTHING : publicInputOf(schema)
    if (described === ANYTHING) return input
    if (!hasWarned)
      console.warn(
        `predecorate: unknown version of ${schema['~standard'].vendor}; its schemas get each string first, which a catch or a coercion may misread`,
      )
    hasWarned = true
    return described
  })
}

function isReadable(root: Input): boolean {
  try {
    return !placesIn(root).some(({ input }) => input.some((node) => node.isUnreadable))
  } catch {
    // A lazy part is not ready yet.
    return true
  }
}

function inputOfNode(node: any, root: unknown, inputOf: InputReader): Input {
  if (node.$ref) return inputOf(nodeAt(root, node.$ref) ?? true)
  // Beside a type, `allOf` only adds rules.
  const branches = node.anyOf ?? node.oneOf ?? (node.type ? undefined : node.allOf)
  if (branches) return branches.flatMap(inputOf)
  if (node.enum || node.const !== undefined) return oneOf(node.enum ?? [node.const])
  return [node.type].flat().flatMap((type): Input => {
    switch (type) {
      case 'string':
        return [{ kind: node.format === 'binary' ? 'file' : 'string' }]
      case 'number':
      case 'integer':
        return [{ kind: 'number' }]
      case 'boolean':
        return [{ kind: type }]
      case 'null':
        return []
      case 'array':
        return arrayOf(inputOf, node.items ?? true, node.prefixItems)
      case 'object':
        return objectOf(inputOf, node.properties ?? {}, node.additionalProperties)
      default:
        return ANYTHING
    }
  })
}
