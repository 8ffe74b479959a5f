// The schemas of a document. A `$ref` there counts from the document's root, so whatever a schema
// refers to within itself moves to `components`.

import { isPlainObject } from '../../index.js'
import { jsonSchemaOf, type Side } from '../../schema/describe.js'
import { withPrefixItems } from '../../schema/draft-7.js'
import { withOpenIntersections } from '../../schema/intersections.js'
import {
  mapSchema,
  mapValues,
  nodeAt,
  unescapeSegment,
  type JSONSchema,
} from '../../schema/json-schema.js'
import { once } from '../../schema/once.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import { badParams } from '../misuse.js'
import { namesOf, pascalCase, type Definition } from './names.js'
import type { ToJsonSchema } from './types.js'
import { warnOfConverted } from './warnings.js'

const HOME = '#/components/schemas/'
/** A reference within a schema: to a definition or else to the root, and then on into that. */
const LOCAL = /^#(?!\/components\/)(?:\/(?:\$defs|definitions)\/([^/]+))?(.*)$/
/** A reference to a definition that has yet to be named, by its index. */
const PENDING = /^#\/components\/schemas\/~(\d+)/
const ROOT = ''
/** What libraries call a definition that the user has not named. */
const UNNAMED = /^(?:__schema)?\d*$/

/** Where in a document a schema is used. */
export interface Use {
  /** Begins the message of an error. */
  readonly who: string
  /** A name for its definitions that have none. */
  readonly name: string
}

/** The use of something within another. */
export function within(use: Use, what: string, separator = ': '): Use {
  return { who: use.who + separator + what, name: `${use.name} ${what}` }
}

/** The fields of OpenAPI under which a schema is of one side. */
const SIDES = new Map<string, Side>([
  ['parameters', 'input'],
  ['requestBody', 'input'],
  ['requestBodies', 'input'],
  ['responses', 'output'],
])
const MEDIA_TYPE = /^[\w*.+-]+\/[\w*.+-]/

/** The `components.schemas` of one document. */
export class Components {
  readonly #toJsonSchema: ToJsonSchema | undefined
  readonly #definitions: Definition[] = []
  /** The index of each definition, by its side, its content and that of all it refers to. */
  readonly #known = new Map<string, number>()

  constructor(toJsonSchema: ToJsonSchema | undefined) {
    this.#toJsonSchema = toJsonSchema
  }

  /** The JSON Schema that stands for a schema in the document. */
  describe(schema: StandardSchema, side: Side, use: Use): JSONSchema {
    const { who, name } = use
    let described: JSONSchema | undefined
    let reason = 'its library has no Standard JSON Schema'
    try {
      described = jsonSchemaOf(schema, side)
    } catch (error) {
      reason = `its library says: ${(error as Error).message}`
    }
    if (described) return this.adopt(described, side, name)
    try {
      described = withPrefixItems(this.#toJsonSchema?.(schema, side))
    } catch (error) {
      throw badParams(`${who}: toJsonSchema threw ${String(error)}`)
    }
    if (described) {
      warnOfConverted(schema, described, who)
      return this.adopt(described, side, name)
    }
    throw badParams(
      `${who}: the schema cannot be described, as ${reason}; give openapi the option toJsonSchema(schema), or in valibot wrap it in toStandardJsonSchema`,
    )
  }

  /** A copy of a user's fields, with a description in the place of each Standard Schema. */
  describeIn(fields: any, side: Side, use: Use): any {
    if (isUndescribed(fields)) return this.describe(fields, side, use)
    if (Array.isArray(fields)) return fields.map((item) => this.describeIn(item, side, use))
    if (!isPlainObject(fields)) return fields
    return mapValues(fields, (value, key) => {
      const inner = MEDIA_TYPE.test(key) && isUndescribed(value) ? { schema: value } : value
      const itsSide = isUndescribed(value) ? side : (SIDES.get(key) ?? side)
      return this.describeIn(inner, itsSide, within(use, key, '.'))
    })
  }

  /** Takes in a JSON Schema that stands alone, and returns it with references that hold here. */
  adopt(alone: JSONSchema, side: Side, fallbackName: string): JSONSchema {
    const json = JSON.stringify(alone, asJSONValue)
    const { $schema: _, $defs, definitions, ...root } = withOpenIntersections(JSON.parse(json))
    const own = new Map<string, JSONSchema>(
      Object.entries({ ...definitions, ...$defs, [ROOT]: root }),
    )
    const contentOf = contentsIn(own)

    const indexOf = (key: string): number => {
      const content = contentOf(key)
      let index = this.#known.get(side + content)
      if (index !== undefined) return index
      const name = UNNAMED.test(key) ? pascalCase(fallbackName) : key.replace(/[^\w.-]/g, '_')
      const definition: Definition = { name, side, fingerprint: fingerprintOf(content), schema: {} }
      this.#known.set(side + content, (index = this.#definitions.push(definition) - 1))
      definition.schema = moved(own.get(key))
      return index
    }
    const moved = (node: unknown): JSONSchema =>
      withReferences(node, (key, rest) => `${HOME}~${indexOf(key)}${rest}`)

    const inLine = moved(root)
    const index = this.#known.get(side + contentOf(ROOT))
    return index === undefined ? inLine : { $ref: `${HOME}~${index}` }
  }

  /** The schema that a reference leads to. Any other comes back as it is. */
  resolve(schema: JSONSchema): JSONSchema {
    const target = this.#definitionAt(schema)
    if (!target) return schema
    return this.resolve(nodeAt(target.schema, schema.$ref.replace(PENDING, '#')) ?? {})
  }

  #definitionAt({ $ref = '' }: JSONSchema): Definition | undefined {
    return this.#definitions[Number(PENDING.exec($ref)?.[1])]
  }

