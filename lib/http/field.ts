// A field is one query parameter: it turns what was sent for its key into its value.

import { DecorationError, isPlainObject, type ParameterKey } from '../index.js'
import { isSchema } from '../results/schema.js'
import { after, afterAll } from './pending.js'
import { Refusal } from './problem.js'
import { inOrder, type Sent } from './query.js'
import { SCALARS, typeOfDefault } from './scalars.js'
import { validate, validateAbsent, validateLone } from './schemas.js'
import { checkSettings } from './settings.js'
import type { LongForm } from './types.js'

/** Gives a value, a refusal, `undefined` to leave the handler's default, or a promise of one. */
export type Reader = (sent: Sent | undefined) => unknown

const isBlank = (text: string | null): boolean => !text?.trim()
const itemOf = (type: unknown): unknown =>
  Array.isArray(type) && type.length === 1 ? type[0] : type
const isType = (type: unknown): boolean => SCALARS.has(itemOf(type)) || isSchema(itemOf(type))

/** Checks what `types` says of one name, and gives it in the long form. */
export function toLongForm(name: string, declared: unknown): LongForm {
  const who = `acceptsGET: "${name}"`
  const form =
    isPlainObject(declared) && !isSchema(declared) ? declared : { type: declared ?? null }
  checkSettings(who, form, {
    type: [
      isType,
      'String, Number, Integer, Boolean, Date, BigInt, a Standard Schema, or one of them in [ ]',
    ],
    alias: [(alias) => typeof alias === 'string', 'a string'],
    split: [(split) => typeof split === 'string' && split !== '', 'a separator such as ","'],
    default: [() => form.required !== true, 'left out where it is required'],
    required: [(required) => typeof required === 'boolean', 'a boolean'],
  })
  return form
}

/** The reader for a declaration, and for what the handler's own parameter adds to it. */
export function readerOf(name: string, form: LongForm, own: Omit<ParameterKey, 'name'>): Reader {
  const type = form.type ?? typeOfDefault(form.default ?? own.default)
  const isList = Array.isArray(type)
  if (form.split && !isList && !isSchema(type)) {
    throw new DecorationError(
      'BAD_PARAMS',
      `acceptsGET: "${name}" has split, so its type must be a list such as [String]`,
    )
  }

  const present = isList
    ? listReader(itemOf(type), form.split)
    : isSchema(type)
      ? schemaReader(type, form.split)
      : scalarReader(type)
  const absent = absentReader(type, form, own.optional)
  const orAbsent = (value: unknown): unknown => (value === ABSENT ? absent() : value)
  return (sent) => (sent ? (sent.nested ?? after(present(sent), orAbsent)) : absent())
}

/** What a reader gives when all that was sent is blank. */
const ABSENT = Symbol('absent')

function scalarReader(type: unknown): (sent: Sent) => unknown {
  const { read } = SCALARS.get(type)!
  return ({ texts }) => read(texts[texts.length - 1] as string | null) ?? ABSENT
}

function listReader(item: unknown, split: string | undefined): (sent: Sent) => unknown {
  const read = isSchema(item)
    ? (text: string | null) => (isBlank(text) ? undefined : validate(item, text))
    : SCALARS.get(item)!.read
  return (sent) => {
    const values: unknown[] = []
    for (const text of textsOf(sent, split)) {
      values.push(read(text))
      if (values.at(-1) instanceof Refusal) break
    }
    return afterAll(values, toList)
  }
}

function toList(values: unknown[]): unknown {
  const bad = values.findIndex((value) => value instanceof Refusal)
  const refusal = values[bad]
  if (refusal instanceof Refusal)
    return new Refusal(`item ${bad + 1}: ${refusal.detail}`, refusal.cause)
  const list = values.filter((value) => value !== undefined)
  return list.length > 0 ? list : ABSENT
}

function schemaReader(
  schema: Parameters<typeof validate>[0],
  split: string | undefined,
): (sent: Sent) => unknown {
  return (sent) => {
    const texts = textsOf(sent, split)
    if (texts.every(isBlank)) return ABSENT
    if (texts.length === 1 && !sent.indexes) return validateLone(schema, texts[0]!)
    return validate(
      schema,
      texts.map((text) => text ?? ''),
    )
  }
}

function textsOf(sent: Sent, split: string | undefined): (string | null)[] {
  const texts = inOrder(sent)
  return split ? texts.flatMap((text) => (text ? text.split(split) : [])) : texts
}

function absentReader(type: unknown, form: LongForm, hasOwnDefault: boolean): () => unknown {
  if (form.default !== undefined) return () => copyOf(form.default)
  const expected = Array.isArray(type) ? 'a list' : SCALARS.get(type)?.expected
  const missing = new Refusal(expected ? `is required, and must be ${expected}` : 'is required')
  if (form.required) return () => missing
  if (hasOwnDefault) return () => undefined
  const otherwise = form.required === false ? undefined : missing
  return isSchema(type) ? () => validateAbsent(type, otherwise) : () => otherwise
}

/** A default is copied for each request, so that no handler's change to it reaches the next. */
export function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf)
  if (value instanceof Date) return new Date(value)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]))
}
