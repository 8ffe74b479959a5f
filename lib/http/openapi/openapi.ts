import { isPlainObject } from '../../index.js'
import { badParams } from '../misuse.js'
import { Components } from './components.js'
import { Names, pascalCase } from './names.js'
import { operationFor } from './operation.js'
import { routesIn, type Route } from './routes.js'
import type { Schemes } from './security.js'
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
  const components = new Components(toJsonSchema)
  const ids = new Names(statedIds(routes))
  const document = components.describeIn(given, 'output', { who: 'openapi: fields', name: '' })

  // Names are given out in this order, so that none depends on that of the table.
  const operations = new Map<Route, Record<string, unknown>>()
  const schemes: Schemes = new Map()
  for (const route of [...routes].sort(byPathAndMethod)) {
    const { who, method, template, contract } = route
    // A function's own name would change under a minifier.
    const name: string =
      contract.openapi?.operationId ??
      ids.claim(method + pascalCase(template.replaceAll('{', ' by ')))
    operations.set(route, operationFor(route, components, schemes, { who, name }))
  }

  const securitySchemes = {
    ...Object.fromEntries(schemes),
    ...document.components?.securitySchemes,
  }
  if (Object.keys(securitySchemes).length > 0) {
    document.components = { ...document.components, securitySchemes }
    // The document's own `security` stands for a check in middleware, which covers every route.
    if (!document.security) for (const operation of operations.values()) operation.security ??= []
  }
  const paths = { ...document.paths }
  for (const route of routes)
    paths[route.template] = { ...paths[route.template], [route.method]: operations.get(route) }
  return components.finish({ openapi: '3.1.0', ...document, paths })
}

function byPathAndMethod(one: Route, other: Route): number {
  return `${one.template} ${one.method}` < `${other.template} ${other.method}` ? -1 : 1
}

function checkFields(fields: unknown): void {
  const { info, toJsonSchema } = isPlainObject(fields) ? fields : ({} as DocumentFields)
  if (typeof info?.title !== 'string' || typeof info.version !== 'string') {
    throw badParams('openapi: the second argument must have info: { title, version }, both strings')
  }
  if (toJsonSchema !== undefined && typeof toJsonSchema !== 'function')
    throw badParams('openapi: toJsonSchema must be a function', {
      got: toJsonSchema,
    })
}

/** The ids that endpoints state for themselves. Clients are named by them, so none is changed. */
function statedIds(routes: readonly Route[]): string[] {
  const ids = new Set<string>()
  for (const { who, contract } of routes) {
    const id: string | undefined = contract.openapi?.operationId
    if (id === undefined) continue
    if (ids.has(id)) {
      throw badParams(`${who}: another route has the operationId "${id}"; state another, or none`)
    }
    ids.add(id)
  }
  return [...ids]
}
