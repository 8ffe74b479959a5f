// What a handler accepts and returns. `acceptsGET` and `endpoint` leave it on the handler for
// `openapi`.

import type { StandardSchema } from '../../schema/standard.js'
import type { ErrorFormat } from '../errors/format.js'
import type { Requirement } from '../request/types.js'
import type { Part, PartName } from '../values/part.js'

/** The schema of every result, or one for each status. `null` stands for no body. */
export type Returns = StandardSchema | { readonly [status: number]: StandardSchema | null }

/** What is known of a handler's requests and responses. */
export interface Contract {
  /** Without `path`, the handler suits any route. */
  readonly parts: Partial<Record<PartName, Part>>
  /** Those of an endpoint's providers. They change with an override or a registry. */
  readonly requirements?: () => readonly Requirement[]
  readonly body?: StandardSchema | undefined
  readonly returns?: Returns | undefined
  /** With `'throw'`, the framework responds to errors in a format of its own. */
  readonly errors?: ErrorFormat | 'throw' | undefined
  readonly status?: number | undefined
  /** The user's own fields for the OpenAPI operation. */
  readonly openapi?: Readonly<Record<string, any>> | undefined
}

/**
 * Where a handler has its contract. Wrappers around the handler copy it along. The number changes
 * whenever the shape of a contract does.
 */
export const CONTRACT: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.http.contract.2')
