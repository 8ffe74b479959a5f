import { ANYTHING, changed, listOf, objectOf, oneOf, type Input } from './input.js'
import { describedInput } from './json-schema.js'
import type { Library } from './library.js'

/** These count as transformations in valibot, and change the type alone. */
const TYPE_ONLY = ['brand', 'flavor', 'readonly']

function inputOf(schema: any): Input {
  if (!schema.pipe) return ownInputOf(schema)
  const [first, ...steps] = schema.pipe
  const next = steps.find(({ kind }: any) => kind === 'schema')
  const changes = steps.some(
    ({ kind, type }: any) => kind === 'transformation' && !TYPE_ONLY.includes(type),
  )
  return next || changes ? changed(inputOf(first), next && inputOf(next)) : inputOf(first)
}

function ownInputOf(schema: any): Input {
  switch (schema.type) {
    case 'string':
      return [{ kind: 'text' }]
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date':
      return [{ kind: schema.type }]
    case 'picklist':
    case 'enum':
      return oneOf(schema.options)
    case 'literal':
      return oneOf([schema.literal])
    case 'null':
    case 'undefined':
    case 'void':
    case 'never':
      return []
    case 'array':
      return listOf(inputOf, schema.item)
    case 'tuple':
    case 'loose_tuple':
    case 'strict_tuple':
    case 'tuple_with_rest':
      return listOf(inputOf, schema.rest, schema.items)
    case 'set':
      return listOf(inputOf, schema.value, [], 'set')
    case 'object':
    case 'object_with_rest':
      return objectOf(inputOf, schema.entries, () => schema.rest && inputOf(schema.rest))
    case 'loose_object':
      return objectOf(inputOf, schema.entries, () => ANYTHING)
    case 'strict_object':
      return objectOf(inputOf, schema.entries, () => [])
    case 'record':
      return objectOf(inputOf, {}, () => inputOf(schema.value))
    case 'union':
    case 'variant':
    case 'intersect':
      return schema.options.flatMap(inputOf)
    case 'lazy':
      return lazyInputOf(schema)
    default:
      // `toStandardJsonSchema` gives an object that hides the schema, and only describes it.
      return schema.wrapped ? inputOf(schema.wrapped) : (describedInput(schema) ?? ANYTHING)
  }
}

/** A getter that looks at the value, or is async, cannot be asked beforehand. */
function lazyInputOf({ getter, async }: any): Input {
  return async || getter.length > 0 ? ANYTHING : inputOf(getter())
}

/** valibot. */
export const VALIBOT: Library = {
  made: (schema) => schema['~standard'].vendor === 'valibot',
  inputOf,
  isMismatch: ({ kind }) => kind === 'schema',
}
