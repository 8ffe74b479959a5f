// A schema as JSON Schema, for a document. Each library has to be told not to throw on what JSON
// Schema cannot express, and how a date, a bigint, a set and a map are sent.

import { ABSENT, orAbsent, withoutAbsent } from './absent.js'
import { mapSchema, type JSONSchema } from './json-schema.js'
import type { StandardSchema } from './standard.js'
import { changesType, typeReturnedBy } from './valibot.js'
import { ZOD_4 } from './zod4.js'

/** Whether a schema is described by what it accepts, or by what it returns. */
export type Side = 'input' | 'output'

/** A type that JSON lacks, as a request or a response encodes it. */
function encoded(kind: string, item: () => JSONSchema = () => ({})): JSONSchema | undefined {
  switch (kind) {
    case 'date':
      return { type: 'string', format: 'date-time' }
    case 'bigint':
      return { type: 'integer' }
    case 'undefined':
    case 'void':
      return ABSENT
    case 'set':
      return { type: 'array', items: item() }
    case 'map':
      return { type: 'object', additionalProperties: item() }
    default:
      return undefined
  }
}

/** No library looks into a set or a map, so each item takes a conversion of its own. */
const MAX_NESTED_SETS = 3

function convert(schema: any, side: Side, libraryOptions?: object): JSONSchema | undefined {
  return schema['~standard'].jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions })
}

function ofZod(schema: any, side: Side, depth = 0): JSONSchema | undefined {
  const ofItems: JSONSchema = {}

  function itemOf(node: unknown): JSONSchema {
    const described = depth < MAX_NESTED_SETS ? ofZod(node, side, depth + 1) : undefined
    // What has no name cannot be referred to from another conversion.
    if (!described || /"#(?:"|\/\$defs\/__schema)/.test(JSON.stringify(described))) return {}
    const { $defs, ...item } = described
    Object.assign(ofItems, $defs)
    return item
  }
  function override({ zodSchema, jsonSchema }: any): void {
    const { type, valueType, element } = zodSchema._zod.def
    const isDate = type === 'custom' && ZOD_4.inputOf(zodSchema)[0]?.kind === 'date'
    Object.assign(
      jsonSchema,
      encoded(isDate ? 'date' : type, () => itemOf(valueType)),
    )
    if (element?._zod.optout && jsonSchema.items) jsonSchema.items = orAbsent(jsonSchema.items)
    // A record requires each key of an enum, but validates a missing one as `undefined`.
    const isPartial = type === 'record' && valueType._zod[side === 'input' ? 'optin' : 'optout']
    if (isPartial) delete jsonSchema.required
  }
  const described = convert(schema, side, { unrepresentable: 'any', override })
  return described && withoutIds({ ...described, $defs: { ...ofItems, ...described.$defs } })
}

/** zod 4.2 leaves a schema's name in it as `id`, which is no keyword, and a named root in line. */
function withoutIds({ $defs, ...root }: JSONSchema): JSONSchema {
  const $ref = root.id ? `#/$defs/${encodeURIComponent(root.id)}` : '#'
  const named = root.id ? { $ref, $defs: { ...$defs, [root.id]: root } } : { ...root, $defs }
  return mapSchema(named, (node) => {
    const { id: _, $schema: __, ...rest } = node
    return rest.$ref === '#' ? { ...rest, $ref } : rest
  })
}

/** With `item`, that is converted as a definition, which comes before the schema itself. */
function ofValibot(schema: any, side: Side, depth = 0, item?: unknown): JSONSchema | undefined {
  function itemOf(node: unknown): JSONSchema {
    const described =
      depth < MAX_NESTED_SETS && ofValibot(schema, side, depth + 1, node)?.$defs.item
    return described && !JSON.stringify(described).includes('"$ref"') ? described : {}
  }
  function overrideSchema({ valibotSchema: node, jsonSchema, definitions }: any): unknown {
    if (/^(?:optional|nullish|undefinedable)$/.test(node.type) && node.default === undefined)
      return orAbsent(jsonSchema)
    const kind = node.class === Date ? 'date' : node.type
    const own = item && definitions.item ? undefined : encoded(kind, () => itemOf(node.value))
    return own && { ...jsonSchema, ...own }
  }
  // The converter would describe a transform's output as its input.
  function overrideAction({ valibotAction }: any): unknown {
    if (side === 'input' || !changesType(valibotAction)) return undefined
    const type = typeReturnedBy(valibotAction)
    return type ? (encoded(type) ?? { type }) : {}
  }
  const options = { errorMode: 'ignore', overrideSchema, overrideAction }
  return convert(schema, side, item ? { ...options, definitions: { item } } : options)
}

function ofArkType(schema: any, side: Side): JSONSchema | undefined {
  const fallback = {
    date: ({ base }: any) => ({ ...base, ...encoded('date') }),
    domain: ({ base, domain }: any) => ({ ...base, ...encoded(domain) }),
    proto: ({ base, proto }: any) => ({ ...base, ...encoded(proto.name.toLowerCase()) }),
    unit: ({ base, unit }: any) => ({ ...base, ...encoded(typeof unit) }),
    default: ({ base }: any) => base,
  }
  return convert(schema, side, { fallback })
}

const DESCRIBERS = /* @__PURE__ */ new Map<unknown, typeof ofArkType>([
  ['zod', ofZod],
  ['valibot', ofValibot],
  ['arktype', ofArkType],
])

/** A schema's own description, unless its library has no Standard JSON Schema. */
export function jsonSchemaOf(schema: StandardSchema, side: Side): JSONSchema | undefined {
  const { vendor } = schema['~standard'] as { vendor?: string }
  const describe = DESCRIBERS.get(vendor) ?? convert
  try {
    return withoutAbsent(describe(schema, side), side === 'output')
  } catch (error) {
    // The hooks above read the library's internals, which may have changed.
    try {
      return convert(schema, side)
    } catch {
      throw error
    }
  }
}
