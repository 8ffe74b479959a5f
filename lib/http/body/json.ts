// A JSON body, through its schema.

import { after } from '../../pending.js'
import { libraryOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { keysTo, pathOf } from '../../schema/standard.js'
import type { SchemaIssue, StandardSchema, Verdict } from '../../schema/standard.js'
import { daterFor, type Dater, type Pass } from '../values/json-dates.js'
import { offer, Thrown } from '../values/offer.js'
import type { Reading } from '../values/part.js'
import { Refusal, Refusals } from '../values/refusal.js'
import { SCALARS } from '../values/scalars.js'
import { refusalOf } from '../values/trial.js'
import type { Format, Received } from './receive.js'
import { tooLarge } from './sent.js'
import { textOf } from './text.js'

/** JSON, and the types that are built on it, such as `application/merge-patch+json`. */
export const JSON_FORMAT: Format = {
  type: 'application/json',
  types: /^\s*application\/(?:[\w.+-]+\+)?json\s*(?:;|$)/i,
  decode: textOf,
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
  const dater = daterOf(schema)
  return dater ? readWithDates(schema, value, dater) : after(offer(schema, value), readingOf)
}

const daterOf = /* @__PURE__ */ once(
  (schema: StandardSchema) => daterFor(libraryOf(schema).inputOf(schema)) ?? null,
)

/** A text that may be a date or stay text is first offered as it is. */
function readWithDates(schema: StandardSchema, sent: unknown, dater: Dater): Reading {
  const pass: Pass = { prefersDates: false, hadChoice: false, unread: [] }

  /** "Expected a date" does not tell a client of JSON what to send. */
  function faultAt(issue: SchemaIssue): Refusal | undefined {
    const got: any = keysTo(issue).reduce((value: any, key) => value?.[key], sent)
    if (!pass.unread.includes(got) || !libraryOf(schema).isMismatch(issue)) return undefined
    return new Refusal(`must be ${SCALARS.get(Date)!.expected}`, { got })
  }
  return after(offer(schema, dater(sent, pass)), (first) => {
    if (!first.issues || !pass.hadChoice) return readingOf(first, faultAt)
    const second = offer(schema, dater(sent, { ...pass, prefersDates: true }))
    return after(second, (verdict) => readingOf(verdict.issues ? first : verdict, faultAt))
  })
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    return new Refusal(`is not valid JSON (${(error as Error).message})`)
  }
}

/** What no schema and no function should have to guard against. */
function hazardIn(value: any, level: number): Refusal | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  if (level > MOST_LEVELS) return new Refusal(`must be nested at most ${MOST_LEVELS} levels deep`)
  if (Array.isArray(value)) {
    for (const item of value) {
      const hazard = typeof item === 'object' && hazardIn(item, level + 1)
      if (hazard) return hazard
    }
    return undefined
  }
  // This runs for every object of a body, and `for…in` makes no list of its values.
  for (const key in value) {
    if (key === '__proto__') return new Refusal('must not have the key "__proto__"')
    const hazard = typeof value[key] === 'object' && hazardIn(value[key], level + 1)
    if (hazard) return hazard
  }
  return undefined
}

function readingOf(
  verdict: Verdict,
  faultAt?: (issue: SchemaIssue) => Refusal | undefined,
): unknown[] | Refusals {
  if (!verdict.issues) return [verdict.value]
  const refusals = verdict.issues.map((issue) => {
    const alone = issue instanceof Thrown ? issue : { message: issue.message }
    return [pathOf(issue), refusalOf([alone], faultAt?.(issue))] as const
  })
  return new Refusals(refusals, verdict.unlisted)
}

function readingOfNothing(verdict: Verdict): unknown[] | Refusals {
  return verdict.issues ? whole(new Refusal('is required, and was empty')) : [verdict.value]
}
