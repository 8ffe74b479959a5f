// A JSON body, through its schema.

import { isPlainObject } from '../../index.js'
import { after } from '../../pending.js'
import { asDescribed, isObject, itemsIn, type Input } from '../../schema/input.js'
import { inputOf, libraryOf } from '../../schema/libraries.js'
import { once } from '../../schema/once.js'
import { keysTo, pathOf } from '../../schema/standard.js'
import type { SchemaIssue, StandardSchema, ValidationResult } from '../../schema/standard.js'
import { Issue, ofWhole, PartIssues } from '../values/issue.js'
import { dateReviverFor, type DateReviver, type Pass } from '../values/json-dates.js'
import { invalid, isBlank, itemsOf, sentOf, type Sent } from '../values/pairs.js'
import type { Reading } from '../values/part.js'
import { SCALARS } from '../values/scalars.js'
import { issueOf } from '../values/trial.js'
import { safeValidate, Thrown } from '../values/validate.js'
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

/** The schema's output as the one value of the body, or its issues. */
export function readJSON(schema: StandardSchema, received: Received, limit: number): Reading {
  if (received instanceof Issue) return ofWhole(received)
  if (received === '') return after(safeValidate(schema, undefined), readingOfNothing)

  const value = typeof received === 'string' ? parse(received) : safe(received.value)
  if (value instanceof Issue) return ofWhole(value)
  if (typeof received !== 'string') {
    if (!received.isMeasured && JSON.stringify(value).length > limit) throw tooLarge(limit)
    if (isLegacy(received.charset) && JSON.stringify(value).includes('\uFFFD'))
      return ofWhole(MISDECODED)
  }
  const revive = reviverOf(inputOf(schema))
  return revive
    ? readWithDates(schema, value, revive)
    : after(safeValidate(schema, value), readingOf)
}

const reviverOf = /* @__PURE__ */ once((input: Input) => dateReviverFor(input) ?? null)

const firstPass = (): Pass => ({ prefersDates: false, hadChoice: false, unread: [] })

/** A string that the schema may take as a date or as it is gets validated as a string first. */
function readWithDates(schema: StandardSchema, sent: unknown, revive: DateReviver): Reading {
  const pass = firstPass()

  /** "Expected a date" does not tell a client of JSON what to send. */
  function issueAt(issue: SchemaIssue): Issue | undefined {
    const got: any = keysTo(issue).reduce((value: any, key) => value?.[key], sent)
    if (!pass.unread.includes(got) || !libraryOf(schema).isMismatch(issue)) return undefined
    return new Issue(`must be ${SCALARS.get(Date)!.expected}`, { got })
  }
  return after(safeValidate(schema, revive(sent, pass)), (first) => {
    if (!first.issues || !pass.hadChoice) return readingOf(first, issueAt)
    const second = safeValidate(schema, revive(sent, { ...pass, prefersDates: true }))
    return after(second, (result) => readingOf(result.issues ? first : result, issueAt))
  })
}

/** Whether a field of a form takes only objects, or arrays of them, which JSON alone can spell. */
export function takesJSON(input: Input): boolean {
  const kinds = asDescribed(input).flatMap((node) =>
    node.kind === 'array' ? asDescribed(itemsIn(node)) : node,
  )
  return kinds.length > 0 && kinds.every(isObject)
}

/** Parses such a field. An array may come as one JSON array, or as one value for each item. */
export function parseJSONField(sent: Sent, input: Input): Sent | undefined {
  const strings = itemsOf(sent, undefined).filter((text): text is string => !isBlank(text))
  if (strings.length === 0) return undefined
  const values = strings.map(parse)
  const issue = values.find((value) => value instanceof Issue)
  if (issue) return invalid(issue)

  const isItems =
    values.length > 1 || (isPlainObject(values[0]) && !asDescribed(input).some(isObject))
  const parsed = isItems ? values : values[0]
  const value = reviverOf(input)?.(parsed, firstPass()) ?? parsed
  return {
    ...sentOf(Array.isArray(value) ? value.map(() => 'JSON') : strings),
    value,
    isSplit: true,
  }
}

function parse(text: string): unknown {
  try {
    return safe(JSON.parse(text))
  } catch (error) {
    return new Issue(`is not valid JSON (${(error as Error).message})`)
  }
}

const safe = (value: unknown): unknown => structureIssue(value, 1) ?? value

/** What no schema and no function should have to guard against. */
function structureIssue(value: any, level: number): Issue | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  if (level > MAX_DEPTH) return new Issue(`must be nested at most ${MAX_DEPTH} levels deep`)
  if (Array.isArray(value)) {
    for (const item of value) {
      const issue = typeof item === 'object' && structureIssue(item, level + 1)
      if (issue) return issue
    }
    return undefined
  }
  // This runs for every object of a body, and `for…in` makes no array of its values.
  for (const key in value) {
    if (key === '__proto__') return new Issue('must not have the key "__proto__"')
    const issue = typeof value[key] === 'object' && structureIssue(value[key], level + 1)
    if (issue) return issue
  }
  return undefined
}

function readingOf(
  result: ValidationResult,
  issueAt?: (issue: SchemaIssue) => Issue | undefined,
): unknown[] | PartIssues {
  if (!result.issues) return [result.value]
  const issues = result.issues.map((issue) => {
    const alone = issue instanceof Thrown ? issue : { message: issue.message }
    return [pathOf(issue), issueOf([alone], issueAt?.(issue))] as const
  })
  return new PartIssues(issues, result.unlisted)
}

function readingOfNothing(result: ValidationResult): unknown[] | PartIssues {
  return result.issues ? ofWhole(new Issue('is required, and was empty')) : [result.value]
}
