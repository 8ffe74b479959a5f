// The body of an HTML form, urlencoded or multipart.

import { afterAll } from '../../pending.js'
import { kindsBehind } from '../../schema/files.js'
import type { Input } from '../../schema/input.js'
import { HttpError } from '../errors/http-error.js'
import { decodeComponent } from '../values/escapes.js'
import { acceptsArray } from '../values/field.js'
import {
  fileRuleFor,
  isFile,
  lengthOf,
  readEntries,
  withoutStringForFile,
  type Entry,
} from '../values/files.js'
import { Issue } from '../values/issue.js'
import { withinPairLimit } from '../values/pair-limit.js'
import { limitsOf, slotOf, type Found } from '../values/pairs.js'
import { fieldOfKey, type Part } from '../values/part.js'
import type { BodyLimits } from '../values/types.js'
import { assertTextFits, BAD_NAME, readMultipart, readUrlencoded } from './form-bytes.js'
import type { FormRules } from './form-bytes.js'
import { parseJSONField, takesJSON } from './json.js'
import { assertFilesKept, assertNotText, entriesIn, issueOfElysiaArray } from './parsed.js'
import { BODY_LIMIT, type Format, type Received } from './receive.js'
import { tooLarge } from './sent.js'
import { charsetOf, decodeDocument, isLegacy, MISDECODED } from './text.js'

const FORM_TYPES = /^\s*(?:application\/x-www-form-urlencoded|multipart\/form-data)\s*(?:;|$)/i
const MULTIPART = /^\s*multipart\//i

/** The most bytes in a body that may have files, by default. */
const UPLOAD_LIMIT = 33_554_432

/** How one endpoint reads its form. */
export interface FormPlan extends FormRules {
  readonly part: Part
  /** The keys that take one string. */
  readonly stringKeys: readonly string[]
  /** What each key takes. */
  readonly inputs: readonly Input[]
  readonly format: Format
}

/** Plans the reading of a form. */
export function planForm(part: Part, given: BodyLimits = {}): FormPlan {
  const { keys, fields } = part
  const inputs = keys.map((key) => fieldOfKey(part, key).input())
  const rules = inputs.map(fileRuleFor)
  const hasFiles = rules.some(({ isDeclared }) => isDeclared)
  // A form is as long as a body may be, unless it has a limit of its own.
  const { length = Infinity, body = hasFiles ? UPLOAD_LIMIT : BODY_LIMIT } = given
  const text = (given.body ?? given.length) === undefined ? BODY_LIMIT : body

  const format: Format = {
    type: hasFiles ? 'multipart/form-data' : 'application/x-www-form-urlencoded',
    types: FORM_TYPES,
    decode: (bytes, type) =>
      received((MULTIPART.test(type) ? readMultipart : readUrlencoded)(bytes, type, plan)),
    assertIntact(who, kept, type, request) {
      if (!MULTIPART.test(type)) return
      assertNotText(who, kept, request)
      if (hasFiles) assertFilesKept(who, kept, request)
    },
    adopt: (who, value, type, request) => adopt(plan, who, value, type, request),
  }
  const plan: FormPlan = {
    part,
    keys,
    stringKeys: fields
      .filter((one) => !acceptsArray(one) && kindsBehind(one.input()).some(isString))
      .map(({ key }) => key),
    jsonKeys: keys.filter((_, slot) => takesJSON(inputs[slot]!)),
    inputs,
    rules,
    format,
    limits: { ...limitsOf(given), length, body, text, json: given.length ?? BODY_LIMIT },
  }
  return plan
}

const isString = ({ kind }: Input[number]): boolean => kind === 'string'

const received = (found: Found | Issue): Received =>
  found instanceof Issue ? found : { value: found, isMeasured: true }

/** A parser replaces the bytes that it cannot decode, or leaves their escapes. */
const isMisdecoded = (text: Entry[1]): boolean =>
  typeof text === 'string' && (text.includes('\uFFFD') || decodeComponent(text) instanceof Issue)

/** Holds the value of a framework's parser to the same rules as a body that is parsed here. */
function adopt(
  plan: FormPlan,
  who: string,
  value: unknown,
  type: string,
  request: unknown,
): Received | Promise<Received> {
  if (typeof value === 'string') return received(readUrlencoded(value, type, plan))
  const { keys, jsonKeys, stringKeys, rules, limits } = plan
  const isJSON = (key: string): boolean => jsonKeys.includes(keys[slotOf(key, keys)]!)
  const entries = entriesIn(who, value, request, isJSON)
  const files = entries.map(([, one]) => one).filter(isFile)
  if (files.reduce((sum, { size }) => sum + size, lengthOf(entries)) > limits.body)
    throw tooLarge(limits.body)
  if (files.some(({ name }) => name?.includes('\uFFFD'))) return BAD_NAME
  if (isLegacy(charsetOf(type)) && entries.flat().some(isMisdecoded)) return MISDECODED
  const issue = issueOfElysiaArray(value ?? {}, request, stringKeys)
  if (issue) return issue

  const read = async (key: string, blob: File): Promise<Entry | Issue> => {
    const text = decodeDocument(new Uint8Array(await blob.arrayBuffer()), charsetOf(blob.type))
    return text instanceof Issue ? text : [key, text]
  }
  return afterAll(
    entries.map(([key, one]) => (isFile(one) && isJSON(key) ? read(key, one) : [key, one])),
    (all) => {
      const unread = all.find((one) => one instanceof Issue)
      if (unread) return unread
      assertTextFits(lengthOf(all as Entry[]), plan)
      return received(readEntries(all as Entry[], keys, rules, limits))
    },
  )
}

/** Parsed JSON takes many times its size, so a `limits.body` that is meant for files leaves it capped. */
function assertJSONFits({ sent }: Found, { keys, jsonKeys, limits }: FormPlan): void {
  const strings = jsonKeys.flatMap((key) => sent[keys.indexOf(key)]?.strings ?? [])
  if (strings.join('').length > limits.json)
    throw new HttpError(
      413,
      `The JSON fields of the form must be at most ${limits.json} characters`,
    )
}

/** Finds the values of a form's declared keys. */
export function findInForm(plan: FormPlan, body: Received): Found | Issue {
  if (body instanceof Issue) return body
  const { part, keys, jsonKeys, inputs, rules, limits } = plan
  // Only an empty body comes as a string.
  if (typeof body === 'string') return { sent: keys.map(() => undefined) }
  const found = withinPairLimit(body.value as Found, part, limits)
  if (found instanceof Issue) return found

  assertJSONFits(found, plan)
  const sent = found.sent.map((one, slot) => {
    if (!one || one.issue) return one
    return jsonKeys.includes(keys[slot]!)
      ? parseJSONField(one, inputs[slot]!)
      : withoutStringForFile(one, rules[slot]!)
  })
  return { sent, others: found.others }
}
