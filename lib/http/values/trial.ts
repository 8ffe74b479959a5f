// Offers a schema the ways to read a value, until it takes one or its refusal stands.

import { libraryOf } from '../../schema/libraries.js'
import { linesOf, type SchemaIssue, type StandardSchema } from '../../schema/standard.js'
import { Thrown } from './offer.js'
import { Refusal } from './refusal.js'
import { BLANK, NOTHING, type Way } from './ways.js'

/** Some libraries repeat the whole input in their message. */
const MOST_SPELLED = 500

/**
 * A schema's issues as a refusal, after what was already known to be at fault. Issues of different
 * items are faults of their own.
 */
export function refusalOf(issues: readonly SchemaIssue[], fault?: Refusal, unlisted = 0): Refusal {
  const [first] = issues
  const lines = linesOf(issues, unlisted)
  const areApart = !fault && issues.every(({ path }) => path?.length)
  const [rule, ...others] = (areApart ? lines : [lines.join('; ')]).map((line) =>
    line.slice(0, MOST_SPELLED),
  )
  // A schema that throws on no value has only said that it needs one.
  const facts = first instanceof Thrown && !fault ? { cause: first.cause } : {}
  return (
    fault?.noting(rule!) ?? new Refusal(rule!, facts).and(others.map((line) => new Refusal(line)))
  )
}

/** The progress through the ways to read one value. */
export class Trial {
  readonly schema: StandardSchema
  private readonly ways: readonly Way[]
  private index = 0
  private heard: Refusal | undefined

  constructor(schema: StandardSchema, ways: readonly Way[]) {
    this.schema = schema
    this.ways = ways.length > 0 ? ways : [NOTHING]
  }

  /** The way that is being tried. */
  get way(): Way {
    return this.ways[this.index]!
  }

  /** Takes the schema's issues with this value, and tells whether there is another way to try. */
  hear(issues: readonly SchemaIssue[], unlisted = 0): boolean {
    if (this.way === BLANK) {
      const isRule = (issue: SchemaIssue): boolean =>
        !(issue instanceof Thrown || this.isMismatch(issue))
      if (issues.some(isRule)) this.heard = refusalOf(issues)
      return false
    }
    if (issues.length === 0) {
      this.heard = undefined
      return false
    }
    const isMismatch = issues.every((issue) => this.isMismatch(issue))
    // That a later way is of the wrong kind says less than what was wrong with an earlier one.
    if (!this.heard || !isMismatch) this.heard = refusalOf(issues, this.way.fault, unlisted)
    const next = this.ways[this.index + 1]
    if (!next || (next.guess && !isMismatch)) return false
    this.index++
    return true
  }

  /** The refusal that stands at the end, if any. `output` is what the schema made of the value. */
  refusal(output: unknown): Refusal | undefined {
    return this.way.barred ? this.way.fault : (this.heard ?? faultInOutput(output, this.way))
  }

  private isMismatch(issue: SchemaIssue): boolean {
    if (issue instanceof Thrown) return (issue.cause as Error | undefined)?.name === 'TypeError'
    return !issue.path?.length && libraryOf(this.schema).isMismatch(issue)
  }
}

/** What a careless conversion makes of a bad value, or of none, and the schema then lets pass. */
export function faultInOutput(output: unknown, way: Way): Refusal | undefined {
  if (way === NOTHING && typeof output === 'string' && /undefined/i.test(output)) return way.fault
  if (typeof output !== 'object' && !Number.isNaN(output)) return undefined
  const item: unknown = Array.isArray(output) ? output.find(isInvalid) : output
  if (!isInvalid(item)) return undefined
  const rule = item instanceof Date ? 'must be a date' : 'must be a number'
  return way.fault?.noting(rule) ?? new Refusal(rule)
}

function isInvalid(value: unknown): boolean {
  return Number.isNaN(value instanceof Date ? value.getTime() : value)
}
