import type { type as arkType } from 'arktype' with { 'resolution-mode': 'import' }
import { endpoint, openapi } from 'predecorate/http'
import { z } from 'zod'

declare const type: typeof arkType

// Every field of an operation may be given, with schemas and extensions at any depth.
endpoint({
  openapi: {
    summary: 'Find',
    tags: ['notes'],
    'x-cost': { credits: 1 },
    security: [{ key: [] }, {}],
    parameters: [
      { name: 'q', in: 'query', example: { a: 1 } },
      { $ref: '#/components/parameters/P' },
    ],
    responses: {
      404: {
        content: { 'application/json': { schema: z.object({ hint: z.string() }) }, 'text/csv': {} },
        headers: { 'retry-after': { schema: type('number') } },
        links: { all: { operationId: 'list' } },
      },
      '401': {},
      '4XX': {},
      default: {},
    },
  },
})

// So may fields that were kept in a variable, of whatever type.
interface Described {
  description: string
}
declare const described: Described
declare const untyped: Record<string, unknown>
const shared = { tags: ['notes'], parameters: [{ name: 'q', in: 'query' }] }
endpoint({ openapi: { ...shared, responses: { 404: described } } })
endpoint({ openapi: { responses: untyped } })
endpoint({ openapi: untyped })

// @ts-expect-error: a misspelt field
endpoint({ openapi: { sumary: 'Find', tags: [] } })
// @ts-expect-error: a field of the wrong type
endpoint({ openapi: { tags: 'notes' } })
// @ts-expect-error: a misspelt field of a response
endpoint({ openapi: { responses: { 404: { descripton: 'None', content: {} } } } })
// @ts-expect-error: a misspelt status
endpoint({ openapi: { responses: { 404: {}, defalt: {} } } })
// @ts-expect-error: a misspelt field of a parameter
endpoint({ openapi: { parameters: [{ name: 'q', in: 'query', descripton: 'Words' }] } })

const info = { title: 'Notes', version: '1' }
const document = openapi(
  {},
  {
    info: { ...info, license: { name: 'MIT' }, 'x-logo': 'logo.png' },
    components: { schemas: { Id: z.int() }, securitySchemes: { key: { type: 'http' } } },
    toJsonSchema: (schema, io) => z.toJSONSchema(schema, { io }),
  },
)
openapi({}, document)
openapi({}, { info, paths: untyped })
// @ts-expect-error: a misspelt field of the document
openapi({}, { info, server: [] })
// @ts-expect-error: a misspelt field of its info
openapi({}, { info: { ...info, descripton: 'Notes' } })

// A result may be the output of a codec, but not that of a transform.
const at = z.codec(z.iso.datetime(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toJSON(),
})
const parsed = z.string().transform((text) => new Date(text))
endpoint({ returns: z.array(z.object({ at: at.optional() })) })(() => [{ at: new Date() }])
// @ts-expect-error: the transform takes a string
endpoint({ returns: z.object({ at: parsed }) })(() => ({ at: new Date() }))

const Tree = z.object({
  get kids() {
    return z.array(Tree)
  },
})
endpoint({ returns: Tree })(() => ({ kids: [] }))
