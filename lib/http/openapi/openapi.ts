import { DecorationError, isPlainObject } from '../../index.js'
import { Components } from './components.js'
import { Names, pascalCase } from './names.js'
import { operationFor } from './operation.js'
import { routesIn, type Route } from './routes.js'
import type { CheckedDocument, DocumentFields, OpenAPIDocument, Routes } from './types.js'

/**
 * Describes handlers as an OpenAPI 3.1 document. The fields of the second argument go into it.
 * @example openapi({ '/notes/:id': { GET: getNote } }, { info: { title: 'Notes', version: '1' } })
 */
export function openapi<const Fields extends DocumentFields>(
  table: Routes,
  fields: Fields & CheckedDocument<Fields>,
): OpenAPIDocument {
  checkFields(fields)
  const { toJsonSchema, ...given }: Record<string, any> = fields
  const routes = routesIn(table)
  const components = new Components(given.components?.schemas ?? {}, toJsonSchema)
  const ids = new Names(statedIds(routes))

  const paths: OpenAPIDocument['paths'] = { ...given.paths }
  for (const { who, method, template, names, contract } of routes) {
    // A function's own name would change under a minifier.
    const name: string =
      contract.openapi?.operationId ??
      ids.claim(method + pascalCase(template.replaceAll('{', ' by ')))
    const operation = operationFor(contract, names, components, { who, name })
    paths[template] = { ...paths[template], [method]: operation }
  }

  const all = { ...given.components, schemas: components.schemas }
  // A copy, so that a change to one document reaches no endpoint and no other document.
  return JSON.parse(JSON.stringify({ openapi: '3.1.0', ...given, paths, components: all }))
}

function checkFields(fields: unknown): void {
  const { info, toJsonSchema } = isPlainObject(fields) ? fields : ({} as DocumentFields)
  if (typeof info?.title !== 'string' || typeof info.version !== 'string') {
    throw new DecorationError(
      'BAD_PARAMS',
      'openapi: the second argument must have info: { title, version }, both strings',
    )
  }
  if (toJsonSchema !== undefined && typeof toJsonSchema !== 'function') {
    throw new DecorationError('BAD_PARAMS', 'openapi: toJsonSchema must be a function', {
      got: toJsonSchema,
    })
  }
}

/** The ids that endpoints state for themselves. Clients are named by them, so none is changed. */
function statedIds(routes: readonly Route[]): string[] {
  const ids = new Set<string>()
  for (const { who, contract } of routes) {
    const id: string | undefined = contract.openapi?.operationId
    if (id === undefined) continue
    if (ids.has(id)) {
      throw new DecorationError(
        'BAD_PARAMS',
        `${who}: another route has the operationId "${id}"; state another, or none`,
      )
    }
    ids.add(id)
  }
  return [...ids]
}
