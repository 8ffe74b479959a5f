import { isPlainObject } from '../../index.js'

/** The type that a default value implies. */
export function typeOfDefault(value: unknown): unknown {
  if (Array.isArray(value)) return [Array.isArray(value[0]) ? String : typeOfDefault(value[0])]
  if (value instanceof Date) return Date
  const types: Record<string, unknown> = { number: Number, boolean: Boolean, bigint: BigInt }
  return types[typeof value] ?? String
}

/** A default is copied for each request, so that no handler's change to it reaches the next. */
export function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf)
  if (value instanceof Date) return new Date(value)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]))
}
