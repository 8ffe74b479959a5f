// Offers a schema the ways to read a value, until it takes one or its refusal stands.

import { isThenable } from '../../index.js'
import { libraryOf, validate } from '../../schema/libraries.js'
import {
  spellIssues,
  type SchemaIssue,
  type SchemaResult,
  type StandardSchema,
} from '../../schema/standard.js'
import { Refusal } from './refusal.js'
import { NOTHING, type Way } from './ways.js'

/** Some libraries repeat the whole input in their message. */
const MOST_SPELLED = 500

/** Stands for an error that a schema threw. The client is not told what it was. */
class Thrown implements SchemaIssue {
  readonly message = 'is not valid'
  readonly cause: unknown

  constructor(cause: unknown) {
    this.cause = cause
  }
}

/** Validates. A transform such as `JSON.parse` throws on a client's text, and that is a refusal. */
export function offer(
  schema: StandardSchema,
  value: unknown,
): SchemaResult | Promise<SchemaResult> {
  const thrown = (cause: unknown): SchemaResult => ({ issues: [new Thrown(cause)] })
  try {
    const result = validate(schema, value)
    return isThenable(result)
      ? Promise.resolve(result).then(withReason, thrown)
      : withReason(result)
  } catch (error) {
    return thrown(error)
  }
}

/** A result has failed if it has `issues`, even if that list is empty. */
function withReason(result: SchemaResult): SchemaResult {
  return result.issues?.length === 0 ? { issues: [{ message: 'is not valid' }] } : result
}

/** A schema's issues as one refusal, after what was already known to be at fault. */
export function refusalOf(issues: readonly SchemaIssue[], fault?: Refusal): Refusal {
  const spelled = spellIssues(issues).slice(0, MOST_SPELLED)
  const [first] = issues
  return (
    fault?.noting(spelled) ??
    new Refusal(spelled, first instanceof Thrown ? { cause: first.cause } : {})
  )
}

/** The progress through the ways to read one value. */
export class Trial {
  private readonly schema: StandardSchema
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
  hear(issues: readonly SchemaIssue[]): boolean {
    if (issues.length === 0) {
      this.heard = undefined
      return false
    }
    const isMismatch = issues.every((issue) => this.isMismatch(issue))
    // That a later way is of the wrong kind says less than what was wrong with an earlier one.
    if (!this.heard || !isMismatch) this.heard = refusalOf(issues, this.way.fault)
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
function faultInOutput(output: unknown, way: Way): Refusal | undefined {
  if (way === NOTHING && typeof output === 'string' && /undefined/i.test(output)) return way.fault
  const item: unknown = Array.isArray(output) ? output.find(isInvalid) : output
  if (!isInvalid(item)) return undefined
  const rule = item instanceof Date ? 'must be a date' : 'must be a number'
  return way.fault?.noting(rule) ?? new Refusal(rule)
}

function isInvalid(value: unknown): boolean {
  return Number.isNaN(value instanceof Date ? value.getTime() : value)
}
