// Query values through a Standard Schema. Each function gives a value, a refusal, `undefined` for
// an absent value, or a promise of one of these.

import { isThenable } from '../index.js'
import { spellIssues, type SchemaResult, type StandardSchema } from '../schema/standard.js'
import { after } from './pending.js'
import { Refusal } from './problem.js'

const MOST_SPELLED = 500

/** Issues that are about an item, and so tell that the schema did want a list. */
class ItemRefusal extends Refusal {}

export function validate(schema: StandardSchema, input: unknown): unknown {
  // A transform such as `JSON.parse` throws on a client's text, and that must not end the process.
  const thrown = (cause: unknown): Refusal => new Refusal('is not valid', cause)
  try {
    const result = schema['~standard'].validate(input)
    return isThenable(result) ? Promise.resolve(result).then(outputOf, thrown) : outputOf(result)
  } catch (error) {
    return thrown(error)
  }
}

function outputOf(result: SchemaResult): unknown {
  if (result.issues) {
    const Kind = result.issues[0]?.path?.length ? ItemRefusal : Refusal
    // Some libraries repeat the whole input in their message.
    return new Kind(spellIssues(result.issues).slice(0, MOST_SPELLED))
  }
  const { value } = result
  if (Number.isNaN(value)) return new Refusal('must be a number')
  return value instanceof Date && Number.isNaN(value.getTime())
    ? new Refusal('must be a date')
    : value
}

/** A lone text is tried as it is, and then as a list of one. */
export function validateLone(schema: StandardSchema, text: string): unknown {
  return after(validate(schema, text), (value) => {
    if (!(value instanceof Refusal)) return value
    return after(validate(schema, [text]), (list) =>
      list instanceof Refusal && !(list instanceof ItemRefusal) ? value : list,
    )
  })
}

/** What a schema makes of no value, or else `missing`. */
export function validateAbsent(schema: StandardSchema, missing: Refusal | undefined): unknown {
  return after(validate(schema, undefined), (value) => {
    // A coercing schema turns the absent value into the text "undefined".
    const coerced = typeof value === 'string' && /undefined/i.test(value)
    if (value instanceof Refusal)
      return missing && new Refusal(`${missing.detail} (${value.detail})`)
    return coerced ? missing : value
  })
}
