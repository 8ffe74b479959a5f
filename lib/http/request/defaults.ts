// The declared defaults, for a direct call. A required value has an issue in the place of one.

import { libraryOf } from '../../schema/libraries.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import type { Field } from '../values/field.js'
import { missing } from '../values/issue.js'
import type { ObjectSchema } from '../values/object.js'
import { readThrough } from '../values/trial.js'
import { safeValidate } from '../values/validate.js'
import type { Declared, Values } from './declared.js'

/** A copy of the values, in which each absent one has its default. */
export async function withDefaults(
  given: Values,
  parts: readonly Declared[],
  body?: StandardSchema,
): Promise<Values> {
  const values = { ...given }

  async function fill(name: string, find: () => unknown): Promise<void> {
    if (!Object.hasOwn(values, name) || values[name] === undefined) values[name] = await find()
  }

  for (const { names, part } of parts) {
    const { whole, fields } = part
    if (whole?.reshapes) continue
    for (const [at, name] of names.entries()) {
      await fill(name, () =>
        whole ? defaultIn(whole, name, given) : (fields[at] as Field).read(undefined),
      )
    }
  }
  if (body) await fill('body', () => readThrough(body, []))
  return values
}

/** The key is asked alone where that can be done, since the given values are no longer inputs. */
async function defaultIn(
  { schema, shape, keys }: ObjectSchema,
  key: string,
  given: Values,
): Promise<unknown> {
  if (isSchema(shape[key])) return readThrough(shape[key], [])
  const alone = libraryOf(schema).pick?.(schema, key)
  const others = alone ? [] : Object.entries(given).filter(([name]) => keys.has(name))
  const result = await safeValidate(alone ?? schema, Object.fromEntries(others))
  return result.issues ? missing() : (result.value as Values)[key]
}
