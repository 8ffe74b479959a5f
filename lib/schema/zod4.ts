// zod 4 and zod/mini, which share the `_zod` internals that zod documents for library authors.

import {
  ANYTHING,
  changed,
  instancesOf,
  listOf,
  objectOf,
  oneOf,
  remembering,
  type Input,
} from './input.js'
import type { Library } from './library.js'
import { encode, validatorOf } from './zod4-run.js'

const inputOf = /* @__PURE__ */ remembering(
  ({ _zod: { def, values, bag, parent } }: any): Input => {
    switch (def.type) {
      case 'string':
      case 'template_literal':
        return [{ kind: 'text' }]
      case 'number':
      case 'bigint':
      case 'boolean':
      case 'date':
        return [{ kind: def.type, coerces: def.coerce }]
      case 'enum':
      case 'literal':
        return oneOf(values)
      case 'null':
      case 'undefined':
      case 'void':
      case 'never':
        return []
      case 'array':
        return listOf(inputOf, def.element)
      case 'tuple':
        return listOf(inputOf, def.rest, def.items)
      case 'set':
        return listOf(inputOf, def.valueType, [], 'set')
      case 'map':
      case 'file':
        return [{ kind: def.type }]
      case 'any':
        return def.checks?.length ? [{ kind: 'any', check: def.checks[0]._zod.def.fn }] : ANYTHING
      case 'custom':
        // A refinement makes a copy, which has forgotten the class of `instanceof`.
        if (bag.Class) return instancesOf(bag.Class)
        return parent ? inputOf(parent) : [{ kind: 'any', check: def.fn }]
      case 'object':
        return objectOf(inputOf, def.shape, () => def.catchall && inputOf(def.catchall))
      case 'record':
        return objectOf(inputOf, {}, () => inputOf(def.valueType))
      case 'union':
        return def.options.flatMap(inputOf)
      case 'intersection':
        return [def.left, def.right].flatMap(inputOf)
      case 'lazy':
        return inputOf(def.getter())
      case 'transform':
        return changed(ANYTHING)
      case 'pipe':
        return changed(inputOf(def.in), inputOf(def.out))
      default:
        return def.innerType ? inputOf(def.innerType) : ANYTHING
    }
  },
)

/** zod 4 and zod/mini. */
export const ZOD_4: Library = {
  made: (schema) => schema._zod?.def !== undefined,
  inputOf,
  isMismatch: ({ code }) => /^invalid_(?:type|value|union)$/.test(code),
  validatorOf,
  encode,
}
