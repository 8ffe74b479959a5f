import { ARKTYPE } from './arktype.js'
import type { Library, Validator } from './library.js'
import { once } from './once.js'
import { OTHER } from './other.js'
import type { StandardSchema, Verdict } from './standard.js'
import { VALIBOT } from './valibot.js'
import { ZOD_3 } from './zod3.js'
import { ZOD_4 } from './zod4.js'

const LIBRARIES = [ZOD_4, ZOD_3, VALIBOT, ARKTYPE, OTHER]

/** The library that made a schema. */
export function libraryOf(schema: StandardSchema): Library {
  return LIBRARIES.find((library) => library.made(schema))!
}

const validatorOf = /* @__PURE__ */ once(
  (schema: StandardSchema): Validator =>
    libraryOf(schema).validatorOf?.(schema) ?? ((value) => schema['~standard'].validate(value)),
)

/**
 * Validates a value. It is sync for a sync schema, and leaves no rejection unhandled. Issues after
 * the first `most` may be left out.
 */
export function validate(
  schema: StandardSchema,
  value: unknown,
  most = Infinity,
): Verdict | PromiseLike<Verdict> {
  return validatorOf(schema)(value, most)
}
