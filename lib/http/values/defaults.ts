// The `default` of a field: the type that it implies, whether it has its declared one, and copies.

import { isPlainObject } from '../../index.js'
import { isAny, isArray, outputOf, type Input } from '../../schema/input.js'
import { mapValues } from '../../schema/json-schema.js'

/** The type that a default value implies. */
export function typeOfDefault(value: unknown): unknown {
  if (Array.isArray(value)) return [Array.isArray(value[0]) ? String : typeOfDefault(value[0])]
  if (value instanceof Date) return Date
  const types: Record<string, unknown> = { number: Number, boolean: Boolean, bigint: BigInt }
  return types[typeof value] ?? String
}

/** Whether a value may be of a type that a field returns. Rules such as a minimum do not count. */
export function hasType(value: unknown, lazyInput: () => Input): boolean {
  try {
    return value === undefined || fits(value, lazyInput())
  } catch {
    // A lazy schema may not be ready yet.
    return true
  }
}

function fits(value: unknown, input: Input): boolean {
  if ((value ?? null) === null || input.some(isAny)) return true
  const kind = kindOf(value)
  return outputOf(input).some((node) => {
    if (node.kind !== kind) return isAny(node) || (kind === 'object' && node.kind === 'file')
    if (!isArray(node)) return true
    const { first, rest } = node.items()
    return [...(value as unknown[])].every((item, at) => fits(item, first[at] ?? rest))
  })
}

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return 'array'
  const type = [Date, Set, Map].find((one) => value instanceof one)
  return type?.name.toLowerCase() ?? typeof value
}

/** A default is copied for each request, so that no handler's change to it reaches the next. */
export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object') return value
  if (Array.isArray(value)) return value.map(copyOf)
  if (isPlainObject(value)) return mapValues(value, copyOf)
  // A subclass may have state that cannot be copied.
  const type = value?.constructor
  if (type === Set || type === Map) return new (type as any)(Array.from(value as any, copyOf))
  return value instanceof Date ? new Date(value) : value
}
