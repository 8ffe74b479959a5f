import { DecorationError, isPlainObject, isThenable, layerLabel, postdecoration } from '../index.js'
import { kindsBehind } from '../schema/files.js'
import { isObject } from '../schema/input.js'
import { inputOf, validate } from '../schema/libraries.js'
import {
  isSchema,
  formatIssues,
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

const CHECK_EACH =
  'the result yields its items one by one; to check each, write mapEach(returns(schema)((item) => item))'

/** Whether a result is an iterator, a stream or another async iterable. */
function isLazy(result: any): boolean {
  return Boolean(result?.[Symbol.asyncIterator] ?? (result?.[Symbol.iterator] && result.next))
}

/** Whether a schema describes fields that an iterable has itself, as a page of items does. */
function describesFields(schema: StandardSchema, iterable: any, output: object): boolean {
  const shapes = kindsBehind(inputOf(schema))
    .filter(isObject)
    .map(({ shape }) => shape)
  const keys = [output, ...shapes].flatMap((object) => Object.keys(object))
  return keys.some((key) => shapes.length === 0 || key in iterable)
}

/**
 * Checks the result against a Standard Schema, and returns the schema's output.
 * @example const loadUser = returns(z.object({ id: z.number() }))(fetchUser)
 */
export const returns = /* @__PURE__ */ postdecoration(
  (result, call, schema: StandardSchema): unknown => {
    const outputOf = (checked: SchemaResult): unknown => {
      // An object schema whose keys are all optional accepts a stream, and makes `{}` of it.
      const isEmptied =
        !checked.issues &&
        checked.value !== result &&
        isPlainObject(checked.value) &&
        isLazy(result) &&
        !describesFields(schema, result, checked.value)
      if (!checked.issues && !isEmptied) return checked.value
      const subject = layerLabel('returns', call.name)
      if (!checked.issues) throw new DecorationError('BAD_RESULT', `${subject}: ${CHECK_EACH}`)
      const hint = isLazy(result) ? `; ${CHECK_EACH}` : ''
      throw new ResultError(`${subject}: ${formatIssues(checked.issues)}${hint}`, checked.issues)
    }
    const checked = validate(schema, result)
    return isThenable(checked) ? checked.then(outputOf) : outputOf(checked)
  },
  {
    name: 'returns',
    params: 'required',
    check(schema: unknown): void {
      if (isSchema(schema)) return
      throw new DecorationError('BAD_PARAMS', 'returns: expected a Standard Schema', {
        got: schema,
      })
    },
  },
) as unknown as Returns // The effect depends on the schema, which a hook's own type cannot say.
