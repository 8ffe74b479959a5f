// A form's body, urlencoded or multipart.

import { kindsBehind } from '../../schema/files.js'
import {
  fileRulesOf,
  readEntries,
  withoutTextForFiles,
  type Entry,
  type FileRule,
} from '../values/files.js'
import { readWholePairs } from '../values/escapes.js'
import { takesList } from '../values/field.js'
import { limitsOf, type Found } from '../values/pairs.js'
import type { Part } from '../values/part.js'
import { Refusal } from '../values/refusal.js'
import type { BodyLimits, Limits } from '../values/types.js'
import { parseMultipart } from './multipart.js'
import { checkFilesKept, checkNotText, entriesIn, listOfElysia } from './parsed.js'
import { BODY_LIMIT, type Format, type Received } from './receive.js'
import { tooLarge } from './sent.js'
import { textOf } from './text.js'

const FORM_TYPES = /^\s*(?:application\/x-www-form-urlencoded|multipart\/form-data)\s*(?:;|$)/i
const MULTIPART = /^\s*multipart\//i

function formatFor(hasFiles: boolean, mostPairs: number): Format {
  return {
    type: hasFiles ? 'multipart/form-data' : 'application/x-www-form-urlencoded',
    types: FORM_TYPES,
    decode(bytes, type) {
      if (!MULTIPART.test(type)) return textOf(bytes, type)
      return parseMultipart(bytes, type, mostPairs).then((value) =>
        value instanceof Refusal ? value : { value, isMeasured: true },
      )
    },
    checkKept(who, kept, type, request) {
      if (!MULTIPART.test(type)) return
      checkNotText(who, kept, request)
      if (hasFiles) checkFilesKept(who, kept, request)
    },
  }
}

/** The most bytes in a body that may have files, by default. */
const UPLOAD_LIMIT = 33_554_432

/** All that is planned for the form of one endpoint. */
export interface FormPlan {
  readonly who: string
  readonly keys: readonly string[]
  /** Those that take a text, and no list. */
  readonly textKeys: readonly string[]
  readonly rules: readonly FileRule[]
  readonly hasFiles: boolean
  readonly format: Format
  readonly limits: Record<keyof Limits | 'body', number>
}

/** Plans the reading of a form. `who` begins the message of a fault of the server's. */
export function planForm(who: string, part: Part, given: BodyLimits = {}): FormPlan {
  const rules = fileRulesOf(part)
  const hasFiles = rules.some(({ isDeclared }) => isDeclared)
  // A form is as long as a body may be, unless it has a limit of its own.
  const { length = Infinity, body = hasFiles ? UPLOAD_LIMIT : BODY_LIMIT } = given
  const limits = { ...limitsOf(given), length, body }
  const format = formatFor(hasFiles, limits.pairs)
  const textKeys = part.wanted
    .filter(
      (one) => !takesList(one) && kindsBehind(one.input()).some(({ kind }) => kind === 'text'),
    )
    .map(({ key }) => key)
  return { who, keys: part.keys, textKeys, rules, hasFiles, format, limits }
}

/** Finds the values of a form. `request` is the host's first argument. */
export function findInForm(plan: FormPlan, received: Received, request: unknown): Found | Refusal {
  if (received instanceof Refusal) return received
  const { keys, rules, limits } = plan
  const content = contentOf(plan, received, request)
  if (content instanceof Refusal) return content
  const found =
    typeof content === 'string'
      ? readWholePairs(withoutLastLines(content), keys, limits)
      : readEntries(content, keys, rules, limits)
  return plan.hasFiles && !(found instanceof Refusal) ? withoutTextForFiles(found, rules) : found
}

function contentOf(
  { who, textKeys, limits }: FormPlan,
  received: Exclude<Received, Refusal>,
  request: unknown,
): string | readonly Entry[] | Refusal {
  if (typeof received === 'string') return received
  if (typeof received.value === 'string') return received.value
  if (isFormData(received.value)) return [...received.value]

  const entries = entriesIn(who, received.value, request)
  const sizeOf = (value: Entry[1]): number =>
    typeof value === 'string' ? value.length : value.size
  const least = entries.reduce((sum, [, value]) => sum + sizeOf(value), 0)
  if (least > limits.body) throw tooLarge(limits.body)
  return listOfElysia(received.value ?? {}, request, textKeys) ?? entries
}

const isFormData = (value: any): value is FormData => typeof value?.getAll === 'function'

/** A form that is sent from a file may end in blank lines. A value's own line end is escaped. */
function withoutLastLines(text: string): string {
  const end = text.trimEnd().length
  const lineEnd = text.slice(end).search(/[\r\n]/)
  return lineEnd < 0 ? text : text.slice(0, end + lineEnd)
}
