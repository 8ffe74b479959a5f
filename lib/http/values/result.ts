// A function's result, through the schema that describes it.

import { after } from '../../pending.js'
import { outputOf } from '../../schema/input.js'
import { inputOf, libraryOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { placesIn } from '../../schema/places.js'
import type { SchemaIssue, StandardSchema, ValidationResult } from '../../schema/standard.js'
import { safeValidate } from './validate.js'

/** `JSON.stringify` makes `{}` of a set or a map, and throws on a bigint. */
const NEEDS_ENCODING = ['set', 'map', 'bigint', 'any']

const needsEncoding = /* @__PURE__ */ once((schema: StandardSchema) =>
  placesIn(inputOf(schema), outputOf).some(({ input }) =>
    input.some(({ kind }) => NEEDS_ENCODING.includes(kind)),
  ),
)

/**
 * Validates a result. Where the schema has codecs, the result may also be their output. With
 * `asJSON`, the output has an array for a set, an object for a map, and a number for a bigint.
 */
export function validateResult(
  schema: StandardSchema,
  result: unknown,
  asJSON: boolean,
): ValidationResult | Promise<ValidationResult> {
  const first = safeValidate(schema, result)
  const encodes = asJSON && needsEncoding(schema)
  if (!encodes && !(first instanceof Promise) && !first.issues) return first

  const checked = after(first, (own) => (own.issues ? validateAsOutput(schema, result, own) : own))
  return after(checked, (last) => (encodes && !last.issues ? encodeForJSON(last.value) : last))
}

/** Validates the input that a result is the output of. Without such an input, `failure` stands. */
function validateAsOutput(
  schema: StandardSchema,
  result: unknown,
  failure: ValidationResult,
): ValidationResult | Promise<ValidationResult> {
  const validate = (value: unknown): any => libraryOf(schema).encode?.(schema, value) ?? failure
  return after(safeValidate({ '~standard': { validate } }, result), (encoded) =>
    encoded.issues ? failure : safeValidate(schema, encoded.value),
  ) as ValidationResult | Promise<ValidationResult>
}

/** Copies what it changes, since the function may hold the value. */
function encodeForJSON(output: unknown): ValidationResult {
  const path: PropertyKey[] = []
  let issue: SchemaIssue | undefined

  function fail(message: string): void {
    issue ??= { message, path: [...path] }
  }

  function encode(value: any): unknown {
    if (typeof value?.toJSON === 'function') return value
    if (typeof value === 'bigint') {
      if (Number.isSafeInteger(Number(value))) return Number(value)
      return fail('a client would round a bigint of this size; send it as a string')
    }
    if (typeof value !== 'object' || value === null) return value
    if (value instanceof Set) return encode([...value])
    if (value instanceof Map) {
      const object = [...value.keys()].every(isPlainKey) ? Object.fromEntries(value) : {}
      if (Object.keys(object).length === value.size) return encode(object)
      return fail('the keys of a map must be distinct as strings; send a list of pairs')
    }

    let copy = value
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      const inner = value[key]
      path.push(key)
      const encoded = encode(inner)
      path.pop()
      if (Object.is(encoded, inner)) continue
      if (copy === value) copy = Array.isArray(value) ? [...value] : { ...value }
      copy[key] = encoded
    }
    return copy
  }
  const value = encode(output)
  return issue ? { issues: [issue] } : { value }
}

const isPlainKey = (key: unknown): boolean => Object(key) !== key && typeof key !== 'symbol'
