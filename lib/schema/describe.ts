// A schema as JSON Schema, for a document. Each library has to be told not to throw on what JSON
// Schema cannot express, and how a date, a bigint, a set and a map are sent.

import { ABSENT, orAbsent, withoutAbsent } from './absent.js'
import type { StandardSchema } from './standard.js'
import { changesKind, kindMadeBy } from './valibot.js'
import { ZOD_4 } from './zod4.js'

/** A JSON Schema of draft 2020-12. */
export type JSONSchema = Record<string, any>

/** Whether a schema is described by what it takes, or by what it gives. */
export type Side = 'input' | 'output'

/** A kind of value that JSON has not, as a request or an answer spells it. */
function spelled(kind: string, item: () => JSONSchema = () => ({})): JSONSchema | undefined {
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
const MOST_NESTED_SETS = 3

function convert(schema: any, side: Side, libraryOptions?: object): JSONSchema | undefined {
  return schema['~standard'].jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions })
}

function ofZod(schema: any, side: Side, depth = 0): JSONSchema | undefined {
  const ofItems: JSONSchema = {}

  function itemOf(node: unknown): JSONSchema {
    const described = depth < MOST_NESTED_SETS ? ofZod(node, side, depth + 1) : undefined
    // What has no name cannot be referred to from another conversion.
    if (!described || /"#(?:"|\/\$defs\/__schema)/.test(JSON.stringify(described))) return {}
    const { $schema: _, $defs, ...item } = described
    Object.assign(ofItems, $defs)
    return item
  }
  function override({ zodSchema, jsonSchema }: any): void {
    const { type, valueType, element } = zodSchema._zod.def
    const isDate = type === 'custom' && ZOD_4.inputOf(zodSchema)[0]?.kind === 'date'
    Object.assign(
      jsonSchema,
      spelled(isDate ? 'date' : type, () => itemOf(valueType)),
    )
    if (element?._zod.optout && jsonSchema.items) jsonSchema.items = orAbsent(jsonSchema.items)
  }
  const described = convert(schema, side, { unrepresentable: 'any', override })
  return described && { ...described, $defs: { ...ofItems, ...described.$defs } }
}

/** With `item`, that is converted as a definition, which comes before the schema itself. */
function ofValibot(schema: any, side: Side, depth = 0, item?: unknown): JSONSchema | undefined {
  function itemOf(node: unknown): JSONSchema {
    const described =
      depth < MOST_NESTED_SETS && ofValibot(schema, side, depth + 1, node)?.$defs.item
    return described && !JSON.stringify(described).includes('"$ref"') ? described : {}
  }
  function overrideSchema({ valibotSchema: node, jsonSchema, definitions }: any): unknown {
    if (node.item?.type === 'optional' && node.item.default === undefined)
      return { ...jsonSchema, items: orAbsent(jsonSchema.items) }
    const kind = node.class === Date ? 'date' : node.type
    const own = item && definitions.item ? undefined : spelled(kind, () => itemOf(node.value))
    return own && { ...jsonSchema, ...own }
  }
  // The converter would describe a transform's output as its input.
  function overrideAction({ valibotAction }: any): unknown {
    if (side === 'input' || !changesKind(valibotAction)) return undefined
    const type = kindMadeBy(valibotAction)
    return type ? (spelled(type) ?? { type }) : {}
  }
  const options = { errorMode: 'ignore', overrideSchema, overrideAction }
  return convert(schema, side, item ? { ...options, definitions: { item } } : options)
}

function ofArkType(schema: any, side: Side): JSONSchema | undefined {
  const fallback = {
    date: ({ base }: any) => ({ ...base, ...spelled('date') }),
    domain: ({ base, domain }: any) => ({ ...base, ...spelled(domain) }),
    proto: ({ base, proto }: any) => ({ ...base, ...spelled(proto.name.toLowerCase()) }),
    unit: ({ base, unit }: any) => ({ ...base, ...spelled(typeof unit) }),
    default: ({ base }: any) => base,
  }
  return convert(schema, side, { fallback })
}

const DESCRIBERS = /* @__PURE__ */ new Map<unknown, typeof ofArkType>([
  ['zod', ofZod],
  ['valibot', ofValibot],
  ['arktype', ofArkType],
])

/** What a schema says of itself, unless its library has no Standard JSON Schema. */
export function jsonSchemaOf(schema: StandardSchema, side: Side): JSONSchema | undefined {
  const { vendor } = schema['~standard'] as { vendor?: string }
  const describe = DESCRIBERS.get(vendor) ?? convert
  return withoutAbsent(describe(schema, side), side === 'output')
}
