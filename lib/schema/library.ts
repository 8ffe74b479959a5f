import type { Input } from './input.js'
import type { StandardSchema, Verdict } from './standard.js'

/** What is known of one schema library beyond Standard Schema. Its schemas are known by shape. */
export interface Library {
  /** Whether a schema is one of this library's. */
  made(schema: any): boolean
  /** What the schema takes. */
  inputOf(schema: any): Input
  /** Whether an issue says that the value is of the wrong kind, and not that it breaks a rule. */
  isMismatch(issue: any): boolean
  /** The object schema of just one key, where its keys are no schemas by themselves. */
  pick?(schema: any, key: string): StandardSchema
  /** Stands in for the library's own `validate`, where that is unsafe or wasteful. */
  validatorOf?(schema: any): Validator
  /** Runs the schema's codecs backward, from an output to its input. It may throw. */
  encode?(schema: any, output: unknown): Verdict | PromiseLike<Verdict>
}

/** Validates a value. No more than `most` of its issues need be listed. */
export type Validator = (value: unknown, most: number) => Verdict | PromiseLike<Verdict>
