// The named values of one part of a request, as a document describes them.

import { isThenable } from '../../index.js'
import type { JSONSchema } from '../../schema/json-schema.js'
import { isSchema } from '../../schema/standard.js'
import type { Field } from '../values/field.js'
import { shownKey, type Part } from '../values/part.js'
import { Integer } from '../values/scalars.js'
import { within, type Components, type Use } from './components.js'
import { isMarkedOptional } from './optional.js'
import { listsNull, warnOfField, warnOfJSON } from './warnings.js'

/** One named value. */
export interface Member {
  /** The key that a client sends. */
  readonly name: string
  readonly required: boolean
  readonly schema: JSONSchema
  /** How an array is written, where that is not the part's usual way. */
  readonly style?: { style?: string; explode: false } | undefined
}

const STYLES: Readonly<Record<string, string>> = {
  ',': 'form',
  ' ': 'spaceDelimited',
  '|': 'pipeDelimited',
}

/**
 * The members of a part. `separators` are those that OpenAPI has a style for there, and `jsonKeys`
 * are those that are sent as JSON.
 */
export function membersOf(
  part: Part,
  separators: readonly string[],
  components: Components,
  use: Use,
  jsonKeys: readonly string[] = [],
): Member[] {
  const members = describedMembers(part, separators, components, use)
  for (const [at, { name, required, schema }] of members.entries()) {
    const field = part.fields[at]!
    const who = `${use.who} "${name}"`
    if (jsonKeys.includes(name)) warnOfJSON(field, field.input(), who)
    else warnOfField(field, required && listsNull(components.resolve(schema)), who)
  }
  return members
}

function describedMembers(
  part: Part,
  separators: readonly string[],
  components: Components,
  use: Use,
): Member[] {
  if (part.whole) {
    const described = components.describe(part.whole.schema, 'input', use)
    return part.keys.map((name) => {
      const { required = false, schema = {} } = propertyIn(described, name, components) ?? {}
      return { name, required, schema: asSent(schema, required, components) }
    })
  }
  return (part.fields as Field[]).map((field) => {
    const name = shownKey(field, part.keys, { sent: [] })
    const { type, split, default: fallback } = field.options!
    const described = schemaOfType(type, components, within(use, `"${name}"`, ' '))
    const required = isRequired(field, described)
    if (split && !separators.includes(split)) return { name, required, schema: joinedBy(split) }

    const schema = asSent(described, required, components)
    if (fallback !== undefined && fallback !== null)
      Object.assign(schema, components.adopt({ default: fallback }, 'input', name))
    return {
      name,
      required,
      schema,
      style: split ? { style: STYLES[split], explode: false } : undefined,
    }
  })
}

/** An empty array is sent as no key at all, so a required one has an item. */
function asSent(schema: JSONSchema, required: boolean, components: Components): JSONSchema {
  const { type, minItems } = components.resolve(schema)
  return required && type === 'array' && !minItems ? { ...schema, minItems: 1 } : schema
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

/** A value is required if its absence is rejected. An async schema cannot be waited for. */
function isRequired({ read, input, options }: Field, described: JSONSchema): boolean {
  if (options!.default !== undefined) return false
  const absent = read(undefined)
  if (!isThenable(absent)) return isIssue(absent)
  return options!.required ?? !(isMarkedOptional(input()) || 'default' in described)
}

/** The handler may be of the other build, which has a class `Issue` of its own. */
function isIssue(value: any): boolean {
  return typeof value?.withNote === 'function'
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
