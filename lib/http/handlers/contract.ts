// What a handler accepts and returns. `acceptsGET` and `endpoint` leave it on the handler for
// `openapi`.

import type { StandardSchema } from '../../schema/standard.js'
import type { HttpError } from '../errors/http-error.js'
import type { QueryProblem } from '../errors/problem.js'
import type { Part } from '../values/part.js'
import type { Credential } from './credential.js'

/** The parts of a request that hold named values. */
export type PartName = 'path' | 'query' | 'header' | 'cookie' | 'form'

/** The schema of every result, or one for each status. `null` stands for no body. */
export type Returns = StandardSchema | { readonly [status: number]: StandardSchema | null }

/** An error that an endpoint responds with. That of bad input lists its issues. */
export type AnsweredError = HttpError & { errors?: QueryProblem[] }

/** Any value. Where this is expected, the compiler keeps `'open'` from widening to `string`. */
type Anything =
  | ('' | 0 | boolean | {} | null)
  | readonly (Anything | undefined)[]
  | { readonly [key: string]: Anything | undefined }

/** An app's own format for the errors that an endpoint responds with. */
export interface ErrorFormat {
  /** The status of bad input, in place of 400. */
  readonly badInput?: number | undefined
  /** Returns the JSON to send, as `application/json`. Without it, that is the problem. */
  readonly body?: ((error: AnsweredError) => Anything | Promise<Anything>) | undefined
  /** The schema of what `body` returns. Its output is what is sent. */
  readonly schema?: StandardSchema | undefined
}

/** What the providers below an endpoint require of a client. */
export interface Demands {
  readonly parts: readonly { readonly in: PartName; readonly part: Part }[]
  readonly credentials: readonly Credential[]
  /** Whether one takes the body as it was sent. */
  readonly bytes: boolean
}

/** What is known of a handler's requests and responses. */
export interface Contract {
  /** Without `path`, the handler suits any route. */
  readonly parts: Partial<Record<PartName, Part>>
  /** They change with an override or a registry. */
  readonly demands?: () => Demands
  readonly body?: StandardSchema | undefined
  readonly returns?: Returns | undefined
  /** With `'throw'`, the framework responds to errors in a format of its own. */
  readonly errors?: ErrorFormat | 'throw' | undefined
  readonly status?: number | undefined
  /** The user's own fields for the OpenAPI operation. */
  readonly openapi?: Readonly<Record<string, any>> | undefined
}

/** Where a handler has its contract. Wrappers around the handler copy it along. */
export const CONTRACT: unique symbol = /* @__PURE__ */ Symbol.for('predecorate.http.contract')
