// Standard JSON Schema, by which a schema of any library may describe itself.

import { ANYTHING, listOf, objectOf, oneOf, type Input } from './input.js'

/** What a schema says that it takes, if it can say. */
export function describedInput(schema: any): Input | undefined {
  try {
    const options = { target: 'draft-2020-12', libraryOptions: { errorMode: 'ignore' } }
    return inputOf(schema['~standard'].jsonSchema.input(options))
  } catch {
    // It has no description, or holds something that JSON Schema cannot express.
    return undefined
  }
}

function inputOf(node: any): Input {
  const branches = node.anyOf ?? node.oneOf ?? node.allOf
  if (branches) return branches.flatMap(inputOf)
  if (node.enum || node.const !== undefined) return oneOf(node.enum ?? [node.const])
  return [node.type].flat().flatMap((type) => inputOfType(type, node))
}

function inputOfType(type: unknown, node: any): Input {
  switch (type) {
    case 'string':
      return [{ kind: node.format === 'binary' ? 'file' : 'text' }]
    case 'number':
    case 'integer':
      return [{ kind: 'number' }]
    case 'boolean':
      return [{ kind: 'boolean' }]
    case 'null':
      return []
    case 'array':
      return listOf(inputOf, node.items ?? {}, node.prefixItems)
    case 'object':
      return objectOf(inputOf, node.properties ?? {}, () => othersOf(node.additionalProperties))
    default:
      return ANYTHING
  }
}

function othersOf(additional: unknown): Input | undefined {
  if (additional === undefined) return undefined
  return additional === false ? [] : inputOf(additional)
}
