// Whether a schema accepts an absent value.

import type { Input } from '../../schema/input.js'
import { inputOf } from '../../schema/libraries.js'
import type { StandardSchema } from '../../schema/standard.js'
import { safeValidate } from '../values/validate.js'

/** Whether a wrapper such as `optional` says so. It is all that an async schema can tell at once. */
export function isMarkedOptional(input: Input): boolean {
  return input.some(({ isOptional }) => isOptional)
}

/** What a schema makes of `undefined`, unless it rejects that. */
export function outputForAbsent(schema: StandardSchema): { value: unknown } | undefined {
  const result = safeValidate(schema, undefined)
  if (!(result instanceof Promise)) return result.issues ? undefined : result
  return isMarkedOptional(inputOf(schema)) ? { value: undefined } : undefined
}
