// The schemas of a document. A `$ref` there counts from the document's root, so whatever a schema
// refers to within itself moves to `components`.

import { DecorationError } from '../../index.js'
import { jsonSchemaOf, type JSONSchema, type Side } from '../../schema/describe.js'
import type { StandardSchema } from '../../schema/standard.js'
import { Names, pascalCase } from './names.js'
import type { ToJsonSchema } from './types.js'

const HOME = '#/components/schemas/'
/** A reference within a schema: to a definition or else to the root, and then on into that. */
const LOCAL = /^#(?!\/components\/)(?:\/(?:\$defs|definitions)\/([^/]+))?(.*)$/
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

/** The `components.schemas` of one document. */
export class Components {
  readonly schemas: Record<string, JSONSchema>
  readonly #names: Names
  readonly #toJsonSchema: ToJsonSchema | undefined
  /** The name of each definition, by its content and that of all it refers to. */
  readonly #known = new Map<string, string>()

  constructor(given: Record<string, JSONSchema>, toJsonSchema: ToJsonSchema | undefined) {
    this.schemas = { ...given }
    this.#names = new Names(Object.keys(given))
    this.#toJsonSchema = toJsonSchema
  }

  /** The JSON Schema that stands for a schema in the document. */
  describe(schema: StandardSchema, side: Side, { who, name }: Use): JSONSchema {
    let described: object | undefined
    let reason = 'its library has no Standard JSON Schema'
    try {
      described = jsonSchemaOf(schema, side)
    } catch (error) {
      reason = `its library says: ${(error as Error).message}`
    }
    described ??= this.#toJsonSchema?.(schema, side)
    if (described) return this.adopt(described, name)
    throw new DecorationError(
      'BAD_PARAMS',
      `${who}: the schema cannot be described, as ${reason}; give openapi the option toJsonSchema(schema), or in valibot wrap it in toStandardJsonSchema`,
    )
  }

  /** Takes in a JSON Schema that stands alone, and gives it with references that hold here. */
  adopt(alone: JSONSchema, fallbackName: string): JSONSchema {
    const { $schema: _, $defs, definitions, ...root } = alone
    const own = new Map<string, JSONSchema>(
      Object.entries({ ...definitions, ...$defs, [ROOT]: root }),
    )
    const contentOf = contentsIn(own)

    const nameOf = (key: string): string => {
      const content = contentOf(key)
      let name = this.#known.get(content)
      if (name) return name
      name = this.#names.claim(
        UNNAMED.test(key) ? pascalCase(fallbackName) : key.replace(/[^\w.-]/g, '_'),
      )
      this.#known.set(content, name)
      this.schemas[name] = moved(own.get(key))
      return name
    }
    const moved = (node: unknown): JSONSchema =>
      withReferences(node, (key, rest) => HOME + nameOf(key) + rest)

    const inLine = moved(root)
    const named = this.#known.get(contentOf(ROOT))
    return named ? { $ref: HOME + named } : inLine
  }

  /** The schema that a reference leads to. Any other comes back as it is. */
  resolve(schema: JSONSchema): JSONSchema {
    const target = schema.$ref?.startsWith(HOME) && this.schemas[schema.$ref.slice(HOME.length)]
    return target ? this.resolve(target) : schema
  }
}

/** A copy of a node as JSON would hold it, with each local reference replaced. */
function withReferences(node: unknown, replace: (key: string, rest: string) => string): JSONSchema {
  const text = JSON.stringify(node, (field, value: unknown) => {
    if (typeof value === 'bigint') return Number(value)
    const local = field === '$ref' && typeof value === 'string' && LOCAL.exec(value)
    return local ? replace(unescaped(local[1] ?? ROOT), local[2]!) : value
  })
  return JSON.parse(text)
}

function unescaped(pointer: string): string {
  return decodeURIComponent(pointer).replaceAll('~1', '/').replaceAll('~0', '~')
}

/** Gives the way to spell a definition with all that it reaches. Equal texts mean equal schemas. */
function contentsIn(own: ReadonlyMap<string, JSONSchema>): (key: string) => string {
  const contents = new Map<string, string>()
  return (key) => {
    if (contents.has(key)) return contents.get(key)!
    const reached = new Set([key])
    const nodes: unknown[] = []
    for (const one of reached)
      nodes.push(
        one,
        withReferences(own.get(one), (next, rest) => (reached.add(next), next + rest)),
      )
    return contents.set(key, JSON.stringify(nodes)).get(key)!
  }
}
