import { ARKTYPE } from './arktype.js'
import type { Library } from './library.js'
import { OTHER } from './other.js'
import type { SchemaResult, StandardSchema } from './standard.js'
import { VALIBOT } from './valibot.js'
import { ZOD_3 } from './zod3.js'
import { ZOD_4 } from './zod4.js'

const LIBRARIES = [ZOD_4, ZOD_3, VALIBOT, ARKTYPE, OTHER]

/** The library that made a schema. */
export function libraryOf(schema: StandardSchema): Library {
  return LIBRARIES.find((library) => library.made(schema))!
}

/** Validates a value. It is sync for a sync schema, and leaves no rejection unhandled. */
export function validate(
  schema: StandardSchema,
  value: unknown,
): SchemaResult | PromiseLike<SchemaResult> {
  return libraryOf(schema).validate?.(schema, value) ?? schema['~standard'].validate(value)
}
