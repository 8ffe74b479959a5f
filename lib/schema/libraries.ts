import { ARKTYPE } from './arktype.js'
import { publicInputOf } from './fallback.js'
import type { Input } from './input.js'
import type { Library, Validator } from './library.js'
import { once } from './once.js'
import type { StandardSchema, ValidationResult } from './standard.js'
import { VALIBOT } from './valibot.js'
import { ZOD_3 } from './zod3.js'
import { ZOD_4 } from './zod4.js'

const OTHER: Library = {
  owns: () => true,
  inputOf: /* @__PURE__ */ once(publicInputOf),
  isMismatch: () => true,
}

const LIBRARIES = [ZOD_4, ZOD_3, VALIBOT, ARKTYPE, OTHER]

/** The library that a schema comes from. */
export function libraryOf(schema: StandardSchema): Library {
  return LIBRARIES.find((library) => library.owns(schema))!
}

/** The types that a schema accepts. It throws if the schema refers to one that is not defined yet. */
export function inputOf(schema: StandardSchema): Input {
  return libraryOf(schema).inputOf(schema)
}

const validatorOf = /* @__PURE__ */ once((schema: StandardSchema): Validator => {
  const standard: Validator = (value) => schema['~standard'].validate(value)
  try {
    return libraryOf(schema).validatorOf?.(schema) ?? standard
  } catch {
    return standard
  }
})

/**
 * Validates a value. It is sync for a sync schema, and leaves no rejection unhandled. Issues after
 * the first `limit` may be left out.
 */
export function validate(
  schema: StandardSchema,
  value: unknown,
  limit = Infinity,
): ValidationResult | PromiseLike<ValidationResult> {
  return validatorOf(schema)(value, limit)
}
