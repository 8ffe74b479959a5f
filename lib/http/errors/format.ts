// The types of an app's own format for errors.

import type { StandardSchema } from '../../schema/standard.js'
import type { HttpError } from './http-error.js'
import type { QueryProblem } from './problem.js'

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
