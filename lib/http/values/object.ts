// All the values of one part of a request, through one object schema.

import { after } from '../../pending.js'
import { ANYTHING, isAny, isObject, type Input } from '../../schema/input.js'
import { inputOf } from '../../schema/libraries.js'
import { keysTo } from '../../schema/standard.js'
import type { SchemaIssue, StandardSchema, ValidationResult } from '../../schema/standard.js'
import { ABSENT, BLANK, type Candidate } from './candidate.js'
import { candidatesFor, isBlankString } from './convert.js'
import { MAX_ISSUES, PartIssues, type Issue } from './issue.js'
import { sentOf, type Found } from './pairs.js'
import { issueDespite, issueOf, Trial } from './trial.js'
import { safeValidate } from './validate.js'

/** An object schema, with what is known of it. */
export interface ObjectSchema {
  readonly schema: StandardSchema
  /** What it accepts under each of its keys. */
  readonly keys: ReadonlyMap<string, Input>
  /** The library's own value for each key. */
  readonly shape: Readonly<Record<string, unknown>>
  /** What it accepts under other keys, unless it ignores them. Empty if it rejects them. */
  readonly others: Input | undefined
  /** Whether its output may have other keys than its input. */
  readonly reshapes: boolean
}

/** A library that reports one issue at a time could else be made to run once for each key sent. */
const MAX_ATTEMPTS = 16

/** Describes a schema, unless it is known to accept no object that has keys. */
export function objectSchemaOf(schema: StandardSchema): ObjectSchema | undefined {
  const input = inputOf(schema)
  const opaque = input.find(isAny)
  const objects = [...input, ...(opaque?.pipesTo ?? [])].filter(isObject)
  if (opaque && objects.length === 0)
    return { schema, keys: new Map(), shape: {}, others: ANYTHING, reshapes: true }

  const keys = new Map<string, Input>()
  for (const [key, types] of objects.flatMap((object) => object.keys()))
    keys.set(key, [...(keys.get(key) ?? []), ...types])
  const others = objects.map((object) => object.others()).find(Boolean)
  const reshapes = objects.some((object) => object.pipesTo)
  // Which member of a union applies is not known before it has been run.
  const shape = objects.length === 1 ? objects[0]!.shape : {}
  return keys.size > 0 || others?.length ? { schema, keys, shape, others, reshapes } : undefined
}

type KeyCandidates = [key: string, input: Input, candidates: Candidate[]]

/** The schema's output, its issues, or a promise of either. `found` is by the schema's keys. */
export function readObject(whole: ObjectSchema, found: Found): unknown {
  const { schema } = whole
  const all = candidatesByKey(whole, found)
  const limit = all.length + MAX_ISSUES
  const object: Record<string, unknown> = {}
  for (const [key, , [first = ABSENT]] of all) if (first !== ABSENT) object[key] = first.value
  const result = safeValidate(schema, object, limit)
  if (!(result instanceof Promise) && !result.issues && isSound(result.value, all))
    return result.value

  const trials = new Map(all.map(([key, ...rest]) => [key, new Trial(schema, ...rest)]))
  function tryOthers(
    pending: ValidationResult | Promise<ValidationResult>,
    attempt: number,
  ): unknown {
    return after(pending, (settled) => {
      const issues = issuesByKey(settled, trials)
      const next = { ...object }
      let hasAdvanced = false
      for (const [key, trial] of trials) {
        if (trial.advance(issues.get(key) ?? [])) hasAdvanced = true
        if (trial.current !== ABSENT) next[key] = trial.current.value
      }
      return hasAdvanced && attempt < MAX_ATTEMPTS
        ? tryOthers(safeValidate(schema, next, limit), attempt + 1)
        : conclude(settled, trials, issues.get(undefined))
    })
  }
  return tryOthers(result, 1)
}

type Trials = ReadonlyMap<string, Trial>

function candidatesByKey({ keys, others }: ObjectSchema, found: Found): KeyCandidates[] {
  const all: KeyCandidates[] = []
  for (const [key, input] of keys) {
    const sent = found.sent[all.length]
    const candidates = sent ? candidatesFor(input, sent) : []
    const isBlank = candidates.length === 0 && isBlankString(input, sent)
    all.push([key, input, isBlank ? [ABSENT, BLANK] : candidates])
  }
  if (!others) return all

  for (const [key, strings] of groupByKey(found.others ?? []))
    if (key !== '__proto__') all.push([key, others, candidatesFor(others, sentOf(strings))])
  return all
}

/** Whether the first candidate of each key stands, given that the schema has accepted them all. */
function isSound(output: any, all: KeyCandidates[]): boolean {
  for (const [key, input, candidates] of all)
    if (issueDespite(output?.[key], candidates[0] ?? ABSENT, input)) return false
  return true
}

/** Each issue under its key, with the rest of its path. Those of the object are under `undefined`. */
function issuesByKey(
  { issues = [] }: ValidationResult,
  trials: Trials,
): Map<string | undefined, SchemaIssue[]> {
  return groupByKey(
    Array.from(issues, (issue): [string | undefined, SchemaIssue] => {
      const [key, ...path] = keysTo(issue)
      if (typeof key !== 'string' || !trials.has(key)) return [undefined, issue]
      // The library's own fields tell a mismatch, and may be getters.
      const { code, kind } = issue as { code?: unknown; kind?: unknown }
      return [key, { message: issue.message, path, code, kind } as SchemaIssue]
    }),
  )
}

function conclude(result: ValidationResult, trials: Trials, ofObject?: SchemaIssue[]): unknown {
  const output = result.issues ? undefined : (result.value as Record<string, unknown> | undefined)
  const issues: [string, Issue][] = []
  for (const [key, trial] of trials) {
    const issue = trial.issueWith(output?.[key])
    if (issue) issues.push([key, issue])
  }
  if (ofObject) issues.push(['', issueOf(ofObject)])
  return issues.length > 0 ? new PartIssues(issues, result.unlisted) : output
}

function groupByKey<Key, Value>(pairs: readonly (readonly [Key, Value])[]): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>()
  for (const [key, value] of pairs) {
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key)!.push(value)
  }
  return groups
}
