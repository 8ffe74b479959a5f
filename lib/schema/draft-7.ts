// Converters for zod 3 write draft 7 of JSON Schema, whose tuples OpenAPI 3.1 does not allow.

import { mapSchema, type JSONSchema } from './json-schema.js'

/** A schema with each tuple as draft 2020-12 has it. */
export function withPrefixItems(schema: object | undefined): JSONSchema | undefined {
  return mapSchema(schema, (node) => {
    if (node.$ref?.startsWith('#')) return { ...node, $ref: intoTuple(node.$ref) }
    const { items, additionalItems, ...rest } = node
    return Array.isArray(items) ? { ...rest, prefixItems: items, items: additionalItems } : node
  })
}

function intoTuple(reference: string): string {
  return reference
    .replace(/\/items(?=\/\d+(?:\/|$))/g, '/prefixItems')
    .replace(/\/additionalItems(?=\/|$)/g, '/items')
}
