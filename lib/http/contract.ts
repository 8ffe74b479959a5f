// What a handler takes and gives. `acceptsGET` and `endpoint` leave it on the handler for
// `openapi`.

import type { StandardSchema } from '../schema/standard.js'
import type { Part } from './values/part.js'

/** The parts of a request that hold named values. */
export type PartName = 'path' | 'query' | 'header' | 'cookie' | 'form'

/** What is known of a handler's requests and answers. */
export interface Contract {
  /** Without `path`, the handler suits any route. */
  readonly parts: Partial<Record<PartName, Part>>
  readonly body?: StandardSchema | undefined
  readonly returns?: StandardSchema | undefined
  readonly status?: number | undefined
  /** The user's own fields for the OpenAPI operation. */
  readonly openapi?: Readonly<Record<string, any>> | undefined
}

/** Where a handler has its contract. Wrappers around the handler copy it along. */
export const CONTRACT: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.http.contract')
