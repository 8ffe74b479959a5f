// All the values of one part of a request, through one object schema.

import { after } from '../../pending.js'
import { ANYTHING, type Input, type ObjectWant, type Want } from '../../schema/input.js'
import { libraryOf } from '../../schema/libraries.js'
import type { SchemaIssue, StandardSchema, Verdict } from '../../schema/standard.js'
import { sentOf, type Found } from './pairs.js'
import { MOST_LISTED, Refusals, type Refusal } from './refusal.js'
import { offer } from './offer.js'
import { faultInOutput, refusalOf, Trial } from './trial.js'
import { BLANK, isBlankText, NOTHING, waysToRead, type Way } from './ways.js'

/** An object schema, with what is known of it. */
export interface ObjectSchema {
  readonly schema: StandardSchema
  /** What it takes under each of its keys. */
  readonly keys: ReadonlyMap<string, Input>
  /** The library's own node for each key. */
  readonly shape: Readonly<Record<string, unknown>>
  /** What it takes under other keys, unless it ignores them. Empty if it refuses them. */
  readonly others: Input | undefined
  /** Whether its output may have other keys than its input. */
  readonly reshapes: boolean
}

/** A library that reports one issue at a time could else be made to run once for each key sent. */
const MOST_ATTEMPTS = 16

const isObject = (want: Want): want is ObjectWant => want.kind === 'object'

/** Describes a schema, unless it is known to take no object that has keys. */
export function objectSchemaOf(schema: StandardSchema): ObjectSchema | undefined {
  const input = libraryOf(schema).inputOf(schema)
  const opaque = input.find(({ kind }) => kind === 'any')
  const objects = [...input, ...(opaque?.becomes ?? [])].filter(isObject)
  if (opaque && objects.length === 0)
    return { schema, keys: new Map(), shape: {}, others: ANYTHING, reshapes: true }

  const keys = new Map<string, Input>()
  for (const [key, wants] of objects.flatMap((object) => object.keys()))
    keys.set(key, [...(keys.get(key) ?? []), ...wants])
  const others = objects.map((object) => object.others()).find((wants) => wants !== undefined)
  const reshapes = objects.some((object) => object.becomes)
  // Which member of a union applies is not known before it has been run.
  const { shape } = objects.length === 1 ? objects[0]! : { shape: {} }
  return keys.size > 0 || others?.length ? { schema, keys, shape, others, reshapes } : undefined
}

/** The schema's output, `Refusals`, or a promise of either. `found` is by the schema's keys. */
export function readObject(whole: ObjectSchema, found: Found): unknown {
  const readings = readingsOf(whole, found)
  const input: Record<string, unknown> = {}
  for (const [key, ways] of readings) {
    const way = ways[0] ?? NOTHING
    if (way !== NOTHING) input[key] = way.value
  }
  const most = readings.length + MOST_LISTED
  const first = offer(whole.schema, input, most)
  if (!(first instanceof Promise) && !first.issues && isSound(first.value, readings))
    return first.value

  const trials = new Map(readings.map(([key, ways]) => [key, new Trial(whole.schema, ways)]))
  function follow(pending: Verdict | Promise<Verdict>, count: number): unknown {
    return after(pending, (verdict) => {
      const issues = issuesByKey(verdict, trials)
      const retried = [...trials].filter(([key, trial]) => trial.hear(issues.get(key) ?? []))
      if (retried.length === 0 || count === MOST_ATTEMPTS)
        return conclude(verdict, trials, issues.get(undefined))
      const tried = [...trials].filter(([, { way }]) => way !== NOTHING)
      const next = Object.fromEntries(tried.map(([key, { way }]) => [key, way.value]))
      return follow(offer(whole.schema, next, most), count + 1)
    })
  }
  return follow(first, 1)
}

type Trials = ReadonlyMap<string, Trial>

/** Each key, with the ways to read it. */
type Readings = [key: string, ways: Way[]][]

function readingsOf({ keys, others }: ObjectSchema, found: Found): Readings {
  const readings: Readings = []
  for (const [key, input] of keys) {
    const sent = found.sent[readings.length]
    const ways = sent ? waysToRead(input, sent) : []
    readings.push([key, ways.length === 0 && isBlankText(input, sent) ? [NOTHING, BLANK] : ways])
  }
  if (!others) return readings

  const pairs = (found.others ?? []).filter(([key]) => key !== '__proto__')
  for (const [key, texts] of grouped(pairs)) readings.push([key, waysToRead(others, sentOf(texts))])
  return readings
}

/** Whether the first way of each key stands, given that the schema has taken them all. */
function isSound(output: any, readings: Readings): boolean {
  for (const [key, ways] of readings) {
    const way = ways[0] ?? NOTHING
    if (way.barred || faultInOutput(output?.[key], way)) return false
  }
  return true
}

/**
 * Each issue under its key, with the rest of its path. Those of the whole are under `undefined`.
 */
function issuesByKey(
  { issues = [] }: Verdict,
  trials: Trials,
): Map<string | undefined, SchemaIssue[]> {
  return grouped(
    Array.from(issues, (issue): [string | undefined, SchemaIssue] => {
      const [first, ...path] = Array.from(issue.path ?? [])
      const key = typeof first === 'object' ? first.key : first
      if (typeof key !== 'string' || !trials.has(key)) return [undefined, issue]
      // The library's own fields tell a mismatch, and may be getters.
      const { code, kind } = issue as { code?: unknown; kind?: unknown }
      return [key, { message: issue.message, path, code, kind } as SchemaIssue]
    }),
  )
}

function conclude(result: Verdict, trials: Trials, ofWhole?: SchemaIssue[]): unknown {
  const output = result.issues ? undefined : (result.value as Record<string, unknown> | undefined)
  const refusals: [string, Refusal][] = []
  for (const [key, trial] of trials) {
    const refusal = trial.refusal(output?.[key])
    if (refusal) refusals.push([key, refusal])
  }
  if (ofWhole) refusals.push(['', refusalOf(ofWhole)])
  return refusals.length > 0 ? new Refusals(refusals, result.unlisted) : output
}

function grouped<Key, Value>(pairs: readonly (readonly [Key, Value])[]): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>()
  for (const [key, value] of pairs) {
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key)!.push(value)
  }
  return groups
}
