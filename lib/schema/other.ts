import { ANYTHING, changed } from './input.js'
import { describedInput } from './json-schema.js'
import type { Library } from './library.js'

/** Any other library. It may convert text by itself, whatever its description says. */
export const OTHER: Library = {
  made: () => true,
  inputOf(schema) {
    const described = describedInput(schema)
    return described ? changed(ANYTHING, described) : ANYTHING
  },
  isMismatch: () => true,
}
