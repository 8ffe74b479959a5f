import { DecorationError, layerLabel, isThenable, postdecoration } from '../index.js'
import { validate } from '../schema/libraries.js'
import {
  isSchema,
  spellIssues,
  type SchemaIssue,
  type SchemaResult,
  type StandardSchema,
} from '../schema/standard.js'
import type { Returns } from './types.js'

/** Thrown when a result fails the schema given to `returns`. */
export class ResultError extends Error {
  override name = 'ResultError'
  /** What the schema found wrong. */
  readonly issues: readonly SchemaIssue[]

  constructor(message: string, issues: readonly SchemaIssue[]) {
    super(message)
    this.issues = issues
  }
}

/**
 * Checks the result against a Standard Schema, and gives the schema's output.
 * @example const loadUser = returns(z.object({ id: z.number() }))(fetchUser)
 */
export const returns = /* @__PURE__ */ postdecoration(
  (result, call, schema: StandardSchema): unknown => {
    const outputOf = (checked: SchemaResult): unknown => {
      if (!checked.issues) return checked.value
      const subject = layerLabel('returns', call.name)
      throw new ResultError(`${subject}: ${spellIssues(checked.issues)}`, checked.issues)
    }
    const checked = validate(schema, result)
    return isThenable(checked) ? checked.then(outputOf) : outputOf(checked)
  },
  {
    name: 'returns',
    params: 'required',
    check(schema: unknown): void {
      if (isSchema(schema)) return
      throw new DecorationError('BAD_PARAMS', 'returns: give it a Standard Schema', { got: schema })
    },
  },
) as unknown as Returns // The effect depends on the schema, which a hook's own type cannot say.
