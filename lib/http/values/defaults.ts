// The `default` of a field: the type that it implies, its conversion to the declared one, and copies.

import { isPlainObject } from '../../index.js'
import { after } from '../../pending.js'
import { isAny, isArray, outputOf, type Input } from '../../schema/input.js'
import { mapValues } from '../../schema/json-schema.js'
import { Issue } from './issue.js'
import { sentOf, type Sent } from './pairs.js'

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
    return value === undefined || fits(value, lazyInput(), true)
  } catch {
    // A lazy schema may not be ready yet.
    return true
  }
}

/** `ifUnknown` is the verdict where a schema does not tell what it returns. */
function fits(value: unknown, input: Input, ifUnknown: boolean): boolean {
  if ((value ?? null) === null) return true
  if (input.some(isAny)) return ifUnknown
  const kind = kindOf(value)
  return outputOf(input).some((node) => {
    if (isAny(node)) return ifUnknown
    if (node.kind !== kind) return kind === 'object' && node.kind === 'file'
    if (!isArray(node)) return true
    const { first, rest } = node.items()
    return [...(value as unknown[])].every((item, at) => fits(item, first[at] ?? rest, ifUnknown))
  })
}

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return 'array'
  const type = [Date, Set, Map].find((one) => value instanceof one)
  return type?.name.toLowerCase() ?? typeof value
}

function isSameKind(one: any, other: any): boolean {
  if (kindOf(one) !== kindOf(other)) return false
  return !Array.isArray(one) || !one.length || !other.length || isSameKind(one[0], other[0])
}

type Read = (sent: Sent) => unknown

const unlessIssue = (value: unknown): unknown => (value instanceof Issue ? undefined : value)

/** Reads a default as if a client had sent it. It returns nothing if that fails. */
export function parseDefault(value: unknown, read: Read): unknown {
  const items = [value].flat()
  if (items.some((item) => Object(item) === item)) return undefined
  return after(read(sentOf(items.map(String))), unlessIssue)
}

/**
 * Returns the default for each request. A transform does not tell what it returns, so the default is
 * run through it, and counts as its input if a value of another kind comes out.
 */
export function defaultReader(value: unknown, lazyInput: () => Input, read: Read): () => unknown {
  let isOutput: boolean | undefined
  return () => {
    const input = lazyInput()
    if ((isOutput ??= fits(value, input, false))) return copyOf(value)
    if (!fits(value, input, true))
      return after(parseDefault(value, read), (parsed) => parsed ?? copyOf(value))

    // Only a string is converted first, since `5` may be an output where `'5'` is an input.
    const strings = [value].flat().map(() => 'default')
    const sent =
      value && typeof value === 'string'
        ? sentOf([value])
        : { ...sentOf(strings), value: copyOf(value) }
    return after(read(sent), (result) => {
      const output = unlessIssue(result) ?? undefined
      if (output === undefined) return copyOf(value)
      isOutput = isSameKind(output, value)
      return isOutput ? copyOf(value) : output
    })
  }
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
