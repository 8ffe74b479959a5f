// Converters for zod 3 write draft 7 of JSON Schema, whose tuples OpenAPI 3.1 does not allow.

import { isPlainObject } from '../index.js'

/** A description with each tuple as draft 2020-12 has it. */
export function withPrefixItems(node: any): any {
  if (Array.isArray(node)) return node.map(withPrefixItems)
  if (!isPlainObject(node)) return node
  const isTuple = node.type === 'array' && Array.isArray(node.items)
  const entries = Object.entries(node).map(([key, inner]) => {
    if (key === '$ref' && typeof inner === 'string') return [key, intoTuple(inner)]
    return [(isTuple && RENAMED.get(key)) || key, withPrefixItems(inner)]
  })
  return Object.fromEntries(entries)
}

const RENAMED = /* @__PURE__ */ new Map([
  ['items', 'prefixItems'],
  ['additionalItems', 'items'],
])

function intoTuple(reference: string): string {
  if (!reference.startsWith('#')) return reference
  return reference
    .replace(/\/items(?=\/\d+(?:\/|$))/g, '/prefixItems')
    .replace(/\/additionalItems(?=\/|$)/g, '/items')
}
