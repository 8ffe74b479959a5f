// A function's result, through the schema that describes it.

import { after } from '../../pending.js'
import { outputOf } from '../../schema/input.js'
import { libraryOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { placesIn } from '../../schema/places.js'
import type { StandardSchema, Verdict } from '../../schema/standard.js'
import { offer } from './offer.js'

/** `JSON.stringify` makes `{}` of a set or a map, and throws on a bigint. */
const UNSPELLED = ['set', 'map', 'bigint', 'any']

const mayGiveUnspelled = /* @__PURE__ */ once((schema: StandardSchema) =>
  placesIn(libraryOf(schema).inputOf(schema), outputOf).some(({ input }) =>
    input.some(({ kind }) => UNSPELLED.includes(kind)),
  ),
)

/**
 * Validates a result. Where the schema has codecs, the result may also be what they give. With
 * `asJSON`, the output has a list for a set, an object for a map, and a number for a bigint.
 */
export function offerResult(
  schema: StandardSchema,
  result: unknown,
  asJSON: boolean,
): Verdict | Promise<Verdict> {
  const first = offer(schema, result)
  const isTaken = !(first instanceof Promise) && !first.issues
  if (isTaken && !(asJSON && mayGiveUnspelled(schema))) return first

  const finish = (verdict: Verdict): Verdict =>
    asJSON && !verdict.issues && mayGiveUnspelled(schema) ? spelledOrNot(verdict.value) : verdict
  return after(first, (verdict) =>
    verdict.issues && libraryOf(schema).encode
      ? after(offerEncoded(schema, result), (second) => finish(second ?? verdict))
      : finish(verdict),
  )
}

/** The verdict on the input that a result is the output of, if there is such an input. */
function offerEncoded(
  schema: StandardSchema,
  result: unknown,
): Verdict | undefined | Promise<Verdict | undefined> {
  const validate = (value: unknown): any => libraryOf(schema).encode!(schema, value)
  return after(offer({ '~standard': { validate } }, result), (encoded) =>
    encoded.issues ? undefined : offer(schema, encoded.value),
  )
}

/** Why a value has no JSON. */
class Unspellable extends Error {
  readonly path: PropertyKey[] = []
}

function spelledOrNot(output: unknown): Verdict {
  try {
    return { value: spelled(output) }
  } catch (error) {
    if (error instanceof Unspellable) return { issues: [error] }
    throw error
  }
}

/** Copies what it changes, since the function may hold the value. */
function spelled(value: any): unknown {
  if (typeof value?.toJSON === 'function') return value
  if (typeof value === 'bigint') return numberOf(value)
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Set) return spelled([...value])
  if (value instanceof Map) return spelled(objectOf(value))

  let copy = value
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const inner = value[key]
    const json = spelledAt(key, inner)
    if (Object.is(json, inner)) continue
    if (copy === value) copy = Array.isArray(value) ? [...value] : { ...value }
    copy[key] = json
  }
  return copy
}

function spelledAt(key: PropertyKey, value: unknown): unknown {
  try {
    return spelled(value)
  } catch (error) {
    if (error instanceof Unspellable) error.path.unshift(key)
    throw error
  }
}

function numberOf(value: bigint): number {
  if (Number.isSafeInteger(Number(value))) return Number(value)
  throw new Unspellable('a client would round a bigint of this size; send it as a string')
}

function objectOf(map: Map<unknown, unknown>): object {
  const hasPlainKeys = [...map.keys()].every(
    (key) => Object(key) !== key && typeof key !== 'symbol',
  )
  const object = hasPlainKeys ? Object.fromEntries(map) : {}
  if (Object.keys(object).length === map.size) return object
  throw new Unspellable('the keys of a map must be distinct as texts; send a list of pairs')
}
