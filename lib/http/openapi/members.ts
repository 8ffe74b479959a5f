// The named values of one part of a request, as a document describes them.

import { isThenable } from '../../index.js'
import type { JSONSchema } from '../../schema/describe.js'
import { isSchema } from '../../schema/standard.js'
import type { Field } from '../values/field.js'
import { shownKey, type Part } from '../values/part.js'
import { Refusal } from '../values/refusal.js'
import { Integer } from '../values/scalars.js'
import type { Components, Use } from './components.js'

/** One named value. */
export interface Member {
  /** The key that a client sends. */
  readonly name: string
  readonly required: boolean
  readonly schema: JSONSchema
  /** How a list is written, where that is not the part's usual way. */
  readonly style?: { style?: string; explode: false } | undefined
}

const STYLES: Readonly<Record<string, string>> = {
  ',': 'form',
  ' ': 'spaceDelimited',
  '|': 'pipeDelimited',
}

/** The members of a part. `separators` are those that OpenAPI has a style for there. */
export function membersOf(
  part: Part,
  separators: readonly string[],
  components: Components,
  use: Use,
): Member[] {
  if (part.whole) {
    const described = components.describe(part.whole.schema, 'input', use)
    return part.keys.map((name) => ({
      name,
      ...(propertyIn(described, name, components) ?? { required: false, schema: {} }),
    }))
  }
  return (part.wanted as Field[]).map((field) => {
    const name = shownKey(field, part.keys, { sent: [] })
    const { type, split, default: fallback } = field.form!
    const own = { who: `${use.who} "${name}"`, name: `${use.name} ${name}` }
    const schema = schemaOfType(type, components, own)
    const required = isRequired(field, schema)
    if (split && !separators.includes(split)) return { name, required, schema: joinedBy(split) }

    // An empty list is sent as no key at all.
    if (required && schema.type === 'array') schema.minItems ||= 1
    if (fallback !== undefined && fallback !== null)
      Object.assign(schema, components.adopt({ default: fallback }, name))
    return {
      name,
      required,
      schema,
      style: split ? { style: STYLES[split], explode: false } : undefined,
    }
  })
}

function joinedBy(separator: string): JSONSchema {
  return { type: 'string', description: `A list, joined by ${JSON.stringify(separator)}` }
}

function schemaOfType(type: unknown, components: Components, use: Use): JSONSchema {
  if (isSchema(type)) return components.describe(type, 'input', use)
  if (Array.isArray(type)) return { type: 'array', items: schemaOfType(type[0], components, use) }
  switch (type) {
    case Integer:
      return { type: 'integer', minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER }
    case BigInt:
      return { type: 'integer' }
    case Number:
      return { type: 'number' }
    case Boolean:
      return { type: 'boolean' }
    case Date:
      return { type: 'string', format: 'date-time' }
    default:
      return { type: 'string' }
  }
}

/** A value is required if its absence is refused. An async schema cannot be waited for. */
function isRequired({ read, form }: Field, described: JSONSchema): boolean {
  const absent = read(undefined)
  if (!isThenable(absent)) return absent instanceof Refusal
  return form!.required ?? !('default' in described)
}

/** A key of an object, of an intersection of objects, or of a union of them. */
function propertyIn(
  described: JSONSchema,
  name: string,
  components: Components,
): Pick<Member, 'required' | 'schema'> | undefined {
  const { properties = {}, required = [], allOf, anyOf, oneOf } = components.resolve(described)
  if (Object.hasOwn(properties, name))
    return { required: required.includes(name), schema: properties[name] }

  const branches: JSONSchema[] = allOf ?? anyOf ?? oneOf ?? []
  const found = branches.flatMap((branch) => propertyIn(branch, name, components) ?? [])
  if (found.length === 0) return undefined
  const count = found.filter((one) => one.required).length
  const schemas = found.map(({ schema }) => schema)
  return {
    required: allOf ? count > 0 : count === branches.length,
    schema: schemas.length === 1 ? schemas[0]! : { [allOf ? 'allOf' : 'anyOf']: schemas },
  }
}
