// JSON has no `undefined`: such a key is left out, and such an item is `null`. Libraries describe
// it as any value, or not at all.

import { isPlainObject } from '../index.js'
import { mapSchema, type JSONSchema } from './json-schema.js'

const MARK = 'x-predecorate-absent'

/** Stands for `undefined` while a library describes a schema. */
export const ABSENT: Readonly<JSONSchema> = { 'x-predecorate-absent': true }

const isMarked = (node: any): boolean => node?.[MARK] === true
const mayBeAbsent = (node: any): boolean =>
  isMarked(node) || node?.anyOf?.some(mayBeAbsent) === true
const isAnything = (node: unknown): boolean => isPlainObject(node) && Object.keys(node).length === 0

/** A schema that allows `undefined` too. */
export function orAbsent(node: unknown): unknown {
  return mayBeAbsent(node) ? node : { anyOf: [node, ABSENT] }
}

/**
 * A schema without the marks. In an output, a key that may be `undefined` is optional, and such an
 * item may be `null`.
 */
export function withoutAbsent(schema: unknown, isOutput: boolean): JSONSchema | undefined {
  return mapSchema(schema, (marked) => {
    const node = unmarked(marked)
    const { required, properties, additionalProperties, items } = node
    if (isOutput && required)
      node.required = required.filter((key: string) => {
        const value = properties?.[key] ?? additionalProperties
        return !mayBeAbsent(value) && !isAnything(value)
      })
    if (isOutput && mayBeAbsent(items)) node.items = { anyOf: [items, { type: 'null' }] }
    return node
  })
}

function unmarked(marked: JSONSchema): JSONSchema {
  const { [MARK]: _, ...node } = marked
  const { anyOf = [], ...rest } = node
  const present = anyOf.filter((branch: unknown) => !isMarked(branch))
  if (present.length === 0 || present.length === anyOf.length) return node
  return present.length === 1 ? unmarked({ ...present[0], ...rest }) : { ...rest, anyOf: present }
}
