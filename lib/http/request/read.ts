// Reads a request into the values that an endpoint and its providers declare: first the credentials,
// then the path, query, headers and cookies, and last the body.

import { DecorationError } from '../../index.js'
import { after, afterAll, settle } from '../../pending.js'
import { lazily } from '../../schema/once.js'
import { findInForm, planForm } from '../body/form.js'
import { JSON_FORMAT, readJSON } from '../body/json.js'
import { BODY_LIMIT, receive, type Format } from '../body/receive.js'
import { isHttpError } from '../errors/http-error.js'
import { ignore } from '../response/streams.js'
import { Issue, PartIssues } from '../values/issue.js'
import { withNearMisses } from '../values/near-misses.js'
import { limitsOf, type Found } from '../values/pairs.js'
import type { Part, PartName, Reading } from '../values/part.js'
import { warnOfThrown } from '../values/validate.js'
import { BadInput } from './bad-input.js'
import { qualifiedKey, type Declared, type Values } from './declared.js'
import { findersFor, type Finder } from './find.js'
import type { RawRequest } from './raw-request.js'
import type { Destination, InputPlan, Issues, Rules } from './types.js'

/** It throws an `HttpError` for a missing credential, and for bad input unless it sets `halt`. */
export type Read = (raw: RawRequest, to: Destination) => void | Promise<void>

/** The way from one part of a request to its values. */
export interface Reader {
  readonly in: PartName | 'body'
  readonly read: (raw: RawRequest) => Reading
  readonly put: (values: Values, reading: any[]) => void
}

const NO_ISSUES: Issues = []

export function planReading(rules: Rules, inputs: InputPlan | undefined): Read {
  const all = [...rules.parts, ...(inputs?.parts ?? [])]
  const needsParams = all.some((one) => one.in === 'path')
  const hasBody = rules.body || all.some((one) => one.in === 'form')
  const readers = headReaders(rules.parts, all, rules)
  // A lazy schema may not be ready before the first request.
  const bodyPlan = lazily(() => planBody(rules))
  const bodyLimit = (): number => bodyPlan().limit

  function readHead(raw: RawRequest, to: Destination): Issues | Promise<Issues> {
    const own = readInto(to.values, readers, raw)
    return inputs ? joinIssues([own, inputs.readValues(raw, to, bodyLimit)]) : own
  }

  function readBody(raw: RawRequest, { values }: Destination): Issues | Promise<Issues> {
    const { limit, format, reader } = bodyPlan()
    const { message, args, sent } = raw
    return after(receive(rules.who, message, format, limit, args[0], sent), (received) => {
      raw.received = received
      return readInto(values, [reader], raw)
    })
  }

  /** The body comes last, so that the providers have their values even where it is rejected. */
  function readValues(raw: RawRequest, to: Destination): void | Promise<void> {
    return after(readHead(raw, to), (ofHead) =>
      after(hasBody ? readBody(raw, to) : NO_ISSUES, (ofBody) => {
        if (ofHead.length === 0 && ofBody.length === 0) return
        const issues = [...ofHead, ...ofBody]
        for (const [, ofPart] of issues) warnOfThrown(ofPart, rules.warn)
        throw new BadInput(issues, inputs?.credentials ?? [])
      }),
    )
  }

  function onBadInput(error: unknown, to: Destination): void {
    if (!isHttpError(error)) throw error
    if (rules.badInput && error.status === 400) error.status = error.statusCode = rules.badInput
    to.halt = inputs?.haltFor(error, to)
    if (!to.halt) throw error
  }

  return (raw, to) => {
    inputs?.readCredentials(raw, to)
    const read = (): unknown =>
      after(needsParams && raw.adapter.params(raw.args), (params) => {
        raw.params = params
        return readValues(raw, to)
      })
    return settle(read, ignore, (error) => onBadInput(error, to))
  }
}

function planBody(rules: Rules): { limit: number; format: Format; reader: Reader } {
  const { body, limits, parts } = rules
  const form = parts.find((one) => one.in === 'form')
  if (form) {
    const plan = planForm(form.part, limits)
    const reader = readerOf(form, (_, { received }) => findInForm(plan, received), [], rules)
    return { limit: plan.limits.body, format: plan.format, reader }
  }

  const limit = limits?.body ?? BODY_LIMIT
  const reader: Reader = {
    in: 'body',
    read: ({ received }) => readJSON(body!, received, limit),
    put: (values, [output]) => void (values.body = output),
  }
  return { limit, format: JSON_FORMAT, reader }
}

