// A JSON body, through its schema.

import { isPlainObject } from '../../index.js'
import { after } from '../../pending.js'
import { isObject, type Input } from '../../schema/input.js'
import { inputOf, libraryOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { keysTo, pathOf } from '../../schema/standard.js'
import type { SchemaIssue, StandardSchema, Verdict } from '../../schema/standard.js'
import { daterFor, type Dater, type Pass } from '../values/json-dates.js'
import { offer, Thrown } from '../values/offer.js'
import { invalid, isBlank, itemsOf, sentOf, type Sent } from '../values/pairs.js'
import type { Reading } from '../values/part.js'
import { Refusal, Refusals } from '../values/refusal.js'
import { SCALARS } from '../values/scalars.js'
import { refusalOf } from '../values/trial.js'
import type { Format, Received } from './receive.js'
import { tooLarge } from './sent.js'
import { charsetOf, decodeDocument, isLegacy, MISDECODED } from './text.js'

/** JSON, and the types that are built on it, such as `application/merge-patch+json`. */
export const JSON_FORMAT: Format = {
  type: 'application/json',
  types: /^\s*application\/(?:[\w.+-]+\+)?json\s*(?:;|$)/i,
  decode: (bytes, type) => decodeDocument(bytes, charsetOf(type)),
}

/** Schemas and `JSON.stringify` recurse, and a deeper value might use up the stack. */
const MAX_DEPTH = 128

const whole = (refusal: Refusal): Refusals => new Refusals([['', refusal]])

/** The schema's output as the one value of the body, or its issues. */
export function readJSON(schema: StandardSchema, received: Received, limit: number): Reading {
  if (received instanceof Refusal) return whole(received)
  if (received === '') return after(offer(schema, undefined), readingOfNothing)

  const value = typeof received === 'string' ? parse(received) : safe(received.value)
  if (value instanceof Refusal) return whole(value)
  if (typeof received !== 'string') {
    if (!received.isMeasured && JSON.stringify(value).length > limit) throw tooLarge(limit)
    if (isLegacy(received.charset) && JSON.stringify(value).includes('\uFFFD'))
      return whole(MISDECODED)
  }
  const dater = daterOf(schema)
  return dater ? readWithDates(schema, value, dater) : after(offer(schema, value), readingOf)
}

const daterOf = /* @__PURE__ */ once((schema: StandardSchema) => daterFor(inputOf(schema)) ?? null)

/** A string that the schema may take as a date or as it is gets validated as a string first. */
function readWithDates(schema: StandardSchema, sent: unknown, dater: Dater): Reading {
  const pass: Pass = { prefersDates: false, hadChoice: false, unread: [] }

  /** "Expected a date" does not tell a client of JSON what to send. */
  function issueAt(issue: SchemaIssue): Refusal | undefined {
    const got: any = keysTo(issue).reduce((value: any, key) => value?.[key], sent)
    if (!pass.unread.includes(got) || !libraryOf(schema).isMismatch(issue)) return undefined
    return new Refusal(`must be ${SCALARS.get(Date)!.expected}`, { got })
  }
  return after(offer(schema, dater(sent, pass)), (first) => {
    if (!first.issues || !pass.hadChoice) return readingOf(first, issueAt)
    const second = offer(schema, dater(sent, { ...pass, prefersDates: true }))
    return after(second, (verdict) => readingOf(verdict.issues ? first : verdict, issueAt))
  })
}

/** Whether a field of a form takes only objects, or arrays of them, which JSON alone can spell. */
export function takesJSON(input: Input): boolean {
  const kinds = input.flatMap((want) => {
    if (want.kind !== 'list') return [want]
    const { first, rest } = want.items()
    return [...first.flat(), ...rest]
  })
  return kinds.length > 0 && kinds.every(isObject)
}

const fieldDaterOf = /* @__PURE__ */ once((input: Input) => daterFor(input) ?? null)

/** Parses such a field. An array may come as one JSON array, or as one value for each item. */
export function parseJSONField(sent: Sent, input: Input): Sent | undefined {
  const texts = itemsOf(sent, undefined).filter((text): text is string => !isBlank(text))
  if (texts.length === 0) return undefined
  const values = texts.map(parse)
  const issue = values.find((value) => value instanceof Refusal)
  if (issue) return invalid(issue)

  const isItems = values.length > 1 || (isPlainObject(values[0]) && !input.some(isObject))
  const parsed = isItems ? values : values[0]
  const pass: Pass = { prefersDates: false, hadChoice: false, unread: [] }
  const value = fieldDaterOf(input)?.(parsed, pass) ?? parsed
  return { ...sentOf(Array.isArray(value) ? value.map(() => 'JSON') : texts), value, isSplit: true }
}

function parse(text: string): unknown {
  try {
    return safe(JSON.parse(text))
  } catch (error) {
    return new Refusal(`is not valid JSON (${(error as Error).message})`)
  }
}

const safe = (value: unknown): unknown => hazardIn(value, 1) ?? value

/** What no schema and no function should have to guard against. */
function hazardIn(value: any, level: number): Refusal | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  if (level > MAX_DEPTH) return new Refusal(`must be nested at most ${MAX_DEPTH} levels deep`)
  if (Array.isArray(value)) {
    for (const item of value) {
      const hazard = typeof item === 'object' && hazardIn(item, level + 1)
      if (hazard) return hazard
    }
    return undefined
  }
  // This runs for every object of a body, and `for…in` makes no array of its values.
  for (const key in value) {
    if (key === '__proto__') return new Refusal('must not have the key "__proto__"')
    const hazard = typeof value[key] === 'object' && hazardIn(value[key], level + 1)
    if (hazard) return hazard
  }
  return undefined
}

function readingOf(
  verdict: Verdict,
  issueAt?: (issue: SchemaIssue) => Refusal | undefined,
): unknown[] | Refusals {
  if (!verdict.issues) return [verdict.value]
  const refusals = verdict.issues.map((issue) => {
    const alone = issue instanceof Thrown ? issue : { message: issue.message }
    return [pathOf(issue), refusalOf([alone], issueAt?.(issue))] as const
  })
  return new Refusals(refusals, verdict.unlisted)
}

function readingOfNothing(verdict: Verdict): unknown[] | Refusals {
  return verdict.issues ? whole(new Refusal('is required, and was empty')) : [verdict.value]
}