  /**
   * A copy of a document, with all the definitions among its components. No change to it reaches an
   * endpoint or another document.
   */
  finish(document: Record<string, any>): any {
    // A named schema that the user has listed under its own name is a definition already.
    const given = Object.entries<JSONSchema>(document.components?.schemas ?? {}).filter(
      ([name, schema]) => this.#definitionAt(schema)?.name !== name,
    )
    const schemas = new Map(given)
    const names = namesOf(this.#definitions, [...schemas.keys()])
    for (const [at, { side, schema }] of this.#definitions.entries())
      if (side === 'input' || !schemas.has(names[at]!)) schemas.set(names[at]!, schema)

    const components = { ...document.components, schemas: Object.fromEntries(schemas) }
    const text = JSON.stringify({ ...document, components }, (field, value: unknown) =>
      field === '$ref' && typeof value === 'string'
        ? value.replace(PENDING, (_, at: number) => HOME + names[at]!)
        : value,
    )
    return JSON.parse(text)
  }
}

/** The JSON Schema that zod makes has a hidden `~standard` too. */
function isUndescribed(value: unknown): value is StandardSchema {
  const hasHidden =
    Object.getOwnPropertyDescriptor(Object(value), '~standard')?.enumerable === false
  return isSchema(value) && !(hasHidden && isPlainObject(value))
}

/** zod says of an output that it has no other keys, where the input's are merely dropped. */
function fingerprintOf(content: string): string {
  return content.replaceAll(',"additionalProperties":false', '')
}

/** A default or a limit may be of a type that JSON lacks. */
function asJSONValue(_key: string, value: unknown): unknown {
  if (value instanceof Set) return [...value]
  if (value instanceof Map) return Object.fromEntries(value)
  return typeof value === 'bigint' ? Number(value) : value
}

/** A copy of a schema, with each local reference replaced. */
function withReferences(
  schema: unknown,
  replace: (key: string, rest: string) => string,
): JSONSchema {
  return mapSchema(schema, (node) => {
    const local = LOCAL.exec(node.$ref)
    return local ? { ...node, $ref: replace(unescapeSegment(local[1] ?? ROOT), local[2]!) } : node
  })
}

/** Serializes each definition with all that it reaches. Equal strings mean equal schemas. */
function contentsIn(own: ReadonlyMap<string, JSONSchema>): (key: string) => string {
  return once((key: string) => {
    const reached = new Set([key])
    const nodes: unknown[] = []
    for (const one of reached)
      nodes.push(
        one,
        withReferences(own.get(one), (next, rest) => (reached.add(next), next + rest)),
      )
    return JSON.stringify(nodes)
  }, new Map())
}
