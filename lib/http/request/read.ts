// Reads a request into the values that an endpoint and its providers declare: first the credentials,
// then the path, query, headers and cookies, and last the body.

import { DecorationError } from '../../index.js'
import { after, afterAll, settle } from '../../pending.js'
import { lazily } from '../../schema/once.js'
import { findInForm, planForm } from '../body/form.js'
import { JSON_FORMAT, readJSON } from '../body/json.js'
import { BODY_LIMIT, receive, type Format, type Received } from '../body/receive.js'
import { isHttpError } from '../errors/http-error.js'
import type { RawRequest } from '../raw-request.js'
import { ignore } from '../response/streams.js'
import { Issue, ofWhole, PartIssues } from '../values/issue.js'
import { withNearMisses } from '../values/near-misses.js'
import { limitsOf } from '../values/pairs.js'
import type { PartName, Reading } from '../values/part.js'
import { warnOfThrown } from '../values/validate.js'
import { BadInput } from './bad-input.js'
import type { Declared, Values } from './declared.js'
import { findersFor } from './find.js'
import type { Destination, Finder, InputPlan, Issues, Rules } from './types.js'

/** It throws an `HttpError` for a missing credential, and for bad input unless it sets `halt`. */
export type Read = (raw: RawRequest, to: Destination) => void | Promise<void>

/** The way from one part of a request to its values. */
export interface Reader {
  readonly in: PartName | 'body'
  readonly read: (raw: RawRequest) => Reading
  readonly put: (values: Values, reading: any[]) => void
}

interface BodyPlan {
  readonly limit: number
  readonly format: Format
  readonly readerFor: (received: Received) => Reader
}

const NO_ISSUES: Issues = []

export function planReading(rules: Rules, inputs: InputPlan | undefined): Read {
  const needsParams = [...rules.parts, ...(inputs?.parts ?? [])].some((one) => one.in === 'path')
  const hasBody = rules.body || rules.parts.some((one) => one.in === 'form')
  const readers = headReaders(rules.parts, rules, inputs?.narrow)
  // A lazy schema may not be ready before the first request.
  const bodyPlan = lazily(() => planBody(rules))
  const bodyLimit = (): number => bodyPlan().limit

  function readHead(raw: RawRequest, to: Destination): Issues | Promise<Issues> {
    const own = readInto(to.values, readers, raw)
    return inputs ? inputs.readValues(raw, to, own, bodyLimit) : own
  }

  function readBody(raw: RawRequest, { values }: Destination): Issues | Promise<Issues> {
    const { limit, format, readerFor } = bodyPlan()
    const { message, args, sent } = raw
    return after(receive(rules.who, message, format, limit, args[0], sent), (received) =>
      readInto(values, [readerFor(received)], raw),
    )
  }

  /** The body comes last, so that the providers have their values even where it is rejected. */
  function readValues(raw: RawRequest, to: Destination): void | Promise<void> {
    return after(readHead(raw, to), (ofHead) =>
      after(hasBody ? readBody(raw, to) : NO_ISSUES, (ofBody) => {
        if (ofHead.length === 0 && ofBody.length === 0) return
        const issues = [...ofHead, ...ofBody]
        for (const [, ofPart] of issues) warnOfThrown(ofPart, rules.warnerOn(raw))
        throw new BadInput(inputs?.shown(issues) ?? issues)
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

function planBody(rules: Rules): BodyPlan {
  const { body, limits, parts } = rules
  const form = parts.find((one) => one.in === 'form')
  if (form) {
    const plan = planForm(form.part, limits)
    const readerFor = (received: Received): Reader =>
      readerOf(form, () => findInForm(plan, received), rules)
    return { limit: plan.limits.body, format: plan.format, readerFor }
  }

  const limit = limits?.body ?? BODY_LIMIT
  const readerFor = (received: Received): Reader => ({
    in: 'body',
    read: () => readJSON(body!, received, limit),
    put: (values, [output]) => void (values.body = output),
  })
  return { limit, format: JSON_FORMAT, readerFor }
}

/** The readers of some parts, but for a form. */
export function headReaders(
  parts: readonly Declared[],
  rules: Rules,
  narrow: InputPlan['narrow'] = (find) => find,
): Reader[] {
  const finders = findersFor(rules, limitsOf(rules.limits))
  return parts.flatMap((one) =>
    one.in === 'form' ? [] : readerOf(one, narrow(finders[one.in], one), rules),
  )
}

function readerOf(declared: Declared, find: Finder, rules: Rules): Reader {
  const { in: where, part } = declared
  const { nearMisses, warnerOn } = rules
  // Browsers and proxies add headers and cookies of their own, so a strict schema is not shown those.
  const showsOthers = where !== 'header' && where !== 'cookie'
  // A cookie of a like name may well be another app's, so it is named but never rejected.
  const setting = where === 'cookie' && nearMisses === 'refuse' ? 'warn' : nearMisses

  function read(raw: RawRequest): Reading {
    const found = find(part, raw)
    if (found instanceof Issue) return ofWhole(found)
    const reading = part.read(showsOthers ? found : { sent: found.sent })
    return withNearMisses(reading, part, found, setting, warnerOn(raw))
  }
  return { in: where, read, put: putterOf(declared, rules) }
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

function nameClash(who: string, name: string): DecorationError {
  return new DecorationError(
    'SECOND_SUPPLIER',
    `${who}: an object schema returns the key "${name}", which has another source; rename it in the schema's transform`,
  )
}
