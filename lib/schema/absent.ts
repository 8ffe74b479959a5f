// JSON has no `undefined`: such a value is left out. Libraries describe it as any value instead.

import { isPlainObject } from '../index.js'

const MARK = 'x-predecorate-absent'

/** Stands for `undefined` while a library describes a schema. */
export const ABSENT: Readonly<Record<string, unknown>> = { [MARK]: true }

const isMarked = (node: any): boolean => node?.[MARK] === true
const mayBeAbsent = (node: any): boolean =>
  isMarked(node) || node?.anyOf?.some(mayBeAbsent) === true

/** A description without the marks. In an output, a key that may be `undefined` is optional. */
export function withoutAbsent(node: any, isOutput: boolean): any {
  if (Array.isArray(node)) return node.map((item) => withoutAbsent(item, isOutput))
  if (!isPlainObject(node)) return node
  const { [MARK]: _, ...rest } = node
  const { anyOf, required, properties } = rest
  if (Array.isArray(anyOf) && anyOf.some(isMarked) && !anyOf.every(isMarked)) {
    const others = anyOf.filter((one) => !isMarked(one))
    delete rest.anyOf
    Object.assign(rest, others.length === 1 ? { ...others[0], ...rest } : { anyOf: others })
  }
  if (isOutput && Array.isArray(required))
    rest.required = required.filter((key) => !mayBeAbsent(properties?.[key]))
  return Object.fromEntries(
    Object.entries(rest).map(([key, inner]) => [key, withoutAbsent(inner, isOutput)]),
  )
}
