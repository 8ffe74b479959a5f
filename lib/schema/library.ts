import type { Input } from './input.js'
import type { StandardSchema, ValidationResult } from './standard.js'

/** What is known of one schema library beyond Standard Schema. */
export interface Library {
  /** Whether a schema is one of this library's. */
  owns(schema: any): boolean
  /** The types that the schema accepts. */
  inputOf(schema: any): Input
  /** Whether an issue says that the value has the wrong type, and not that it breaks a rule. */
  isMismatch(issue: any): boolean
  /** The object schema of just one key, where the keys are not schemas themselves. */
  pick?(schema: any, key: string): StandardSchema
  /**
   * Replaces the library's own `validate`, where that is unsafe or wasteful. It returns nothing, or
   * throws, if the library's internals are not as expected.
   */
  validatorOf?(schema: any): Validator | undefined
  /** Runs the schema's codecs backward, from an output to its input. It may throw. */
  encode?(schema: any, output: unknown): ValidationResult | PromiseLike<ValidationResult>
}

/** Validates a value. Issues after the first `limit` may be left out. */
export type Validator = (
  value: unknown,
  limit: number,
) => ValidationResult | PromiseLike<ValidationResult>
