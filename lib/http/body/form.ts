// A form's body, as the urlencoded text that a query is too.

import { Refusal } from '../values/refusal.js'
import { tooLarge, type Format, type Received } from './receive.js'

/** What an HTML form sends, unless it has files. */
export const FORM_FORMAT: Format = {
  type: 'application/x-www-form-urlencoded',
  types: /^\s*application\/x-www-form-urlencoded\s*(?:;|$)/i,
}

/** The text of a form. What a host has parsed is written out again, so that one rule reads both. */
export function formText(received: Received, limit: number): string | Refusal {
  if (received instanceof Refusal) return received
  const value = typeof received === 'string' ? received : received.value
  if (typeof value === 'string') return withoutLastLineEnd(value)

  const pairs = Object.entries(value ?? {}).flatMap(([key, item]) => pairsOf(key, item))
  const least = pairs.reduce((length, [, text]) => length + text.length, 0)
  if (least > limit) throw tooLarge(limit)
  return new URLSearchParams(pairs).toString()
}

/** A form that is sent from a file ends in one. One that is part of a value is escaped. */
function withoutLastLineEnd(text: string): string {
  return text.replace(/\r?\n$/, '')
}

function pairsOf(key: string, value: unknown): [key: string, text: string][] {
  if (Array.isArray(value)) return value.flatMap((item) => pairsOf(key, item))
  if (value instanceof Date) return [[key, value.toJSON()]]
  if (typeof value !== 'object' || value === null) return [[key, `${(value as string) ?? ''}`]]
  return Object.entries(value).flatMap(([inner, item]) => pairsOf(`${key}[${inner}]`, item))
}
