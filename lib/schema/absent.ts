// JSON has no `undefined`: such a key is left out, and such an item is `null`. Libraries describe
// it as any value, or not at all.

import { isPlainObject } from '../index.js'

const MARK = 'x-predecorate-absent'

/** Stands for `undefined` while a library describes a schema. */
export const ABSENT: Readonly<Record<string, unknown>> = { [MARK]: true }

const isMarked = (node: any): boolean => node?.[MARK] === true
const mayBeAbsent = (node: any): boolean =>
  isMarked(node) || node?.anyOf?.some(mayBeAbsent) === true
const isAnything = (node: unknown): boolean => isPlainObject(node) && Object.keys(node).length === 0

/** A description that allows `undefined` too. */
export function orAbsent(node: unknown): unknown {
  return mayBeAbsent(node) ? node : { anyOf: [node, ABSENT] }
}

/**
 * A description without the marks. In an output, a key that may be `undefined` is optional, and
 * such an item may be `null`.
 */
export function withoutAbsent(node: any, isOutput: boolean): any {
  if (Array.isArray(node)) return node.map((item) => withoutAbsent(item, isOutput))
  if (!isPlainObject(node)) return node
  const { [MARK]: _, ...rest } = node
  const { anyOf, required, properties, items } = rest as Record<string, any>
  if (Array.isArray(anyOf) && anyOf.some(isMarked) && !anyOf.every(isMarked)) {
    const others = anyOf.filter((one) => !isMarked(one))
    delete rest.anyOf
    Object.assign(rest, others.length === 1 ? { ...others[0], ...rest } : { anyOf: others })
  }
  if (isOutput && Array.isArray(required))
    rest.required = required.filter(
      (key) => !mayBeAbsent(properties?.[key]) && !isAnything(properties?.[key]),
    )
  if (isOutput && rest.type === 'array' && mayBeAbsent(items))
    rest.items = { anyOf: [items, { type: 'null' }] }
  return Object.fromEntries(
    Object.entries(rest).map(([key, inner]) => [key, withoutAbsent(inner, isOutput)]),
  )
}
