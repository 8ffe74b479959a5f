// Validates a value without throwing, and lists the first of its issues.

import { isThenable } from '../../index.js'
import { validate } from '../../schema/libraries.js'
import { keysTo } from '../../schema/standard.js'
import type { SchemaIssue, StandardSchema, ValidationResult } from '../../schema/standard.js'
import { MAX_ISSUES, quoted, type PartIssues } from './issue.js'
import type { Warn } from './warn.js'

/** Stands for an error that a schema threw. The client is not told what it was. */
export class Thrown implements SchemaIssue {
  readonly message = 'is not valid'
  readonly cause: unknown

  constructor(cause: unknown) {
    this.cause = cause
  }
}

const thrown = (cause: unknown): ValidationResult => ({ issues: [new Thrown(cause)] })

/** Validates. A transform such as `JSON.parse` throws on a client's string, which is an issue. */
export function safeValidate(
  schema: StandardSchema,
  value: unknown,
  limit = MAX_ISSUES,
): ValidationResult | Promise<ValidationResult> {
  try {
    const result = validate(schema, value, limit)
    return isThenable(result)
      ? Promise.resolve(result).then((settled) => listed(settled, limit), thrown)
      : listed(result, limit)
  } catch (error) {
    return thrown(error)
  }
}

/** A result has failed if it has `issues`, even if that array is empty. */
function listed(result: ValidationResult, limit: number): ValidationResult {
  const all = result.issues
  if (!all) return result
  if (all.length === 0) return { issues: [{ message: 'is not valid' }] }

  const issues: SchemaIssue[] = []
  let count = result.unlisted ?? 0
  for (const issue of all) {
    const keys = unknownKeysIn(issue)
    count += keys?.length ?? 1
    if (issues.length >= limit) continue
    if (!keys) issues.push(issue)
    else for (const key of keys.slice(0, limit - issues.length)) issues.push(ofKey(issue, key))
  }
  return { issues, unlisted: count - issues.length }
}

/** zod has one issue, at the object, for all the keys that a strict schema does not know. */
function unknownKeysIn({ code, keys }: any): string[] | undefined {
  return code === 'unrecognized_keys' && keys?.length > 0 ? keys : undefined
}

function ofKey(issue: SchemaIssue, key: string): SchemaIssue {
  const namesAll = issue.message.startsWith('Unrecognized key')
  const message = namesAll ? `Unrecognized key: ${quoted(key)}` : issue.message
  return { message, path: [...keysTo(issue), key] }
}

/** What a schema throws may be the server's own bug, so the first of each class is shown. */
export function warnOfThrown({ entries }: PartIssues, warn: Warn): void {
  for (const [key, { facts }] of entries) {
    if (facts.cause === undefined) continue
    const { name, message, stack } = Object(facts.cause)
    const shown = stack?.includes(message) ? stack : String(message ?? facts.cause)
    const schema = key ? `the schema of ${quoted(key)}` : 'a schema'
    warn(`${schema} threw, so the request was rejected as bad input: ${shown}`, `thrown ${name}`)
  }
}
