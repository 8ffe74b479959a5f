// A field is one named value: it turns what was sent for its key into that value.

import { isThenable, type ParameterKey } from '../../index.js'
import { after } from '../../pending.js'
import { arrayOf, isArray, type Input } from '../../schema/input.js'
import { inputOf } from '../../schema/libraries.js'
import { lazily } from '../../schema/once.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import { badParams } from '../misuse.js'
import { BLANK, type Candidate } from './candidate.js'
import { candidatesFor, isBlankString } from './convert.js'
import { copyOf, defaultReader, hasType, parseDefault, typeOfDefault } from './defaults.js'
import { Issue, missing } from './issue.js'
import { readItems } from './items.js'
import { isBlank, itemsOf, sentOf, type Sent } from './pairs.js'
import { SCALARS } from './scalars.js'
import { readThrough } from './trial.js'
import type { LongForm, QueryType } from './types.js'
import { warnerFor } from './warn.js'

/** Returns a value, an issue, `undefined` to leave the handler's default, or a promise of one. */
type Reader = (sent: Sent | undefined) => unknown

/** A key that is declared or inferred. */
export interface DeclaredKey {
  readonly key: string
  /** A key to fall back on. */
  readonly otherKey?: string | undefined
  /** The types that it accepts. */
  readonly input: () => Input
  /** Its options, unless it is a key of an object schema. */
  readonly options?: LongForm | undefined
}

/** Whether a key accepts several values. */
export function acceptsArray({ input }: DeclaredKey): boolean {
  return input().some(isArray)
}

/** A key with its reader. */
export interface Field extends DeclaredKey {
  readonly read: Reader
}

/** What a handler's own parameter adds to a declaration: whether it has a default, and which. */
export type OwnDefault = Omit<ParameterKey, 'name'>

/** The field for a declared name. `who` begins the message of an error. */
export function fieldOf(who: string, name: string, given: LongForm, own: OwnDefault): Field {
  const type = (given.type ?? typeOfDefault(given.default ?? own.default)) as QueryType
  const { split, required, default: fallback } = given
  if (split && SCALARS.has(type)) {
    throw badParams(`${who}: "${name}" has split, so its type must be a list such as [String]`)
  }
  const input = lazyInputOf(type)
  const options = { ...given, type }
  const readSent = readerOf(type, split, noValue)
  if (!hasType(fallback, input)) {
    const parsed = parseDefault(fallback, readSent)
    if (!isThenable(parsed)) options.default = parsed ?? fallback
    void after(parsed, (value) => {
      if (value === undefined)
        warn(`${who}: the default of "${name}" is not of its type, and is passed as it is`)
    })
  }
  const absent =
    fallback === undefined
      ? absentReader(options, own.optional)
      : defaultReader(fallback, input, readSent)
  const read = readerOf(type, split, absent)
  const usesOwn = own.optional && !required && fallback === undefined
  const effective = usesOwn ? { ...options, default: own.default, required: false } : options
  return { key: given.alias ?? name, input, options: effective, read }
}

const warn = /* @__PURE__ */ warnerFor('predecorate')
const noValue = (): undefined => undefined

/** It is read on first use, since a lazy schema may not be ready before. */
function lazyInputOf(type: unknown): () => Input {
  return lazily(() => {
    if (isSchema(type)) return inputOf(type)
    if (Array.isArray(type)) return arrayOf((item) => lazyInputOf(item)(), type[0])
    return [{ kind: SCALARS.get(type)!.kind }]
  })
}

function readerOf(type: unknown, split: string | undefined, absent: () => unknown): Reader {
  if (isSchema(type)) return schemaReader(type, split, absent)
  if (Array.isArray(type)) return arrayReader(type[0], split, absent)
  const { read } = SCALARS.get(type)!
  return (sent) =>
    (sent && (sent.issue ?? read(sent.strings[sent.strings.length - 1]!))) ?? absent()
}

function schemaReader(
  schema: StandardSchema,
  split: string | undefined,
  absent: () => unknown,
): Reader {
  const lazyInput = lazyInputOf(schema)
  return (sent) => {
    const input = lazyInput()
    const candidates = sent ? candidatesFor(input, sent, split) : []
    if (candidates.length > 0) return readThrough(schema, candidates, input)
    if (!isBlankString(input, sent)) return absent()
    return after(absent(), (value) => (value instanceof Issue ? ofBlank(schema, value) : value))
  }
}

/** A rule such as `min(1, 'Enter a title')` says more than that the value is required. */
function ofBlank(schema: StandardSchema, required: Issue): unknown {
  return after(readThrough(schema, [BLANK]), (own) => (own instanceof Issue ? own : required))
}

function arrayReader(type: unknown, split: string | undefined, absent: () => unknown): Reader {
  const read = readerOf(type, undefined, noValue)
  const readString = SCALARS.get(type)?.read ?? ((text: string | null) => read(sentOf([text])))
  const input = lazyInputOf(type)
  const keepsBlank = (): boolean =>
    input().every(({ kind, pipesTo, values }) => kind === 'string' && !pipesTo && !values)

  function readItem(text: string | null, value: unknown, isAllBlank: boolean): unknown {
    if (value !== undefined) return read({ ...sentOf([text]), value })
    if (isAllBlank) return keepsBlank() ? undefined : readString(text)
    const item = readString(text)
    // Alone, a blank would count as absent for a schema.
    const isDropped = item === undefined && isBlank(text) && keepsBlank()
    return isDropped ? readThrough(type as StandardSchema, [{ value: text ?? '' }]) : item
  }
  const valueOf = (array?: Candidate): unknown => (array ? (array.issue ?? array.value) : absent())

  return (sent) => {
    if (!sent || sent.issue) return sent?.issue ?? absent()
    const values = sent.value as unknown[] | undefined
    const array = readItems(itemsOf(sent, split), (text, index, isAllBlank) =>
      asCandidate(readItem(text, values?.[index], isAllBlank)),
    )
    return array instanceof Promise ? array.then(valueOf) : valueOf(array)
  }
}

function asCandidate(value: unknown): Candidate | undefined | Promise<Candidate | undefined> {
  if (value instanceof Promise) return value.then(asCandidate)
  if (value instanceof Issue) return { value, issue: value, isRejected: true }
  return value === undefined ? undefined : { value }
}

function absentReader({ type, required }: LongForm, hasOwnDefault: boolean): () => unknown {
  const issue = missing(Array.isArray(type) ? 'a list' : SCALARS.get(type)?.expected)
  if (required) return () => issue
  if (hasOwnDefault) return noValue
  if (!isSchema(type)) return required === false ? noValue : () => issue
  const input = lazyInputOf(type)
  // Some libraries return the same default each time.
  const settle = (value: unknown): unknown =>
    required === false && value instanceof Issue ? undefined : copyOf(value)
  return () => after(readThrough(type, [], input()), settle)
}
