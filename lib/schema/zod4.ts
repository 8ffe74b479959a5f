// zod 4 and zod/mini, which share the `_zod` internals that zod documents for library authors.

import { inputOfDefinition } from './definition.js'
import { guarded, withFallback } from './fallback.js'
import { ANYTHING, instancesOf, objectOf, oneOf, piped, type InputReader } from './input.js'
import type { Library } from './library.js'
import { encode, validatorOf } from './zod4-run.js'

const inputOf: InputReader = /* @__PURE__ */ guarded(({ _zod: { def, values, bag, parent } }) => {
  switch (def.type) {
    case 'enum':
    case 'literal':
      return oneOf(values)
    case 'any':
      return def.checks?.length ? [{ kind: 'any', check: def.checks[0]._zod.def.fn }] : ANYTHING
    case 'custom':
      if (bag.Class) return instancesOf(bag.Class)
      // A refinement makes a copy, which has forgotten the class of `instanceof`.
      return parent ? inputOf(parent) : [{ kind: 'any', check: def.fn }]
    case 'object':
      return def.shape && objectOf(inputOf, def.shape, def.catchall)
    case 'transform':
      return piped(ANYTHING)
    case 'pipe':
      return piped(inputOf(def.in), inputOf(def.out))
    default:
      return inputOfDefinition(def.type, def, inputOf)
  }
})

/** zod 4 and zod/mini. */
export const ZOD_4: Library = {
  owns: (schema) => !!schema._zod,
  inputOf: /* @__PURE__ */ withFallback(inputOf),
  isMismatch: ({ code }) => /^invalid_(?:type|value|union)$/.test(code),
  validatorOf,
  encode,
}
