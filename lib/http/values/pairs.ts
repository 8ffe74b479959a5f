// Reads urlencoded text: a query, or the body of a form.

import { decode } from './decode.js'
import { Issue, quoted } from './issue.js'
import type { Limits } from './types.js'

/** What was sent for one key. */
export interface Sent {
  /** The decoded values, in order. A bare `?key` has `null`. */
  readonly strings: (string | null)[]
  /** Set once the key has come with brackets: the index of each value, or `Infinity` for none. */
  indexes: number[] | undefined
  /** Set if no type could read it, as when its brackets are not an array's: `key[name]`. */
  issue: Issue | undefined
  /** Set if the values are items already, so that a separator in one is just a character. */
  readonly isSplit?: boolean
  /** Set for a file or parsed JSON, which goes to the schema as it is. */
  readonly value?: unknown
}

/** What one part of a request holds. */
export interface Found {
  /** What was sent for each declared key, at that key's index. */
  readonly sent: readonly (Sent | undefined)[]
  /** The pairs whose keys are not declared, if there are any. */
  readonly others?: readonly [key: string, text: string | null][] | undefined
}

/** The limits of a query or a form, with their defaults filled in. */
export type PairLimits = Record<keyof Limits, number>

const ARRAY_BRACKETS = /^\[\d*\]$/

/** Fills in the defaults of the limits that a user has left out. */
export function limitsOf({ length = 1024 * 1024, pairs = 10_000 }: Limits = {}): PairLimits {
  return { length, pairs }
}

/** The issue of a query or a form that is over `limits.length`. */
export const tooLong = (limit: number): Issue =>
  new Issue(`must be at most ${limit} characters long`)

/** The issue of a query or a form that is over `limits.pairs`. */
export const tooManyPairs = (limit: number): Issue => new Issue(`must have at most ${limit} pairs`)

/** Sorts the pairs by the declared keys, or rejects a string that is over a limit. */
export function readPairs(
  query: string,
  keys: readonly string[],
  limits: PairLimits,
  tryDecode: (raw: string) => string | Issue = decode,
): Found | Issue {
  if (query.length > limits.length) return tooLong(limits.length)

  const sent = keys.map((): Sent | undefined => undefined)
  let others: [string, string | null][] | undefined
  let pairs = 0
  // Each of these is the next of its kind, and is kept until it is passed. Searching afresh for
  // each pair would take quadratic time.
  let equals = -1
  let percent = -1
  let plus = -1
  for (let start = 0, end = 0; start < query.length; start = end + 1) {
    end = nextIndex(query, '&', start)
    if (end === start) continue
    if (++pairs > limits.pairs) return tooManyPairs(limits.pairs)
    if (equals < start) equals = nextIndex(query, '=', start)
    if (percent < start) percent = nextIndex(query, '%', start)
    if (plus < start) plus = nextIndex(query, '+', start)

    const encoded = Math.min(percent, plus)
    const keyEnd = Math.min(equals, end)
    const rawKey = query.slice(start, keyEnd)
    const key = encoded < keyEnd ? orLenient(tryDecode(rawKey), rawKey) : rawKey
    const slot = slotOf(key, keys)

    const raw = equals < end ? query.slice(equals + 1, end) : null
    const value = raw && encoded < end ? tryDecode(raw) : raw
    if (slot < 0) (others ??= []).push([key, value && orLenient(value, raw!)])
    else sent[slot] = addValue(sent[slot], key, keys[slot]!, value)
  }
  return { sent, others }
}

/** Only the value of a declared key is rejected for its encoding. */
const orLenient = (decoded: string | Issue, raw: string): string =>
  typeof decoded === 'string' ? decoded : decode(raw)

function nextIndex(query: string, mark: string, start: number): number {
  const index = query.indexOf(mark, start)
  return index < 0 ? query.length : index
}

/** What is sent for a key without brackets, as a path value, a header or a cookie always is. */
export function sentOf(strings: Sent['strings']): Sent {
  return { strings, indexes: undefined, issue: undefined }
}

/** The index of the declared key that a key is, or adds brackets to, as in `filter[tag][]`. */
export function slotOf(key: string, keys: readonly string[]): number {
  const exact = keys.indexOf(key)
  if (exact >= 0 || !key.endsWith(']')) return exact
  const slotBefore = (at: number): number => (at > 0 ? keys.indexOf(key.slice(0, at)) : -1)
  const slot = slotBefore(key.lastIndexOf('['))
  return slot < 0 ? slotBefore(key.indexOf('[')) : slot
}

/** Adds the value of `key` to the earlier ones of its declared key. */
export function addValue(
  earlier: Sent | undefined,
  key: string,
  declaredKey: string,
  value: string | null | Issue,
): Sent {
  if (value instanceof Issue) return invalid(value)
  const brackets = key.slice(declaredKey.length)
  if (!earlier && !brackets) return sentOf([value])
  const sent = earlier ?? sentOf([])
  if (brackets && !ARRAY_BRACKETS.test(brackets)) {
    sent.issue ??= new Issue(`must be a value or a flat array, not the nested key ${quoted(key)}`)
    return sent
  }
  if (brackets) sent.indexes ??= sent.strings.map(() => Infinity)
  sent.indexes?.push(brackets.length > 2 ? Number(brackets.slice(1, -1)) : Infinity)
  sent.strings.push(value)
  return sent
}

/** Stands for a value that no type can read. */
export const invalid = (issue: Issue): Sent => ({ ...sentOf([null]), issue })

/** The items of an array. With a separator they are split, trimmed, and dropped where blank. */
export function itemsOf(sent: Sent, separator: string | undefined): (string | null)[] {
  const strings = inOrder(sent)
  return separator && !sent.isSplit ? splitItems(strings, separator) : strings
}

/** Stops after `max` items. `String.split` would first make all of them, and the blank ones too. */
export function splitItems(strings: Sent['strings'], separator: string, max = Infinity): string[] {
  const items: string[] = []
  for (const text of strings) {
    if (!text) continue
    for (let at = 0, end; at < text.length && items.length < max; at = end + separator.length) {
      end = nextIndex(text, separator, at)
      const item = text.slice(at, end).trim()
      if (item) items.push(item)
    }
  }
  return items
}

/** Whether a value is bare, empty or all spaces. */
export function isBlank(text: string | null): boolean {
  return !text?.trim()
}

/** The values in index order. Those without an index follow, as they came. */
function inOrder({ strings, indexes }: Sent): (string | null)[] {
  if (!indexes) return strings
  const positions = strings.map((_, position) => position)
  return positions
    .sort((a, b) => indexes[a]! - indexes[b]! || 0)
    .map((at) => strings[at] as string | null)
}
