// A field is one named value: it turns what was sent for its key into that value.

import { DecorationError, type ParameterKey } from '../../index.js'
import { after, afterAll } from '../../pending.js'
import { listOf, type Input } from '../../schema/input.js'
import { isSchema, type StandardSchema } from '../../schema/standard.js'
import { copyOf, typeOfDefault } from './defaults.js'
import { isBlank, itemsOf, sentOf, type Sent } from './pairs.js'
import { missing, MOST_LISTED, ofItem, Refusal } from './refusal.js'
import { SCALARS } from './scalars.js'
import { lazyInputOf, readThrough } from './schemas.js'
import type { LongForm, QueryType } from './types.js'
import { BLANK, isBlankText, waysToRead } from './ways.js'

/** Gives a value, a refusal, `undefined` to leave the handler's default, or a promise of one. */
type Reader = (sent: Sent | undefined) => unknown

/** A key that is asked for. */
export interface Wanted {
  readonly key: string
  /** A key to fall back on. */
  readonly otherKey?: string | undefined
  /** The kinds of value that it takes. */
  readonly input: () => Input
  /** All that is declared or inferred of it, unless it is a key of an object schema. */
  readonly form?: LongForm | undefined
}

/** Whether a key takes several values. */
export function takesList({ input }: Wanted): boolean {
  return input().some(({ kind }) => kind === 'list' || kind === 'set')
}

/** A key, and the way to read it. */
export interface Field extends Wanted {
  readonly read: Reader
}

/** What a handler's own parameter adds to a declaration: whether it has a default, and which. */
export type OwnDefault = Omit<ParameterKey, 'name'>

/** The field for a declared name. `who` begins the message of an error. */
export function fieldOf(who: string, name: string, form: LongForm, own: OwnDefault): Field {
  const type = form.type ?? typeOfDefault(form.default ?? own.default)
  if (form.split && SCALARS.has(type)) {
    throw new DecorationError(
      'BAD_PARAMS',
      `${who}: "${name}" has split, so its type must be a list such as [String]`,
    )
  }
  const absent = absentReader(type, form, own.optional)
  return {
    key: form.alias ?? name,
    input: inputOf(type),
    form: completed(form, type as QueryType, own),
    read: readerOf(type, form.split, absent),
  }
}

function completed(form: LongForm, type: QueryType, own: OwnDefault): LongForm {
  if (form.required || form.default !== undefined || !own.optional) return { ...form, type }
  return { ...form, type, default: own.default, required: false }
}

function inputOf(type: unknown): () => Input {
  if (isSchema(type)) return lazyInputOf(type)
  if (Array.isArray(type)) return () => listOf((item) => inputOf(item)(), type[0])
  return () => [{ kind: SCALARS.get(type)!.kind }]
}

function readerOf(type: unknown, split: string | undefined, absent: () => unknown): Reader {
  if (isSchema(type)) return schemaReader(type, split, absent)
  if (Array.isArray(type)) return listReader(type[0], split, absent)
  const { read } = SCALARS.get(type)!
  return (sent) => (sent && (sent.fault ?? read(sent.texts[sent.texts.length - 1]!))) ?? absent()
}

function schemaReader(
  schema: StandardSchema,
  split: string | undefined,
  absent: () => unknown,
): Reader {
  const input = lazyInputOf(schema)
  return (sent) => {
    const ways = sent ? waysToRead(input(), sent, split) : []
    if (ways.length > 0) return readThrough(schema, ways)
    if (!isBlankText(input(), sent)) return absent()
    return after(absent(), (value) => (value instanceof Refusal ? ofBlank(schema, value) : value))
  }
}

/** A rule such as `min(1, 'Enter a title')` says more than that the value is required. */
function ofBlank(schema: StandardSchema, required: Refusal): unknown {
  return after(readThrough(schema, [BLANK]), (said) => (said instanceof Refusal ? said : required))
}

function listReader(item: unknown, split: string | undefined, absent: () => unknown): Reader {
  const readItem = readerOf(item, undefined, () => undefined)
  return (sent) => {
    if (!sent || sent.fault) return sent?.fault ?? absent()
    const texts = itemsOf(sent, split)
    // This is how clients send an empty list.
    if (item === String && texts.every(isBlank)) return absent()

    const values: unknown[] = []
    const given = sent.value as unknown[] | undefined
    let faults = 0
    for (const text of texts) {
      const one = sentOf([text])
      const value = readItem(given ? { ...one, value: given[values.length] } : one)
      values.push(value)
      if (value instanceof Refusal && ++faults === MOST_LISTED) break
    }
    return afterAll(values, (settled) => listFrom(settled, texts) ?? absent())
  }
}

function listFrom(values: unknown[], texts: (string | null)[]): unknown[] | Refusal | undefined {
  if (values.some((value) => value instanceof Refusal)) {
    const [first, ...others] = values.flatMap((value, at) =>
      value instanceof Refusal ? [ofItem(value, at, texts[at]!)] : [],
    )
    return first!.and(others.slice(0, MOST_LISTED))
  }
  const list = values.filter((value) => value !== undefined)
  return list.length > 0 ? list : undefined
}

function absentReader(type: unknown, form: LongForm, hasOwnDefault: boolean): () => unknown {
  if (form.default !== undefined) return () => copyOf(form.default)
  const refusal = missing(Array.isArray(type) ? 'a list' : SCALARS.get(type)?.expected)
  if (form.required) return () => refusal
  if (hasOwnDefault) return () => undefined
  const isOptional = form.required === false
  if (!isSchema(type)) return () => (isOptional ? undefined : refusal)
  return () =>
    after(readThrough(type, []), (value) =>
      isOptional && value instanceof Refusal ? undefined : value,
    )
}
