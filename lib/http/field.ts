// A field is one query parameter: it turns what was sent for its key into its value.

import { DecorationError, type ParameterKey } from '../index.js'
import { isSchema, type StandardSchema } from '../schema/standard.js'
import { copyOf, typeOfDefault } from './defaults.js'
import { after, afterAll } from './pending.js'
import { Refusal } from './problem.js'
import { inOrder, type Sent } from './query.js'
import { SCALARS } from './scalars.js'
import { validate, validateAbsent, validateLone } from './schemas.js'
import type { LongForm } from './types.js'

/** Gives a value, a refusal, `undefined` to leave the handler's default, or a promise of one. */
export type Reader = (sent: Sent | undefined) => unknown

/** What a reader gives when all that was sent is blank. */
const ABSENT = Symbol('absent')

const isBlank = (text: string | null): boolean => !text?.trim()

/** The reader for a declaration, and for what the handler's own parameter adds to it. */
export function readerOf(name: string, form: LongForm, own: Omit<ParameterKey, 'name'>): Reader {
  const type = form.type ?? typeOfDefault(form.default ?? own.default)
  if (form.split && SCALARS.has(type)) {
    throw new DecorationError(
      'BAD_PARAMS',
      `acceptsGET: "${name}" has split, so its type must be a list such as [String]`,
    )
  }

  const absent = absentReader(type, form, own.optional)
  const scalar = SCALARS.get(type)
  if (scalar) {
    const { read } = scalar
    return (sent) => (sent && (sent.nested ?? read(sent.texts[sent.texts.length - 1]!))) ?? absent()
  }

  const present = isSchema(type)
    ? schemaReader(type, form.split)
    : listReader((type as unknown[])[0], form.split)
  const orAbsent = (value: unknown): unknown => (value === ABSENT ? absent() : value)
  return (sent) => (sent ? (sent.nested ?? after(present(sent), orAbsent)) : absent())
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

function schemaReader(schema: StandardSchema, split: string | undefined): (sent: Sent) => unknown {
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
