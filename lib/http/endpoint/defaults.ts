// The declared defaults, for a direct call. A required value has an issue in the place of one.

import { libraryOf } from '../../schema/libraries.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import type { Field } from '../values/field.js'
import type { ObjectSchema } from '../values/object.js'
import { offer } from '../values/offer.js'
import { missing, Refusals } from '../values/refusal.js'
import { readThrough } from '../values/schemas.js'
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
    const { whole, wanted } = part
    if (whole?.reshapes) continue
    for (const [at, name] of names.entries()) {
      await fill(name, () =>
        whole ? defaultIn(whole, name, given) : (wanted[at] as Field).read(undefined),
      )
    }
  }
  if (body) await fill('body', () => readThrough(body, []))
  return values
}

/** What the object schemas that reshape their output make of an empty request. */
export async function defaultsOfReshaped(parts: readonly Declared[]): Promise<Values | Refusals> {
  const values: Values = {}
  for (const { part } of parts.filter((one) => one.part.whole?.reshapes)) {
    const reading = await part.read({ sent: [] })
    if (reading instanceof Refusals) return reading
    Object.assign(values, reading[0])
  }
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
  const result = await offer(alone ?? schema, Object.fromEntries(others))
  return result.issues ? missing() : (result.value as Values)[key]
}
