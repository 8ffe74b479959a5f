// zod 3, zod 4 and valibot all define a schema by the name of a type and some parts. This reads
// what they have in common, under zod 4's names.

import { ANYTHING, arrayOf, objectOf, type Input, type InputReader } from './input.js'

/** The input of a definition, or `undefined` if it is of no known shape. */
export function inputOfDefinition(type: string, def: any, inputOf: InputReader): Input | undefined {
  switch (type) {
    case 'template_literal':
      return [{ kind: 'string' }]
    case 'string':
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'map':
    case 'file':
      return [{ kind: type, coerces: def.coerce }]
    case 'any':
    case 'unknown':
      return ANYTHING
    case 'null':
    case 'undefined':
    case 'void':
    case 'never':
      return []
    case 'array':
      return def.element && arrayOf(inputOf, def.element)
    case 'set':
      return def.valueType && arrayOf(inputOf, def.valueType, [], type)
    case 'record':
      return def.valueType && objectOf(inputOf, {}, def.valueType)
    case 'intersection':
      return [def.left, def.right].flatMap(inputOf)
    case 'lazy':
      return inputOf(def.getter() ?? throwUndefined())
    case 'optional':
    case 'nullish':
    case 'undefinedable':
    case 'default':
    case 'prefault':
      return inputOf(def.innerType).map((node) => ({ ...node, isOptional: true }))
  }
  if (def.items) return arrayOf(inputOf, def.rest, def.items)
  return def.options?.flatMap(inputOf) ?? (def.innerType && inputOf(def.innerType))
}

/** A bundler turns `const` into `var`, which is `undefined` where `const` would throw. */
function throwUndefined(): never {
  throw new ReferenceError('a lazy schema is used before it is defined')
}