/** The readers of some parts, but for a form. `all` has those of the endpoint and of its providers. */
export function headReaders(
  some: readonly Declared[],
  all: readonly Declared[],
  rules: Rules,
): Reader[] {
  const finders = findersFor(rules.who, limitsOf(rules.limits), rules.warn)
  return some.flatMap((one) =>
    one.in === 'form' ? [] : readerOf(one, finders[one.in], all, rules),
  )
}

function readerOf(
  declared: Declared,
  find: Finder,
  all: readonly Declared[],
  rules: Rules,
): Reader {
  const part = withoutKeysOfOthers(declared, withNearMissRule(declared, rules), all)
  function read(raw: RawRequest): Reading {
    const found = find(part, raw)
    return found instanceof Issue ? new PartIssues([['', found]]) : part.read(found)
  }
  return { in: declared.in, read, put: putterOf(declared, rules) }
}

/** Puts the values of each good part into an object, and returns the issues of the others. */
export function readInto(
  values: Values,
  readers: readonly Reader[],
  raw: RawRequest,
): Issues | Promise<Issues> {
  return afterAll(
    readers.map(({ read }) => read(raw)),
    (readings) => {
      let issues = NO_ISSUES
      for (let at = 0; at < readers.length; at++) {
        const reading = readings[at] as unknown[] | PartIssues
        if (reading instanceof PartIssues) issues = [...issues, [readers[at]!.in, reading]]
        else readers[at]!.put(values, reading)
      }
      return issues
    },
  )
}

export function joinIssues(some: (Issues | Promise<Issues>)[]): Issues | Promise<Issues> {
  return afterAll(some, (settled) => (settled as Issues[]).flat())
}

/** Only declared names are passed on, so no client can fill any other. */
function putterOf({ names, part: { whole } }: Declared, { who, taken }: Rules): Reader['put'] {
  if (!whole) {
    return (values, reading) => {
      for (let at = 0; at < names.length; at++) values[names[at]!] = reading[at]
    }
  }
  return (values, [output]) => {
    for (const name of whole.reshapes ? Object.keys(output ?? {}) : names) {
      if (whole.reshapes && !names.includes(name) && (taken.includes(name) || name in values))
        throw nameClash(who, name)
      values[name] = Object.hasOwn(output, name) ? output[name] : undefined
    }
  }
}

/**
 * Browsers and proxies add headers and cookies of their own, so a strict schema is not shown those.
 * A cookie of a like name may well be another app's, so it is named but never rejected.
 */
function withNearMissRule({ in: where, part }: Declared, { nearMisses, warn }: Rules): Part {
  if (where !== 'header' && where !== 'cookie') return withNearMisses(part, nearMisses, warn)
  const own: Part = { ...part, read: ({ sent }) => part.read({ sent }) }
  const setting = where === 'cookie' && nearMisses === 'refuse' ? 'warn' : nearMisses
  return withNearMisses(own, setting, warn)
}

/** A key that somebody else has declared is neither unknown to a strict schema, nor a near miss. */
function withoutKeysOfOthers(declared: Declared, part: Part, all: readonly Declared[]): Part {
  const where = declared.in
  const theirs = all
    .filter((other) => other !== declared && other.in === where)
    .flatMap((other) => other.part.keys.map((key) => qualifiedKey(where, key)))
  if (theirs.length === 0) return part

  const isTheirs = (key: string): boolean =>
    [key, key.replace(/\[\d*\]$/, '')].some((one) => theirs.includes(qualifiedKey(where, one)))
  const read = ({ sent, others }: Found): Reading =>
    part.read({ sent, others: others?.filter(([key]) => !isTheirs(key)) })
  return { ...part, read }
}

function nameClash(who: string, name: string): DecorationError {
  return new DecorationError(
    'SECOND_SUPPLIER',
    `${who}: an object schema returns the key "${name}", which has another source; rename it in the schema's transform`,
  )
}
