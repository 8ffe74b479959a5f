import {
  ANYTHING,
  changed,
  instancesOf,
  listOf,
  objectOf,
  oneOf,
  remembering,
  UNTOLD,
} from './input.js'
import type { Input } from './input.js'
import { describedInput } from './json-schema.js'
import type { Library } from './library.js'

/** These count as transformations in valibot, and change the type alone. */
const TYPE_ONLY = ['brand', 'flavor', 'readonly']
const KEEPS_KIND = /^(?:trim.*|to_\w+_(?:case|value)|normalize|(?:sort|filter)_items|guard)$/

const isChange = ({ kind, type }: any): boolean =>
  kind === 'transformation' && !TYPE_ONLY.includes(type)

/** Whether a step of a pipe may give another kind of value than it gets. */
export function changesKind(step: any): boolean {
  return isChange(step) && !KEEPS_KIND.test(step.type)
}

/** The kind that a step such as `toNumber` gives, by valibot's name for it. */
export function kindMadeBy({ type }: any): string | undefined {
  return /^(?:to|parse)_(string|number|bigint|boolean|date)$/.exec(type)?.[1]
}

const inputOf = /* @__PURE__ */ remembering((schema: any): Input => {
  if (!schema.pipe) return ownInputOf(schema)
  const [first, ...steps] = schema.pipe
  const next = steps.find(({ kind }: any) => kind === 'schema')
  if (!next && !steps.some(isChange)) return inputOf(first)
  const last = steps.findLast((step: any) => step.kind === 'schema' || changesKind(step)) ?? first
  return changed(inputOf(first), next && inputOf(next), givenBy(last))
})

function givenBy(step: any): Input {
  if (step.kind === 'schema') return inputOf(step)
  const type = kindMadeBy(step)
  return type ? ownInputOf({ type }) : [UNTOLD]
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
    case 'map':
      return [{ kind: 'map' }]
    case 'file':
    case 'blob':
      return [{ kind: 'file' }]
    case 'instance':
      return instancesOf(schema.class)
    case 'custom':
      return [{ kind: 'any', check: schema.check }]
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
      if (schema.wrapped) return inputOf(schema.wrapped)
      return schema.type ? ANYTHING : hiddenInputOf(schema)
  }
}

/**
 * `toStandardJsonSchema` gives an object that hides the schema. Its converter shows each node to a
 * hook, the outermost last, and then the later steps of that one's pipe.
 */
function hiddenInputOf(schema: any): Input {
  function stepsShown(side: string): unknown[] {
    let steps: unknown[] = []
    const libraryOptions = {
      errorMode: 'ignore',
      overrideSchema: ({ valibotSchema }: any) => void (steps = [valibotSchema]),
      overrideAction: ({ valibotAction }: any) => void steps.push(valibotAction),
    }
    schema['~standard'].jsonSchema[side]({ target: 'draft-2020-12', libraryOptions })
    return steps
  }
  try {
    const [first] = stepsShown('input')
    return inputOf({ pipe: [...new Set([first, ...stepsShown('output')])] })
  } catch {
    return describedInput(schema) ?? ANYTHING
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
