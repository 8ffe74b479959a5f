// A JSON body, through its schema.

import { after } from '../../pending.js'
import { pathOf, type SchemaResult, type StandardSchema } from '../../schema/standard.js'
import type { Reading } from '../values/part.js'
import { Refusal, Refusals } from '../values/refusal.js'
import { offer, refusalOf } from '../values/trial.js'
import { tooLarge, type Format, type Received } from './receive.js'

/** JSON, and the types that are built on it, such as `application/merge-patch+json`. */
export const JSON_FORMAT: Format = {
  type: 'application/json',
  types: /^\s*application\/(?:[\w.+-]+\+)?json\s*(?:;|$)/i,
}

/** Schemas and `JSON.stringify` recurse, and a deeper value might use up the stack. */
const MOST_LEVELS = 128

const whole = (refusal: Refusal): Refusals => new Refusals([['', refusal]])

/** The schema's output as the one value of the body, or the reasons why there is none. */
export function readJSON(schema: StandardSchema, received: Received, limit: number): Reading {
  if (received instanceof Refusal) return whole(received)
  if (received === '') return after(offer(schema, undefined), readingOfNothing)

  const value = typeof received === 'string' ? parse(received) : received.value
  const fault = value instanceof Refusal ? value : hazardIn(value, 1)
  if (fault) return whole(fault)
  const isMeasured = typeof received === 'string' || received.isMeasured
  if (!isMeasured && JSON.stringify(value).length > limit) throw tooLarge(limit)
  return after(offer(schema, value), readingOf)
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    return new Refusal(`is not valid JSON (${(error as Error).message})`)
  }
}

/** What no schema and no function should have to guard against. */
function hazardIn(value: unknown, level: number): Refusal | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  if (level > MOST_LEVELS) return new Refusal(`must be nested at most ${MOST_LEVELS} levels deep`)
  if (Object.hasOwn(value, '__proto__')) return new Refusal('must not have the key "__proto__"')
  for (const inner of Array.isArray(value) ? value : Object.values(value)) {
    const hazard = hazardIn(inner, level + 1)
    if (hazard) return hazard
  }
  return undefined
}

function readingOf(result: SchemaResult): unknown[] | Refusals {
  if (!result.issues) return [result.value]
  return new Refusals(
    Array.from(result.issues, (issue) => [pathOf(issue), refusalOf([{ message: issue.message }])]),
  )
}

function readingOfNothing(result: SchemaResult): unknown[] | Refusals {
  return result.issues ? whole(new Refusal('is required, and was empty')) : [result.value]
}
