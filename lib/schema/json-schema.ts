// Walking a JSON Schema, and following its references.

import { isPlainObject } from '../index.js'

/** A JSON Schema of draft 2020-12. */
export type JSONSchema = Record<string, any>

/** The keywords that hold a schema for each name. */
const BY_NAME = /^(?:properties|patternProperties|dependentSchemas|\$defs|definitions)$/
/** The keywords that hold a schema, or an array of them. Any other may hold a user's data. */
const NESTED =
  /^(?:(?:all|any|one)Of|not|if|then|else|items|\w+Items|contains|\w+Properties|propertyNames|contentSchema)$/

/**
 * Copies a schema, and replaces it and each of its subschemas by what `visit` returns, outermost
 * first. `path` has the names of the properties that lead there.
 */
export function mapSchema(
  schema: any,
  visit: (node: JSONSchema, path: readonly string[]) => JSONSchema,
  path: readonly string[] = [],
): any {
  if (Array.isArray(schema)) return schema.map((item) => mapSchema(item, visit, path))
  if (!isPlainObject(schema)) return schema
  return mapValues(visit(schema, path), (value, keyword) => {
    if (!value || !BY_NAME.test(keyword))
      return NESTED.test(keyword) ? mapSchema(value, visit, path) : value
    return mapValues(value, (inner, name) =>
      mapSchema(inner, visit, keyword === 'properties' ? [...path, name] : path),
    )
  })
}

/** Copies an object, with each value replaced. */
export function mapValues(
  object: object,
  map: (value: any, key: string) => unknown,
): Record<string, any> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]))
}

/** The node that a local reference such as `#/$defs/Note` points to, if there is one. */
export function nodeAt(root: unknown, reference: string): any {
  const [start, ...segments] = reference.split('/')
  if (start !== '#') return undefined
  return segments.reduce((node: any, segment) => node?.[unescapeSegment(segment)], root)
}

/** The key that one segment of a JSON pointer stands for. */
export function unescapeSegment(segment: string): string {
  return decodeURIComponent(segment).replaceAll('~1', '/').replaceAll('~0', '~')
}
